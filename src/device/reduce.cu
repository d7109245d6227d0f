// Ends a stage whose first pass has not told the whole truth: takes the speeds and totals from all cells, and
// sets the fallback's shares back to 0.
#include "device/device.h"
#include "device/reductions.h"

static __global__ void __launch_bounds__(BLOCK, 2) reduce_again(Fields fields) {
    __shared__ BlockReductions reductions;
    const Layout &layout = fields.layout;
    const Control *control = fields.control;
    const bool failed = !control->outcome.halted && control->counters.verdict.failed;
    if (!failed && (!stage_is_settled(control) || folded_reductions_hold(fields)))
        return;
    const Planes next = state_at(fields, control->next);
    const double no_floor[2] = {0, 0};
    reductions_begin(reductions);
    for (int64_t tile = blockIdx.x; tile < fields.tiles; tile += gridDim.x) {
        const Place corner =
            tile_corner(layout, layout.dimensions, static_cast<unsigned>(tile), fields.tiles_across);
        const Place cell = cell_in_tile(fields, corner);
        if (cell.inside && fields.tile_epochs[tile] > control->epoch - static_cast<Word>(control->pass))
            fields.share[cell.at] = fields.wanted[cell.at] = 0;
        if (failed)
            continue;
        reductions_add(fields, fields.method, reductions, cell,
                       cell.inside ? load_cell(next.plane, cell.at) : Cell{}, no_floor);
        __syncthreads();
    }
    reductions_end(control->stage, reductions, fields.control->counters.again);
}

void launch_reduce(Device *device) {
    launch(device, reduce_again, striding_over_tiles(device));
}
