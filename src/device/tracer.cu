// The tracer's kernels, on the final mass fluxes. They wait for the pass that settles a stage.
#include "backend/advection.h"
#include "device/device.h"
#include "device/frame.h"
#include "device/reductions.h"

DEVICE Advection advection_of(const Fields &fields, const Method &method, const Planes &now) {
    return {&method, &fields.control->stage, &fields.layout, &now, &fields.tracer};
}

// A cell at a side also sees to a ghost cell: its own, or the one at the far end that stands for it.
static __global__ void __launch_bounds__(BLOCK, HALF_OCCUPANCY) tracer_budgets(Fields fields) {
    const Layout &layout = fields.layout;
    const Place cell = cell_place(layout);
    if (!cell.inside || !stage_is_settled(fields.control))
        return;
    const Planes now = state_at(fields, fields.control->now);
    const Advection advection = advection_of(fields, fields.method, now);
    store_budget(&fields.tracer, cell.at, advection_budget(&advection, cell, mass_fluxes(&advection, cell)));
    UNROLLED for (int side = 0; side < 2 * MOMENTA; side++) {
        const int axis = side / 2;
        if (!has_axis(&fields.method, axis) || index_along(cell, axis) != side_across(&layout, side, 0))
            continue;
        if (fields.boundary[side] == BOUNDARY_PERIODIC)
            advection_ghost_budget(&layout, &fields.tracer, side ^ 1, true,
                                   index_with(cell, axis, side_across(&layout, side ^ 1, 0)));
        else
            advection_ghost_budget(&layout, &fields.tracer, side, false, cell);
    }
}

// What a face carries does not matter if no mass crosses it.
DEVICE scalar face_tracer(const Advection &advection, int axis, Place face) {
    return advection.planes->mass[axis][face.at] == 0 ? 0 : advection_face(&advection, axis, face);
}

#if MOMENTA == 3
static __global__ void __launch_bounds__(BLOCK, 3) tracer_z_faces(Fields fields) {
    const Place face = face_place(fields.layout, 2);
    if (!face.inside || !stage_is_settled(fields.control))
        return;
    const Planes now = state_at(fields, fields.control->now);
    fields.tracer.face_tracer[2][face.at] = face_tracer(advection_of(fields, fields.method, now), 2, face);
}
#endif

// The tracer on a tile's faces along x and y.
template <int dimensions>
using TileTracers = scalar[dimensions][ROWS<dimensions> + 1][COLUMNS<dimensions> + 1];

// A warp beyond the tile's cells takes its last faces.
enum { TRACER_THREADS = BLOCK + WARP };

template <int dimensions>
DEVICE void find_face_tracers(const Advection &advection, const Frame &frame,
                              TileTracers<dimensions> &faces) {
    UNROLLED for (int axis = 0; axis < dimensions; axis++) {
        const Spot spot = thread_in_block() < BLOCK ? own_spot<dimensions>() : last_face<dimensions>(axis);
        if (has_face(frame, axis, spot))
            faces[axis][spot.y][spot.x] =
                face_tracer(advection, axis, place_of(*advection.layout, frame, spot));
    }
}

template <int dimensions>
DEVICE Around tracers_around(const Advection &advection, const TileTracers<dimensions> &faces, Spot spot,
                             int64_t at) {
    Around around = {};
    UNROLLED for (int axis = 0; axis < dimensions; axis++) {
        around.low[axis] = faces[axis][spot.y][spot.x];
        around.high[axis] = faces[axis][spot.y + (axis == 1)][spot.x + (axis == 0)];
    }
    if (has_axis(advection.method, 2)) {
        around.low[LAST] = advection.planes->face_tracer[2][at];
        around.high[LAST] = advection.planes->face_tracer[2][at + advection.layout->sheet];
    }
    return around;
}

// The blocks stride over the tiles, so that few of them add to the total. Two arrays take turns, which saves
// a barrier.
template <int dimensions>
static __global__ void __launch_bounds__(TRACER_THREADS, 3) tracer_cells(Fields fields) {
    __shared__ TileTracers<dimensions> faces[2];
    const Layout &layout = fields.layout;
    Control *control = fields.control;
    if (!stage_is_settled(control))
        return;
    const Method method = method_with<dimensions, ANY_SCHEME, false>(fields);
    const Planes now = state_at(fields, control->now), next = state_at(fields, control->next);
    const Advection advection = advection_of(fields, method, now);
    const Spot spot = own_spot<dimensions>();
    Sum sum = {};
    for (unsigned tile = blockIdx.x, turn = 0; tile < fields.tiles; tile += gridDim.x, turn ^= 1) {
        const Frame frame =
            frame_at<dimensions>(layout, tile_corner(layout, dimensions, tile, fields.tiling));
        const Place cell = place_of(layout, frame, spot);
        const int64_t at = cell.inside ? cell.at : frame.corner.at;
        const Conserved U = {{next.plane[PLANE_D][at]}};
        const scalar start = fields.states.plane[PLANE_TRACER][control->start + at];
        find_face_tracers<dimensions>(advection, frame, faces[turn]);
        __syncthreads();
        if (!cell.inside)
            continue;
        const scalar X =
            advection_cell(&advection, cell, tracers_around<dimensions>(advection, faces[turn], spot, at),
                           start, U.of[MASS]);
        next.plane[PLANE_TRACER][at] = X;
        if (control->stage.index == STAGES - 1)
            sum = sum_add(sum, control->orders.request.bins[TOTAL_TRACER],
                          widened(total_density(&method, TOTAL_TRACER, U, X)) * cell_volume(&method, cell));
    }
    if (control->stage.index == STAGES - 1)
        add_sum(control->counters.late.sums[TOTAL_TRACER], sum);
}

void launch_tracer(Device *device) {
    const Layout &layout = device->fields.layout;
    const Bundle budgets = {{{device->fields.tracer.base, device->fields.tracer.room}}, 1, 0};
    launch(device, tracer_budgets, over_cells(layout));
    halos_pack(device, budgets);
    halos_exchange(device, budgets);
#if MOMENTA == 3
    if (layout.dimensions == 3)
        launch(device, tracer_z_faces, over_faces(layout, 2));
#endif
    launch(device, layout.dimensions == 1 ? tracer_cells<1> : tracer_cells<2>,
           {striding_over_tiles(device).blocks, TRACER_THREADS});
}
