// A tile of cells through a pass, from the scheme's own fluxes on, for every strategy.
#ifndef RAPIDITY_DEVICE_ADVANCE_H
#define RAPIDITY_DEVICE_ADVANCE_H

#include "backend/fronts.h"
#include "device/reductions.h"
#include "device/stencils.h"
#include "device/tile_lists.h"
#include "physics/update.h"

#define TileFluxes VARIANT(TileFluxes)

// The turned fluxes of a tile's faces along an axis, in shared memory.
template <int dimensions, int axis> struct TileFluxes {
    using Faces = FaceTile<dimensions, axis, true>;
    scalar of[COMPONENTS][axis < dimensions ? Faces::count : 1];

    __device__ __forceinline__ Conserved get(int n) const {
        Conserved flux;
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            flux.of[c] = of[c][n];
        }
        return flux;
    }
    __device__ __forceinline__ void put(int n, Conserved flux) {
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            of[c][n] = flux.of[c];
        }
    }
};

// Whether a face is the low face of one of the tile's cells, or the block's last.
template <class Faces> DEVICE bool tile_owns(const Layout &layout, Place corner, Place face) {
    const int64_t index = index_along(face, Faces::axis);
    return index - index_along(corner, Faces::axis) < (Faces::axis ? Faces::rows : Faces::columns) - 1 ||
           index == layout_cells(&layout, Faces::axis);
}

// Whether two pressures are too close for `front_possible`, in integers: from one normal number to the next,
// the bits grow by 1 and the logarithm by at most a rounding.
DEVICE bool pressures_are_close(scalar a, scalar b) {
    constexpr auto most = static_cast<scalar_bits>(FRONT_PRESSURE_JUMP * BY_PRECISION(0x1p52, 0x1p23));
    const scalar_bits apart = bits_of(a) - bits_of(b);
    return bits_of(a) > bits_of(BY_PRECISION(0x1p-1000, 0x1p-120)) && -most < apart && apart < most;
}

// If not, no shock front runs along the face's axis through either of its cells.
DEVICE bool pressure_varies_across(const Layout &layout, const Planes &now, int axis, int64_t face) {
    const scalar *high = now.plane[PLANE_P] + face, *low = high - layout_step(&layout, axis);
    bool varies = false;
    UNROLLED for (int n = 0; n < ACROSS; n++) {
        const int64_t across = layout_step(&layout, other_axis(axis, n));
        varies = varies ||
                 ((n == 0 || layout.dimensions == 3) && (!pressures_are_close(high[-across], high[across]) ||
                                                         !pressures_are_close(low[-across], low[across])));
    }
    return varies;
}

// What follows the scheme's own flux: curvature, shock fronts, inlets and the fallback. The tracer and the
// budget get what they need of the result.
template <int axis>
DEVICE Conserved finish_face(const Fields &fields, const Method &method, Place face, bool own,
                             Conserved flux) {
    const Layout &layout = fields.layout;
    const Control *control = fields.control;
    if (axis_is_curved(&method, axis))
        flux = with_stencil(fields, method, axis, face.at, [&](const Stencil *stencil, scalar mu) {
            return flux_curved(&method, axis, face, stencil, mu, flux);
        });
    const Planes now = state_at(fields, control->now);
    const bool front = fronts_are_guarded(&method) && pressure_varies_across(layout, now, axis, face.at);
    const scalar offer = front ? front_share_at(&layout, fields.boundary, &now, axis, face) : 0;
    const scalar share =
        control->pass ? larger(fields.share[face.at], fields.share[face.at - layout_step(&layout, axis)]) : 0;
    // Neither is NaN, so their bits tell whether they are positive.
    const bool offered = bits_of(offer) > 0, shared = bits_of(share) > 0;
    if (offered)
        flux = with_stencil(fields, method, axis, face.at, [&](const Stencil *stencil, scalar mu) {
            return flux_along_front(flux, flux_offered(method.gas, stencil, mu), offer);
        });
    const int side = open_side_of(&fields.boundary_faces, &layout, axis, face);
    const int64_t along = side_number(&layout, 2 * axis, face);
    UNROLLED for (int end = 2 * axis; end < 2 * axis + 2; end++) {
        if (side == end)
            boundary_take_inlet(&fields.boundary_faces, &layout, end, along, flux.of, 1);
    }
    if (shared)
        flux = flux_blended(flux, first_order_at(fields, method, axis, face.at), share);
    UNROLLED for (int end = 2 * axis; end < 2 * axis + 2; end++) {
        if (side == end)
            boundary_note_crossing(&fields.boundary_faces, &layout, &control->stage, end, along,
                                   flux.of[MASS], flux.of[ENERGY]);
    }
    if (method.tracer && own)
        fields.tracer.mass[axis][face.at] = flux.of[MASS];
    return flux;
}

