// Adds the work of gravity in a stage to the step's budget, in the pass that settles the stage.
#include "device/device.h"
#include "device/reductions.h"

static __global__ void __launch_bounds__(BLOCK) add_work(Fields fields) {
    const Layout &layout = fields.layout;
    Control *control = fields.control;
    if (!stage_is_settled(control))
        return;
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

void launch_work(Device *device) {
    launch(device, add_work, striding_over_tiles(device));
}
