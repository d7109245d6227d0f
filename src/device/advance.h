// A tile of cells through a pass, from the scheme's own fluxes on, for every strategy.
#ifndef RAPIDITY_DEVICE_ADVANCE_H
#define RAPIDITY_DEVICE_ADVANCE_H

#include "device/finish.h"
#include "device/reductions.h"
#include "device/tile_lists.h"
#include "physics/update.h"

// Lists for the next pass the tiles of those neighbours that lie in another.
DEVICE void list_neighbours(const Fields &fields, const Method &method, Place cell) {
    UNROLLED for (int side = 0; side < 2 * MOMENTA; side++) {
        const int axis = side / 2, size = axis == 2 ? 1 : axis ? TILE_ROWS : tile_columns(method.dimensions);
        const int64_t own = index_along(cell, axis), length = layout_cells(&fields.layout, axis);
        int64_t index = own + (side % 2 ? 1 : -1);
        if (index < 0 || index == length)
            index = fields.boundary[side] == BOUNDARY_PERIODIC ? length - 1 - own : own;
        if (index / size != own / size)
            list_tile(fields, index_with(cell, axis, index), 1);
    }
}

// By all lanes of a warp, of which some are bad: those ask for a larger share, or fail the step.
DEVICE void report_bad(const Fields &fields, const Method &method, Place cell, bool bad, scalar share) {
    Counters &counters = fields.control->counters;
    const bool raises = bad && method.fallback && share < 1;
    if (raises) {
        fields.wanted[cell.at] = SHARE_TO_BE_FOUND;
        list_neighbours(fields, method, cell);
    } else if (bad) {
        atomicMax(&counters.verdict.failed, Word{1});
        atomicMax(&counters.failed_cell,
                  ~static_cast<Word>(cell_number(layout_extent(&fields.layout), cell)));
    }
    const unsigned raised = __ballot_sync(WHOLE_WARP, raises),
                   fresh = __ballot_sync(WHOLE_WARP, raises && share == 0);
    if (raised && thread_lane() == 0) {
        atomicMax(&counters.verdict.raised, Word{1});
        atomicAdd(&counters.fallback_cells, static_cast<Word>(__popc(fresh)));
        list_tile(fields, cell, 1);
    }
}

// What the threads of a block have agreed on.
struct Findings {
    bool still;   // see `may_be_still`
    bool offered; // a cell offers its faces the first-order flux, or in 3D may
};

// By all threads of the block. The first pass also takes the speeds and totals.
template <int dimensions>
DEVICE void advance_cells(const Fields &fields, const Method &method, const Frame &frame,
                          const Tile<dimensions> &tile, Findings findings, BlockReductions &reductions) {
    const Layout &layout = fields.layout;
    const Control *control = fields.control;
    const Stage &stage = control->stage;
    const Spot spot = own_spot<dimensions>();
    const Place cell = place_of(layout, frame, spot);
    const scalar share = cell.inside && control->pass ? fields.share[cell.at] : 0;
    const bool resting = findings.still && !has_axis(&method, 2); // all cells then end alike
    Advanced next = {};
    if (cell.inside) {
        const Cell start = load_cell(state_at(fields, control->start).plane, cell.at);
        CellFluxes fluxes = {};
        if constexpr (dimensions == 2 && MOMENTA == 3)
            finish_z_faces(fields, method, cell, findings.offered, fluxes);
        const Cell now = tile_cell(tile, 0, cell_slot(tile, spot));
        Conserved euler = now.U;
        if (!resting) {
            UNROLLED for (int axis = 0; axis < dimensions; axis++) {
                if (findings.still)
                    continue;
                fluxes.low[axis] = tile_flux(tile, axis, spot);
                fluxes.high[axis] = tile_flux(tile, axis, {spot.x + (axis == 0), spot.y + (axis == 1)});
            }
            const Planes input = state_at(fields, control->now);
            euler = cell_euler(&method, &stage, now, site_make(&layout, &input, cell), &fluxes, share);
        }
        next = cell_advance(&method, &stage, start, now, euler, share);
        store_cell(state_at(fields, control->next).plane, cell.at, next.cell);
    }
    if (__ballot_sync(WHOLE_WARP, next.bad))
        report_bad(fields, method, cell, next.bad, share);
    if (control->pass == 0)
        reductions_add(fields, method, reductions, cell, next.cell,
                       cell.inside && (!resting || thread_in_block() == 0), control->speed_floor);
}

template <int dimensions> DEVICE bool touches_open_side(const Fields &fields, const Frame &frame) {
    bool touches = false;
    UNROLLED for (int n = 0; n < 2 * dimensions; n++) {
        const int axis = n / 2;
        touches |= open_side_of(&fields.boundary_faces, &fields.layout, axis,
                                index_moved(frame.corner, axis, n % 2 * frame_length(frame, axis))) >= 0;
    }
    return touches;
}