// `source(n, face)` gives the scheme's own flux.
template <int dimensions, int axis, class Source>
DEVICE void finish_faces(const Fields &fields, const Method &method, const Place &corner,
                         TileFluxes<dimensions, axis> &fluxes, Source source) {
    using Faces = FaceTile<dimensions, axis, true>;
    for (int n = thread_in_block(); n < Faces::count; n += BLOCK) {
        const Place face = Faces::place(fields.layout, corner, n);
        if (face.inside)
            fluxes.put(n, finish_face<axis>(fields, method, face,
                                            tile_owns<Faces>(fields.layout, corner, face), source(n, face)));
    }
}

// In 3D, a kernel before this one has stored the scheme's own fluxes of the z faces.
DEVICE void finish_z_faces(const Fields &fields, const Method &method, Place cell, CellFluxes &fluxes) {
    ROLLED for (int end = 0; end < 2 && method.dimensions == 3; end++) {
        const Place face = {index_moved(cell, 2, end), cell.at + end * fields.layout.sheet, true};
        fluxes.low[LAST] = fluxes.high[LAST];
        fluxes.high[LAST] = finish_face<LAST>(fields, method, face, !end || face.k == fields.layout.nz,
                                              load_conserved(fields.flux[2], face.at));
    }
}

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

// By all threads of the block, with a barrier before each call. The first pass also takes the speeds and
// totals.
template <int dimensions>
DEVICE void advance_cells(const Fields &fields, const Method &method, Place corner,
                          const TileFluxes<dimensions, 0> &x, const TileFluxes<dimensions, 1> &y,
                          BlockReductions &reductions) {
    const Layout &layout = fields.layout;
    const Control *control = fields.control;
    const Stage &stage = control->stage;
    const int n = thread_in_block(), columns = tile_columns(dimensions);
    const Place cell = place_in_tile(layout, corner, columns, n, layout_extent(&layout));
    const scalar share = cell.inside && control->pass ? fields.share[cell.at] : 0;
    Advanced next = {};
    if (cell.inside) {
        CellFluxes fluxes = {{x.get(n + n / columns)}, {x.get(n + n / columns + 1)}};
        if constexpr (dimensions == 2) {
            fluxes.low[1] = y.get(n);
            fluxes.high[1] = y.get(n + columns);
        }
        if constexpr (dimensions == 2 && MOMENTA == 3)
            finish_z_faces(fields, method, cell, fluxes);
        const Planes input = state_at(fields, control->now);
        const Cell now = load_cell(input.plane, cell.at);
        const Conserved euler =
            cell_euler(&method, &stage, now, site_make(&layout, &input, cell), &fluxes, share);
        const Conserved start =
            stage.index == 0 ? now.U
                             : load_conserved(state_at(fields, control->start).plane + PLANE_D, cell.at);
        next = cell_advance(&method, &stage, start, now, euler, share);
        store_cell(state_at(fields, control->next).plane, cell.at, next.cell);
    }
    if (__ballot_sync(WHOLE_WARP, next.bad))
        report_bad(fields, method, cell, next.bad, share);
    if (control->pass == 0)
        reductions_add(fields, method, reductions, cell, next.cell, control->speed_floor);
}

// The frame of a kernel whose blocks stride over the tiles of a pass. `find(corner, x, y)` fills in the final
// fluxes.
template <int dimensions, class Find>
DEVICE void advance_tiles(const Fields &fields, const Method &method, Find find) {
    __shared__ TileFluxes<dimensions, 0> x;
    __shared__ TileFluxes<dimensions, 1> y;
    __shared__ BlockReductions reductions;
    __shared__ Place corner; // here it takes no registers while the fluxes are found
    if (blockIdx.x >= tiles_in_pass(fields))
        return;
    reductions_begin(reductions);
    for (unsigned n = blockIdx.x; n < tiles_in_pass(fields); n += gridDim.x) {
        if (thread_in_block() == 0)
            corner = corner_in_pass(fields, dimensions, n);
        __syncthreads();
        find(corner, x, y);
        const Place kept = corner; // the first thread may soon write the next
        __syncthreads();
        advance_cells(fields, method, kept, x, y, reductions);
    }
    if (fields.control->pass == 0)
        reductions_end(fields.control->stage, reductions, fields.control->counters.folded);
}

#endif
