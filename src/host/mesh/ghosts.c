/* Fills ghost cells: boundary conditions, and halos between ranks. */
#include "mesh/ghosts.h"

#include "backend/advection.h"
#include "backend/boundaries.h"
#include "team/team.h"

/* Planes, and how many layers of their ghost cells are wanted. A halo takes `margin` ghost cells along at
 * either end of its other axes. */
typedef struct {
    Planes planes;
    int layers, margin;
} Bundle;

static char *halo_buffer(const Mesh *mesh, int end, bool receiving) {
    return mesh->halo + (size_t)(2 * receiving + end) * (mesh_halo_bytes(mesh->plan) / 4);
}

/* Between a halo buffer and the cells inside a border, or the ghost cells outside it. Gives the bytes. */
static size_t move_halo(const Mesh *mesh, const Bundle *bundle, int side, bool receiving) {
    if (mesh->plan->neighbour[side] < 0)
        return 0;
    const Box box =
        side_layers(&mesh->layout, side, receiving ? -bundle->layers : 0, bundle->layers, bundle->margin);
    const size_t run = (size_t)box_extent(box).i * sizeof(scalar);
    char *const first = halo_buffer(mesh, side % 2, receiving), *buffer = first;
    for (scalar *const *plane = bundle->planes.plane; plane < bundle->planes.plane + MAX_PLANES; plane++)
        if (*plane)
            FOR_EACH_VECTOR (row, box, box_extent(box).i) {
                void *cells = *plane + layout_index(&mesh->layout, row);
                memcpy(receiving ? cells : buffer, receiving ? buffer : cells, run);
                buffer += run;
            }
    return (size_t)(buffer - first);
}

static void send_along(const Mesh *mesh, const Bundle *bundle, int axis) {
    const Plan *plan = mesh->plan;
    const int side = 2 * axis;
    const size_t low = move_halo(mesh, bundle, side, false), high = move_halo(mesh, bundle, side + 1, false);
    const Exchange exchange = {{plan->neighbour[side], plan->neighbour[side + 1]},
                               {halo_buffer(mesh, 0, false), halo_buffer(mesh, 1, false)},
                               {halo_buffer(mesh, 0, true), halo_buffer(mesh, 1, true)},
                               low ? low : high};
    team_exchange_begin(plan->options.team, &exchange);
}

static void receive_along(const Mesh *mesh, const Bundle *bundle, int axis) {
    team_exchange_end(mesh->plan->options.team);
    move_halo(mesh, bundle, 2 * axis, true);
    move_halo(mesh, bundle, 2 * axis + 1, true);
}

/* Only the last axis's halos are left under way, since their margins hold what the others bring. */
static void send_halos(const Mesh *mesh, const Bundle *bundle) {
    for (int axis = 0; axis < mesh->layout.dimensions && plan_has_borders(mesh->plan); axis++) {
        send_along(mesh, bundle, axis);
        if (axis < mesh->layout.dimensions - 1)
            receive_along(mesh, bundle, axis);
    }
}

static void receive_halos(const Mesh *mesh, const Bundle *bundle) {
    receive_along(mesh, bundle, mesh->layout.dimensions - 1);
}

INLINE void copy_side(const Layout layout, int side, int kind, int plane, scalar *values) {
    enum { ROWS_AHEAD = 8 }; /* the processor does not foresee so long a stride */
    const int64_t out = side_outward(&layout, side);
    FOR_EACH (at, side_cells(&layout, side)) {
        scalar *touching = values + layout_index(&layout, at);
        for (int depth = 0; side < RAP_Y_MIN && at.j + ROWS_AHEAD < layout.ny && depth < 2; depth++)
            __builtin_prefetch(touching + ROWS_AHEAD * layout.pitch + depth * out);
        UNROLLED for (int64_t depth = 0; depth < GHOSTS; depth++) {
            touching[(1 + depth) * out] = ghost_value(&layout, touching, plane, side, kind, depth);
        }
    }
}

/* The sides whose ghost cells are all copies. */
static void copy_plane(const Mesh *mesh, int plane, scalar *values) {
    UNROLLED for (int side = 0; side < 2 * MOMENTA; side++) {
        const BoundaryKind kind = mesh->plan->boundary[side];
        if (values && side < 2 * mesh->layout.dimensions && kind != BOUNDARY_RANK && kind != BOUNDARY_GIVEN)
            copy_side(mesh->layout, side, ghost_kind(kind), plane, values);
    }
}

static void fill_given_side(const Mesh *mesh, const Boundaries *all, int side) {
    const Layout *layout = &mesh->layout;
#pragma omp for schedule(dynamic, 256) nowait
    for (int64_t n = 0; n < side_length(layout, side); n++) {
        const Index at = side_cell(layout, side, n);
        for (int64_t depth = 0; depth < GHOSTS; depth++)
            boundary_fill(all, side, at, depth,
                          layout_index(layout, at) + (1 + depth) * side_outward(layout, side));
        boundary_find_inlet(all, &mesh->boundary_faces, side, at);
    }
}

static Bundle state_bundle(const Planes *state) {
    return (Bundle){*state, GHOSTS, 1};
}

void ghosts_begin(Mesh *mesh, const Pass *pass) {
    const Boundaries all = {&mesh->plan->method, &pass->stage, &mesh->layout,
                            &pass->now,          mesh->sides,  mesh->plan->boundary};
    const int threads = mesh->layout.dimensions > 1 ? mesh->threads : 1;
#pragma omp parallel num_threads(threads) if (threads > 1)
    {
        for (int side = 0; side < SIDES; side++)
            if (mesh->plan->boundary[side] == BOUNDARY_GIVEN)
                fill_given_side(mesh, &all, side);
#pragma omp for schedule(dynamic) nowait
        for (int plane = 0; plane < MAX_PLANES; plane++)
            copy_plane(mesh, plane, pass->now.plane[plane]);
    }
    for (int64_t n = 0; n < count_edge_cells(&mesh->layout); n++)
        boundary_fill_edge(&all, n);
    const Bundle bundle = state_bundle(&pass->now);
    send_halos(mesh, &bundle);
}

void ghosts_end(Mesh *mesh, const Pass *pass) {
    const Bundle bundle = state_bundle(&pass->now);
    receive_halos(mesh, &bundle);
}

void ghosts_of_shares(Mesh *mesh) {
    const Layout *layout = &mesh->layout;
    const Bundle bundle = {{{mesh->share}}, 1, 0};
    send_halos(mesh, &bundle);
    for (int side = 0; side < SIDES; side++)
        if (mesh->plan->boundary[side] == BOUNDARY_PERIODIC)
            FOR_EACH (at, side_cells(layout, side)) {
                scalar *touching = mesh->share + layout_index(layout, at);
                touching[side_outward(layout, side)] =
                    ghost_value(layout, touching, PLANE_P, side, RAP_PERIODIC, 0);
            }
    receive_halos(mesh, &bundle);
}

void ghosts_of_budgets(Mesh *mesh) {
    const Layout *layout = &mesh->layout;
    const TracerPlanes *tracer = &mesh->tracer;
    for (int side = 0; side < 2 * layout->dimensions; side++)
        FOR_EACH (at, side_cells(layout, side))
            advection_ghost_budget(layout, tracer, side, mesh->plan->boundary[side] == BOUNDARY_PERIODIC, at);
    const Bundle bundle = {{{tracer->base, tracer->room}}, 1, 0};
    send_halos(mesh, &bundle);
    receive_halos(mesh, &bundle);
}