// A tile is still if all that it reads equals its `first` cell, at the step's start too, and this holds: the
// fluxes along x and y then cancel to the bit, and those of D and tau are 0 wherever they are read. Under
// `char` its faces would have to be counted.
DEVICE bool may_be_still(const Fields &fields, const Method &method, const Cell &first, bool open) {
    bool at_rest = true;
    UNROLLED for (int c = MOMENTUM_X; c < COMPONENTS; c++) {
        at_rest &= same_bits(magnitude(first.U.of[c]), 0);
    }
    return (at_rest || (method.uniform && !method.tracer && !open)) && !method.gravitates &&
           !method.injects && method.scheme != SCHEME_CHAR && fields.control->pass == 0;
}

// Finds the final fluxes of a tile, or that it is still.
template <int dimensions, class Scan, class Solve>
DEVICE Findings find_fluxes(const Fields &fields, const Method &method, const Frame &frame,
                            ForcedFlags forced, Tile<dimensions> &tile, Scan scan, Solve solve) {
    const Control *control = fields.control;
    const Cell first = load_cell(state_at(fields, control->now).plane, frame.corner.at);
    const Place cell = place_of(fields.layout, frame, own_spot<dimensions>());
    const Conserved start = load_conserved(state_at(fields, control->start).plane + PLANE_D,
                                           cell.inside ? cell.at : frame.corner.at);
    const Sight sight = load_tile(fields, method, frame, first, tile);
    const bool open = touches_open_side<dimensions>(fields, frame);
    if (!__syncthreads_or(sight.varies || sight.front || !same_gas(start, first.U) || forced.cells ||
                          !may_be_still(fields, method, first, open))) {
        if (open || method.tracer) {
            note_still_faces<0, dimensions>(fields, method, frame);
            if constexpr (dimensions == 2)
                note_still_faces<1, dimensions>(fields, method, frame);
        }
        return {true, false};
    }
    bool offered = false;
    if (__syncthreads_or(scan(frame, tile) || sight.front)) {
        solve(frame, tile);
        if constexpr (dimensions == 2)
            offered = has_axis(&method, 2) ? sight.front
                                           : fronts_are_guarded(&method) && find_offers(fields, frame, tile);
        offered = __syncthreads_or(offered);
    }
    if (offered || open || method.tracer || axis_is_curved(&method, 0) || control->pass) {
        finish_faces<0>(fields, method, frame, offered, tile);
        if constexpr (dimensions == 2)
            finish_faces<1>(fields, method, frame, offered, tile);
        __syncthreads();
    }
    return {false, offered};
}

// The body of a kernel whose blocks stride over the tiles of a pass. `scan(frame, tile)` gives the faces a
// flux, and tells whether the thread has seen any that may need another; only then `solve(frame, tile)`
// follows.
//
// A thread that advances its cell reads no other, so the next tile can be loaded without a barrier.
template <int dimensions, class Scan, class Solve>
DEVICE void advance_tiles(const Fields &fields, const Method &method, ForcedFlags forced, Scan scan,
                          Solve solve) {
    auto &tile = shared_object<Tile<dimensions>>();
    __shared__ BlockReductions reductions;
    const unsigned halved = gridDim.x > fields.tiles, count = static_cast<unsigned>(tiles_in_pass(fields))
                                                              << halved;
    if (blockIdx.x >= count)
        return;
    reductions_begin(reductions);
    ROLLED for (unsigned n = blockIdx.x; n < count; n += gridDim.x) {
        Frame frame = frame_at<dimensions>(fields.layout, corner_in_pass(fields, dimensions, n >> halved));
        if (!is_in_part(fields, frame.corner, has_axis(&method, 2)))
            continue;
        if (halved)
            frame = frame_half(fields.layout, frame, n % 2);
        if (frame.height <= 0)
            continue;
        const Findings findings = find_fluxes(fields, method, frame, forced, tile, scan, solve);
        advance_cells(fields, method, frame, tile, findings, reductions);
    }
    if (fields.control->pass == 0)
        reductions_end(fields.control->stage, reductions, fields.control->counters.folded);
}

// On a multiprocessor, where its shared memory holds them. The registers that they spill cost less than the
// latency that they hide.
constexpr int advancing_blocks(bool plain) {
    return 2 + (plain && MOMENTA == 2) + SINGLE;
}

// On a grid that cannot fill the GPU, a pass lasts as long as its most troubled tile. Two blocks then share
// each.
inline Shape advancing_tiles(const Device *device) {
    Shape shape = striding_over_tiles(device);
    if (device->fields.method.dimensions > 1 && shape.blocks <= int64_t{2} * device->multiprocessors)
        shape.blocks *= 2;
    shape.shared = device->fields.method.dimensions == 1 ? sizeof(Tile<1>) : sizeof(Tile<2>);
    return shape;
}

#endif
