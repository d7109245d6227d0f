// Where a kernel finds its stencils: in the state, in what `flags` has stored, or in a tile in shared memory.
#ifndef RAPIDITY_DEVICE_STENCILS_H
#define RAPIDITY_DEVICE_STENCILS_H

#include "backend/flags.h"
#include "device/device.h"
#include "physics/geometry.h"
#include "physics/indicator.h"
#include "physics/shortcuts.h"
#include "physics/troubled.h"

DEVICE bool same_bits(scalar a, scalar b) {
    return bits_of(a) == bits_of(b);
}

DEVICE scalar cell_lambda(const Fields &fields, const Method &method, int axis, int64_t cell) {
    return method.local ? fields.speeds[axis][cell] : fields.control->stage.speed[axis];
}

DEVICE scalar lambda_at(const Fields &fields, const Method &method, int axis, int64_t face) {
    scalar lambda = cell_lambda(fields, method, axis, face);
    ROLLED for (int k = -GHOSTS; k < GHOSTS && method.local; k++) {
        lambda = larger(fields.speeds[axis][face + k * layout_step(&fields.layout, axis)], lambda);
    }
    return lambda;
}

// `cell[c]` and `flux[c]` point at the stencil's first cell, which is turned; `face` is where the face lies
// in the planes.
DEVICE Stencil stencil_at(const Fields &fields, int axis, const scalar *const cell[COMPONENTS],
                          const scalar *const flux[COMPONENTS], int64_t step, int64_t face) {
    const Control *control = fields.control;
    const scalar *p = fields.states.plane[PLANE_P] + control->now + face;
    Stencil stencil;
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            stencil.of[c].U[k] = cell[c] + k * step;
            stencil.of[c].F[k] = flux[c] + k * step;
        }
        stencil.p[k] = p + (k - GHOSTS) * layout_step(&fields.layout, axis);
    }
    stencil.lambda = lambda_at(fields, fields.method, axis, face);
    return stencil;
}

DEVICE Stencil stored_stencil(const Fields &fields, int axis, int64_t face) {
    const int64_t step = layout_step(&fields.layout, axis), first = face - GHOSTS * step;
    const Planes now = state_at(fields, fields.control->now + first);
    const scalar *cell[COMPONENTS], *flux[COMPONENTS];
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        cell[c] = now.plane[PLANE_D + component_turned(c, axis)];
        flux[c] = fields.stored[c] + first;
    }
    return stencil_at(fields, axis, cell, flux, step, face);
}

// It points into `values`, of which only what is read is loaded.
DEVICE Stencil state_stencil(const Fields &fields, const Method &method, int axis, int64_t face,
                             StencilValues &values) {
    const Planes now = state_at(fields, fields.control->now);
    Method global = method;
    global.local = false;
    Stencil stencil =
        load_stencil(&global, &fields.control->stage, &fields.layout, &now, axis, face, &values);
    stencil.lambda = lambda_at(fields, method, axis, face);
    return stencil;
}

// The faces along one axis that a block takes, one for each thread.
template <int dimensions, int axis_> struct FaceTile {
    static constexpr int axis = axis_, row_axis = axis == 2 ? 2 : 1;
    static constexpr int columns = COLUMNS<dimensions>, rows = ROWS<dimensions>;
    // The cells of their stencils.
    static constexpr int cell_columns = columns + (axis == 0 ? STENCIL - 1 : 0);
    static constexpr int cells = cell_columns * (rows + (axis > 0 ? STENCIL - 1 : 0));
    static constexpr int step = axis ? cell_columns : 1;

    DEVICE Place first(const Layout &layout) {
        return block_corner(layout, dimensions, all_faces(&layout, axis).end, row_axis);
    }

    DEVICE Place place(const Layout &layout, Place corner, int n) {
        return place_in_tile(layout, corner, columns, n, all_faces(&layout, axis).end, row_axis);
    }

    // Of the stencil of face n.
    DEVICE int first_cell(int n) {
        return n + n / columns * (cell_columns - columns);
    }
};

// The turned cells of a block's stencils, with their fluxes.
template <int size> struct TileCells {
    scalar cell[COMPONENTS][size];
    scalar flux[COMPONENTS][size];
    bool steep[size]; // whether a cell and the one before it are not a gentle pair
};

// Calls `visit(n, along, place)` for the thread's share of the stencils' cells that the grid has. `along`
// counts from the first along the axis.
template <class Faces, class Visit>
DEVICE void visit_stencil_cells(const Layout &layout, Place corner, Visit visit) {
    constexpr int axis = Faces::axis;
    corner = {index_moved(corner, axis, -GHOSTS), corner.at - GHOSTS * layout_step(&layout, axis), true};
    const Index extent = index_moved(layout_extent(&layout), axis, GHOSTS);
    for (int n = thread_in_block(); n < Faces::cells; n += BLOCK) {
        const Place place = place_in_tile(layout, corner, Faces::cell_columns, n, extent, Faces::row_axis);
        if (place.inside)
            visit(n, axis ? n / Faces::cell_columns : n % Faces::cell_columns, place);
    }
}

