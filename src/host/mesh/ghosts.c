/* Fills ghost cells: boundary conditions, and halos between ranks. */
#include "mesh/ghosts.h"

#include "backend/advection.h"
#include "backend/boundaries.h"
#include "team/team.h"

/* Planes, and how many layers of their ghost cells are wanted. A row of a halo takes `margin` ghost cells
 * along at either end. */
typedef struct {
    Planes planes;
    int count, layers, margin;
} Bundle;

static char *halo_buffer(const Mesh *mesh, int end, bool receiving) {
    return mesh->halo + (size_t)(2 * receiving + end) * (mesh_halo_bytes(mesh->plan) / 4);
}

/* Between the halo buffers and the cells inside a border, or the ghost cells outside it. */
static size_t move_halos(const Mesh *mesh, const Bundle *bundle, bool receiving) {
    const size_t run = (size_t)(plan_border_length(mesh->plan) + 2 * bundle->margin) * sizeof(scalar);
    for (int end = 0; end < 2; end++) {
        const int side = 2 * (mesh->layout.dimensions - 1) + end;
        char *buffer = halo_buffer(mesh, end, receiving);
        for (int plane = 0; plane < bundle->count && mesh->plan->neighbour[end] >= 0; plane++)
            for (int layer = 0; layer < bundle->layers; layer++, buffer += run) {
                const int64_t at = layout_side_index(&mesh->layout, side, receiving ? -1 - layer : layer, 0);
                void *cells = bundle->planes.plane[plane] + at - bundle->margin;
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

INLINE void copy_side(const Layout layout, int side, int kind, int plane, scalar *values) {
    enum { ROWS_AHEAD = 8 }; /* the processor does not foresee so long a stride */
    const int64_t length = layout_side_length(&layout, side);
    for (int64_t along = 0; along < length; along++) {
        for (int depth = -1; side < RAP_Y_MIN && along + ROWS_AHEAD < length && depth < 1; depth++)
            __builtin_prefetch(values + layout_side_index(&layout, side, depth, along + ROWS_AHEAD));
        UNROLLED for (int64_t depth = 0; depth < GHOSTS; depth++) {
            values[layout_side_index(&layout, side, -1 - depth, along)] =
                ghost_value(&layout, values, plane, side, kind, depth, along);
        }
    }
}

/* The sides whose ghost cells are all copies. */
static void copy_plane(const Mesh *mesh, int plane, scalar *values) {
    UNROLLED for (int side = 0; side < 4; side++) {
        const BoundaryKind kind = mesh->plan->boundary[side];
        if (side < 2 * mesh->layout.dimensions && kind != BOUNDARY_RANK && kind != BOUNDARY_GIVEN)
            copy_side(mesh->layout, side, ghost_kind(kind), plane, values);
    }
}

static Boundary mesh_boundary(const Mesh *mesh, const Pass *pass, int side) {
    return (Boundary){&mesh->plan->method,        &pass->stage, &mesh->layout, &pass->now, &mesh->sides[side],
                      mesh->plan->boundary[side], side};
}

static void fill_given_side(const Mesh *mesh, const Pass *pass, int side) {
    const Layout *layout = &mesh->layout;
    const Boundary boundary = mesh_boundary(mesh, pass, side);
    for (int64_t along = 0; along < layout_side_length(layout, side); along++) {
        for (int64_t depth = 0; depth < GHOSTS; depth++)
            boundary_fill(&boundary, depth, along, layout_side_index(layout, side, -1 - depth, along));
        boundary_find_inlet(&boundary, &mesh->boundary_faces, along);
    }
}

static void fill_corners(const Mesh *mesh, const Pass *pass) {
    for (int corner = 0; corner < 4; corner++) {
        int side = 0;
        int64_t along = 0;
        if (!boundary_corner(&mesh->layout, mesh->plan->boundary, corner, &side, &along))
            continue;
        const Boundary boundary = mesh_boundary(mesh, pass, side);
        boundary_fill(&boundary, 0, along, corner_index(&mesh->layout, corner));
    }
}

static Bundle state_bundle(const Mesh *mesh, const Planes *state) {
    return (Bundle){*state, plan_planes(mesh->plan), GHOSTS, mesh->layout.dimensions == 2};
}

void ghosts_begin(Mesh *mesh, const Pass *pass) {
    const Bundle bundle = state_bundle(mesh, &pass->now);
    const int threads = mesh->layout.dimensions == 2 ? mesh->threads : 1;
#pragma omp parallel for num_threads(threads) schedule(dynamic) if (threads > 1)
    for (int task = 0; task < 4 + bundle.count; task++)
        if (task >= 4)
            copy_plane(mesh, task - 4, pass->now.plane[task - 4]);
        else if (mesh->plan->boundary[task] == BOUNDARY_GIVEN)
            fill_given_side(mesh, pass, task);
    fill_corners(mesh, pass);
    send_halos(mesh, &bundle);
}

void ghosts_end(Mesh *mesh, const Pass *pass) {
    const Bundle bundle = state_bundle(mesh, &pass->now);
    receive_halos(mesh, &bundle);
}

void ghosts_of_shares(Mesh *mesh) {
    const Layout *layout = &mesh->layout;
    const Bundle bundle = {{{mesh->share}}, 1, 1, 0};
    send_halos(mesh, &bundle);
    for (int side = 0; side < 4; side++)
        for (int64_t along = 0;
             mesh->plan->boundary[side] == BOUNDARY_PERIODIC && along < layout_side_length(layout, side);
             along++)
            mesh->share[layout_side_index(layout, side, -1, along)] =
                mesh->share[layout_side_index(layout, side ^ 1, 0, along)];
    receive_halos(mesh, &bundle);
}

void ghosts_of_budgets(Mesh *mesh, const Planes *state) {
    const Layout *layout = &mesh->layout;
    const TracerPlanes *tracer = &mesh->tracer;
    const Bundle bundle = {{{tracer->base, tracer->room}}, 2, 1, 0};
    send_halos(mesh, &bundle);
    for (int side = 0; side < 2 * layout->dimensions; side++)
        for (int64_t along = 0; along < layout_side_length(layout, side); along++)
            advection_ghost_budget(layout, state, tracer, side,
                                   mesh->plan->boundary[side] == BOUNDARY_PERIODIC, along);
    receive_halos(mesh, &bundle);
}
