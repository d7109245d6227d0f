// The parts of a step's budget that are too large for one block: the work of gravity, and the sides of a 3D
// grid.
#include "device/budget.h"
#include "device/device.h"

DEVICE void add_work(const Fields &fields) {
    const Layout &layout = fields.layout;
    Control *control = fields.control;
    Sum sum = {};
    for (int64_t tile = blockIdx.x; tile < fields.tiles; tile += gridDim.x) {
        const Place cell = cell_in_tile(
            fields, tile_corner(layout, layout.dimensions, static_cast<unsigned>(tile), fields.tiling));
        if (cell.inside)
            sum = sum_add(sum, control->orders.request.bins[ENTERED_TAU],
                          gravity_entered(&fields.method, control->stage.index, cell));
    }
    add_sum(control->report.sums[ENTERED_TAU], sum);
}

static __global__ void __launch_bounds__(BLOCK) add_to_budget(Fields fields) {
    if (fields.method.gravitates && stage_is_settled(fields.control))
        add_work(fields);
    if (has_axis(&fields.method, 2))
        add_entered(fields);
}

void launch_budget(Device *device) {
    if (device->fields.method.gravitates || device->fields.layout.dimensions == 3)
        launch(device, add_to_budget, striding_over_tiles(device));
}
