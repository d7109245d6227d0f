/* Fills ghost cells: boundary conditions, and halos between ranks. */
#include "mesh/ghosts.h"

#include "backend/advection.h"
#include "backend/boundaries.h"
#include "team/team.h"

/* Planes of one element size, and how many layers of their ghost cells are wanted. */
typedef struct {
    char *plane[MAX_PLANES];
    int count, layers;
    size_t element;
} Bundle;

static char *halo_buffer(const Mesh *mesh, int end, bool receiving) {
    return mesh->halo + (size_t)(2 * receiving + end) * (mesh_halo_bytes(mesh->plan) / 4);
}

/* Between the halo buffers and the cells inside a border, or the ghost cells outside it. */
static size_t move_halos(const Mesh *mesh, const Bundle *bundle, bool receiving) {
    const size_t run = (size_t)plan_border_length(mesh->plan) * bundle->element;
    for (int end = 0; end < 2; end++) {
        const int side = 2 * (mesh->layout.dimensions - 1) + end;
        char *buffer = halo_buffer(mesh, end, receiving);
        for (int plane = 0; plane < bundle->count && mesh->plan->neighbour[end] >= 0; plane++)
            for (int layer = 0; layer < bundle->layers; layer++, buffer += run) {
                const int64_t at = layout_side_index(&mesh->layout, side, receiving ? -1 - layer : layer, 0);
                char *cells = bundle->plane[plane] + (size_t)at * bundle->element;
                memcpy(receiving ? cells : buffer, receiving ? buffer : cells, run);
            }
    }
    return run * (size_t)(bundle->count * bundle->layers);
}

static void send_halos(const Mesh *mesh, const Bundle *bundle) {
    const Plan *plan = mesh->plan;
    const Exchange exchange = {{plan->neighbour[0], plan->neighbour[1]},
                               {halo_buffer(mesh, 0, false), halo_buffer(mesh, 1, false)},
                               {halo_buffer(mesh, 0, true), halo_buffer(mesh, 1, true)},
                               move_halos(mesh, bundle, false)};
    team_exchange_begin(plan->options.team, &exchange);
}

static void receive_halos(const Mesh *mesh, const Bundle *bundle) {
    team_exchange_end(mesh->plan->options.team);
    move_halos(mesh, bundle, true);
}

INLINE void fill_side(const Mesh *mesh, int side, int plane, double *values) {
    const Layout layout = mesh->layout;
    const BoundaryKind edge = mesh->plan->boundary[side];
    const BoundaryCells *cells = &mesh->sides[side];
    const int64_t length = layout_side_length(&layout, side);
    for (int64_t along = 0; along < length; along++)
        UNROLLED for (int64_t depth = 0; depth < GHOSTS; depth++) {
            const int kind = edge == BOUNDARY_GIVEN ? cells->kind[depth * length + along] : ghost_kind(edge);
            values[layout_side_index(&layout, side, -1 - depth, along)] =
                kind == RAP_FIXED ? cells->planes[plane][depth * length + along]
                                  : ghost_value(&layout, values, plane, side, kind, depth, along);
        }
}

static void fill_plane(const Mesh *mesh, int plane, double *values) {
    UNROLLED for (int side = 0; side < 4; side++) {
        if (side < 2 * mesh->layout.dimensions && mesh->plan->boundary[side] != BOUNDARY_RANK)
            fill_side(mesh, side, plane, values);
    }
}

static Bundle state_bundle(const Mesh *mesh, const Planes *state) {
    Bundle bundle = {.count = plan_planes(mesh->plan), .layers = GHOSTS, .element = sizeof(double)};
    for (int plane = 0; plane < bundle.count; plane++)
        bundle.plane[plane] = (char *)state->plane[plane];
    return bundle;
}

void ghosts_begin(Mesh *mesh, const Planes *state) {
    const Bundle bundle = state_bundle(mesh, state);
    send_halos(mesh, &bundle);
    const int threads = mesh->layout.dimensions == 2 ? mesh->threads : 1;
#pragma omp parallel for num_threads(threads) schedule(dynamic) if (threads > 1)
    for (int plane = 0; plane < bundle.count; plane++)
        fill_plane(mesh, plane, state->plane[plane]);
}

void ghosts_end(Mesh *mesh, const Planes *state) {
    const Bundle bundle = state_bundle(mesh, state);
    receive_halos(mesh, &bundle);
}

void ghosts_of_marks(Mesh *mesh) {
    const Layout *layout = &mesh->layout;
    const Bundle bundle = {{(char *)mesh->marked}, 1, 1, 1};
    send_halos(mesh, &bundle);
    for (int side = 0; side < 4; side++)
        for (int64_t along = 0;
             mesh->plan->boundary[side] == BOUNDARY_PERIODIC && along < layout_side_length(layout, side);
             along++)
            mesh->marked[layout_side_index(layout, side, -1, along)] =
                mesh->marked[layout_side_index(layout, side ^ 1, 0, along)];
    receive_halos(mesh, &bundle);
}

void ghosts_of_budgets(Mesh *mesh, const Planes *state) {
    const Layout *layout = &mesh->layout;
    const TracerPlanes *tracer = &mesh->tracer;
    const Bundle bundle = {{(char *)tracer->base, (char *)tracer->room}, 2, 1, sizeof(double)};
    send_halos(mesh, &bundle);
    for (int side = 0; side < 2 * layout->dimensions; side++)
        for (int64_t along = 0; along < layout_side_length(layout, side); along++)
            advection_ghost_budget(layout, state, tracer, side,
                                   mesh->plan->boundary[side] == BOUNDARY_PERIODIC, along);
    receive_halos(mesh, &bundle);
}