// Whether cell n and the one before it have the same bits, as in uniform gas, and `pair_is_gentle` would not
// underflow. Then the pair is gentle. Positive numbers order as their bits do, so this takes no FP64.
template <int size>
DEVICE bool pair_is_uniform(const TileCells<size> &tile, int n, int step, scalar lambda, scalar bound) {
    const scalar_bits tiny = bits_of(BY_PRECISION(0x1p-100, 0x1p-30));
    bool same = bits_of(tile.cell[MASS][n]) > tiny && bits_of(lambda) > tiny && bits_of(bound) > tiny;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        same = same && same_bits(tile.cell[c][n], tile.cell[c][n - step]) &&
               (c == ENERGY || same_bits(tile.flux[c][n], tile.flux[c][n - step]));
    }
    return same;
}

// By all threads of the block. With `keep`, the block also stores the fluxes of the cells that are its own.
template <class Faces, bool keep, int size>
DEVICE void tile_load(const Fields &fields, const Method &method, Place corner, TileCells<size> &tile) {
    constexpr int axis = Faces::axis, length = axis ? Faces::rows : Faces::columns;
    const Layout &layout = fields.layout;
    const Planes now = state_at(fields, fields.control->now);
    const int64_t first = index_along(corner, axis);
    const bool last = first + length > layout_cells(&layout, axis);
    visit_stencil_cells<Faces>(layout, corner, [&](int n, int along, Place place) {
        const Cell cell = cell_turn(load_cell(now.plane, place.at), axis);
        const Conserved values = cell_flux(cell, cell_per_enthalpy(cell));
        const bool own = keep && (along >= GHOSTS || first == 0) && (along < length + GHOSTS || last);
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            tile.cell[c][n] = cell.U.of[c];
            tile.flux[c][n] = values.of[c];
            if (own)
                fields.stored[c][place.at] = values.of[c];
        }
    });
    __syncthreads();
    if (!has_gentle_pairs(method.scheme))
        return;
    visit_stencil_cells<Faces>(layout, corner, [&](int n, int along, Place place) {
        if (along == 0)
            return;
        const scalar lambda = cell_lambda(fields, method, axis, place.at);
        if (pair_is_uniform(tile, n, Faces::step, lambda, scalar_of(method.smooth_bound[axis]))) {
            tile.steep[n] = false;
            return;
        }
        Conserved dU, dF = {};
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            dU.of[c] = tile.cell[c][n] - tile.cell[c][n - Faces::step];
            if (c != ENERGY)
                dF.of[c] = tile.flux[c][n] - tile.flux[c][n - Faces::step];
        }
        tile.steep[n] = !pair_is_gentle(method.relative, dU, dF, tile.cell[MASS][n], tile.cell[ENERGY][n],
                                        lambda, scalar_of(method.smooth_bound[axis]));
    });
    __syncthreads();
}

// Of face n, which is inside the grid.
template <class Faces, int size>
DEVICE Stencil tile_stencil(const Fields &fields, const TileCells<size> &tile, int n, Place face) {
    const int first = Faces::first_cell(n);
    const scalar *cell[COMPONENTS], *flux[COMPONENTS];
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        cell[c] = &tile.cell[c][first];
        flux[c] = &tile.flux[c][first];
    }
    return stencil_at(fields, Faces::axis, cell, flux, Faces::step, face.at);
}

DEVICE bool verdict_or_forced(const Fields &fields, int axis, Index face, bool troubled, ForcedFlags forced) {
    if (!forced.cells)
        return troubled;
    return (troubled & forced.keep) |
           face_is_flagged(forced.cells, layout_extent(&fields.layout), axis, face);
}

// A warp whose faces all have five gentle pairs does not enter the indicator.
template <class Faces, int size>
DEVICE bool tile_face_troubled(const Fields &fields, const Method &method, const TileCells<size> &tile, int n,
                               Place face, ForcedFlags forced) {
    if (!face.inside)
        return false;
    bool candidate = !has_gentle_pairs(method.scheme);
    if (!candidate) {
        UNROLLED for (int k = 1; k < STENCIL; k++) {
            candidate |= tile.steep[Faces::first_cell(n) + k * Faces::step];
        }
    }
    bool troubled = false;
    if (candidate) {
        const Stencil stencil = tile_stencil<Faces>(fields, tile, n, face);
        troubled = face_troubled(&method, Faces::axis, &stencil);
    }
    return verdict_or_forced(fields, Faces::axis, face, troubled, forced);
}

// By all lanes of a warp, for its troubled faces that no other tile has. Those on the block's far side may be
// another rank's to count.
DEVICE void count_troubled(const Fields &fields, int axis, Place face, bool troubled) {
    const bool far = index_along(face, axis) == layout_cells(&fields.layout, axis);
    const unsigned counted = __ballot_sync(WHOLE_WARP, troubled && (!far || fields.counts_high[axis]));
    if (counted && thread_lane() == 0)
        atomicAdd(&fields.control->counters.troubled_faces, static_cast<Word>(__popc(counted)));
}

// By all lanes of a warp, of which those in `ballot` join a list of `*length` entries: one atomic gives each
// its place.
template <class Count> DEVICE Count place_in_list(Count *length, unsigned ballot) {
    const Count before = thread_lane() == 0 ? atomicAdd(length, static_cast<Count>(__popc(ballot))) : 0;
    return __shfl_sync(WHOLE_WARP, before, 0) +
           static_cast<Count>(__popc(ballot & ((1U << thread_lane()) - 1)));
}

#endif
