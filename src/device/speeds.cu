// Under the local splitting: the fastest wave of every cell that a stencil along the axis reads.
#include "device/device.h"

static __host__ __device__ __forceinline__ Index with_ghosts(const Layout &layout, int axis) {
    return index_moved(layout_extent(&layout), axis, int64_t{2} * GHOSTS);
}

template <int axis> static __global__ void __launch_bounds__(BLOCK) cell_speeds(Fields fields) {
    const Place place = thread_place(fields.layout, with_ghosts(fields.layout, axis));
    if (!place.inside || !stage_is_beginning(fields.control))
        return;
    const int64_t at = place.at - GHOSTS * layout_step(&fields.layout, axis);
    const Cell cell = load_cell(state_at(fields, fields.control->now).plane, at);
    fields.speeds[axis][at] = cell_speed(fields.method.gas, cell_turn(cell, axis));
}

void launch_speeds(Device *device, int axis) {
    const Layout &layout = device->fields.layout;
    if (device->fields.method.local)
        launch(device, for_axis(axis, [](auto along) { return cell_speeds<along()>; }),
               tiles_over(layout, with_ghosts(layout, axis)));
}
