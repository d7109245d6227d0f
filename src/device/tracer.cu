// The tracer's kernels, on the final mass fluxes. They wait for the pass that settles a stage.
#include "backend/advection.h"
#include "device/ghost_threads.h"
#include "device/reductions.h"

DEVICE Advection advection_of(const Fields &fields, const Planes &now) {
    return {&fields.method, &fields.control->stage, &fields.layout, &now, &fields.tracer};
}

static __global__ void __launch_bounds__(BLOCK, HALF_OCCUPANCY) tracer_budgets(Fields fields) {
    const Place cell = cell_place(fields.layout);
    if (!cell.inside || !stage_is_settled(fields.control))
        return;
    const Planes now = state_at(fields, fields.control->now);
    const Advection advection = advection_of(fields, now);
    const Budget budget = advection_budget(&advection, cell);
    fields.tracer.base[cell.at] = budget.base;
    fields.tracer.room[cell.at] = budget.room;
}

static __global__ void tracer_ghosts(Fields fields) {
    const Ghost ghost = ghost_numbered(fields.layout, 1, thread_number());
    if (ghost.side < 0 || !stage_is_settled(fields.control))
        return;
    const Planes now = state_at(fields, fields.control->now);
    advection_ghost_budget(&fields.layout, &now, &fields.tracer, ghost.side,
                           fields.boundary[ghost.side] == BOUNDARY_PERIODIC, ghost.touching);
}

template <int axis> static __global__ void __launch_bounds__(BLOCK, 2) tracer_faces(Fields fields) {
    const Place face = face_place(fields.layout, axis);
    if (!face.inside || !stage_is_settled(fields.control))
        return;
    const Planes now = state_at(fields, fields.control->now);
    const Advection advection = advection_of(fields, now);
    fields.tracer.face_tracer[axis][face.at] = advection_face(&advection, axis, face);
}

// The blocks stride over the tiles, so that few of them add to the total.
static __global__ void __launch_bounds__(BLOCK, 3) tracer_cells(Fields fields) {
    const Layout &layout = fields.layout;
    Control *control = fields.control;
    if (!stage_is_settled(control))
        return;
    const Planes now = state_at(fields, control->now), next = state_at(fields, control->next);
    const Advection advection = advection_of(fields, now);
    Sum sum = {};
    for (int64_t tile = blockIdx.x; tile < fields.tiles; tile += gridDim.x) {
        const Place cell = cell_in_tile(
            fields, tile_corner(layout, layout.dimensions, static_cast<unsigned>(tile), fields.tiling));
        if (!cell.inside)
            continue;
        const Conserved U = {{next.plane[PLANE_D][cell.at]}};
        const scalar X = advection_cell(
            &advection, cell, fields.states.plane[PLANE_TRACER][control->start + cell.at], U.of[MASS]);
        next.plane[PLANE_TRACER][cell.at] = X;
        if (control->stage.index == STAGES - 1)
            sum = sum_add(sum, control->orders.request.bins[TOTAL_TRACER],
                          widened(total_density(&fields.method, TOTAL_TRACER, U, X)) *
                              cell_volume(&fields.method, cell));
    }
    if (control->stage.index == STAGES - 1)
        add_sum(control->counters.late.sums[TOTAL_TRACER], sum);
}

void launch_tracer(Device *device) {
    const Layout &layout = device->fields.layout;
    const Bundle budgets = {{{device->fields.tracer.base, device->fields.tracer.room}}, 1, 0};
    launch(device, tracer_budgets, over_cells(layout));
    launch(device, tracer_ghosts, threads_for(count_ghosts(layout, 1)));
    halos_pack(device, budgets);
    halos_exchange(device, budgets);
    for (int axis = 0; axis < layout.dimensions; axis++)
        launch(device, for_axis(axis, [](auto along) { return tracer_faces<along()>; }),
               over_faces(layout, axis));
    launch(device, tracer_cells, striding_over_tiles(device));
}
