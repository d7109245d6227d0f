// Reviews a pass, for the rare work that would cost the update its registers. If cells are bad, it finds the
// shares of the fallback that they want. If the stage ends and its first pass has not told the whole truth,
// it takes the speeds and totals from all cells, and sets the shares back to 0.
#include "device/reductions.h"
#include "device/stencils.h"
#include "device/tile_lists.h"
#include "physics/fallback.h"

DEVICE Conserved first_order_at(const Fields &fields, const Method &method, int axis, int64_t face) {
    StencilValues values;
    const Stencil stencil = state_stencil(fields, method, axis, face, values);
    return flux_first_order(&stencil, fields.control->stage.mu[axis]);
}

DEVICE scalar wanted_share(const Fields &fields, const Method &method, Place cell) {
    const Control *control = fields.control;
    const Planes now = state_at(fields, control->now);
    CellFluxes fluxes = {};
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        if (!has_axis(&method, axis))
            continue;
        READ_AFRESH();
        fluxes.low[axis] = first_order_at(fields, method, axis, cell.at);
        READ_AFRESH();
        fluxes.high[axis] = first_order_at(fields, method, axis, cell.at + layout_step(&fields.layout, axis));
    }
    READ_AFRESH();
    return cell_fallback_share(&method, &control->stage,
                               load_conserved(state_at(fields, control->start).plane + PLANE_D, cell.at),
                               load_cell(now.plane, cell.at), site_make(&fields.layout, &now, cell), &fluxes,
                               load_conserved(state_at(fields, control->next).plane + PLANE_D, cell.at),
                               fields.share[cell.at], control->pass);
}

template <int dimensions> DEVICE void find_shares(const Fields &fields, const Method &method) {
    const int pass = fields.control->pass + 1;
    for (Word n = blockIdx.x; n < fields.control->counters.listed_tiles[pass % 2]; n += gridDim.x) {
        const Place cell = cell_in_tile(
            fields, tile_corner(fields.layout, dimensions, tile_list(fields, pass)[n], fields.tiling));
        if (cell.inside && fields.wanted[cell.at] == SHARE_TO_BE_FOUND)
            fields.wanted[cell.at] = wanted_share(fields, method, cell);
    }
}

// By all threads of the block.
DEVICE void reduce_again(const Fields &fields, const Method &method, bool failed) {
    __shared__ BlockReductions reductions;
    const Control *control = fields.control;
    const Planes next = state_at(fields, control->next);
    const scalar no_floor[AXES] = {};
    reductions_begin(reductions);
    for (int64_t tile = blockIdx.x; tile < fields.tiles; tile += gridDim.x) {
        const Place corner =
            tile_corner(fields.layout, method.dimensions, static_cast<unsigned>(tile), fields.tiling);
        const Place cell = cell_in_tile(fields, corner);
        if (cell.inside && fields.tile_epochs[tile] > control->epoch - static_cast<Word>(control->pass))
            fields.share[cell.at] = fields.wanted[cell.at] = 0;
        if (failed)
            continue;
        reductions_add(fields, method, reductions, cell,
                       cell.inside ? load_cell(next.plane, cell.at) : Cell{}, cell.inside, no_floor);
    }
    reductions_end(control->stage, reductions, fields.control->counters.again);
}

template <int dimensions> static __global__ void __launch_bounds__(BLOCK, 2) review_pass(Fields fields) {
    const Method method = method_with<dimensions, ANY_SCHEME, false>(fields);
    if (fields.control->outcome.halted)
        return;
    const Verdict verdict = fields.control->counters.verdict;
    if (verdict.raised && !verdict.failed)
        find_shares<dimensions>(fields, method);
    else if (verdict.failed || !folded_reductions_hold(fields))
        reduce_again(fields, method, verdict.failed);
}

void launch_review_pass(Device *device) {
    launch(device, device->fields.layout.dimensions > 1 ? review_pass<2> : review_pass<1>,
           striding_over_tiles(device));
}
