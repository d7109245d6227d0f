/* The safeguard for shock fronts, on the rows of the ring. */
#include "cpu/simd/ring.h"
#include "physics/shock_front.h"

/* The offers of a row are written from column -1 to the one behind the tile, if there are any. */
INLINE void find_offers(Sweep *sweep, int64_t row, int column, int end) {
    scalar *cells = sweep_cell(sweep, row, 0);
    const scalar *below = sweep_cell(sweep, row - 1, 0), *above = sweep_cell(sweep, row + 1, 0);
    const int p = column + AT_PRESSURE;
    if (!any_lane(either(front_possible(load(cells + p - 1), load(cells + p + 1)),
                         front_possible(load(below + p), load(above + p)))))
        return;
    const Cell low[2] = {load_ring_cell(cells + column - 1), load_ring_cell(below + column)};
    const Cell high[2] = {load_ring_cell(cells + column + 1), load_ring_cell(above + column)};
    const real offer = pick(first_lanes(end - column), front_offer(low, high), REAL(0.0));
    if (!any_lane(positive(magnitude(offer))))
        return;
    Range *offering = &sweep->offering[row & (RING_ROWS - 1)];
    if (offering->first == offering->end) {
        memset(cells + AT_OFFER - 1, 0, (size_t)(sweep->columns + 2) * sizeof(scalar));
        offering->first = column;
    }
    offering->end = column + LANES;
    store(cells + AT_OFFER + column, offer);
}

/* Across two gentle pairs, D changes by less than a front's compression if the bound is tight enough. */
INLINE uint64_t columns_to_search(const Sweep *sweep, int64_t row) {
    const Method *method = &sweep->method;
    const scalar tight = SCALAR(0.64) * FRONT_LEAST_COMPRESSION * FRONT_LEAST_COMPRESSION;
    if (!method->relative || scalar_of(method->smooth_bound[0]) > tight ||
        scalar_of(method->smooth_bound[1]) > tight)
        return UINT64_MAX;
    return sweep->steep[0][row & (RING_ROWS - 1)] | sweep->steep[1][row & (RING_ROWS - 1)] |
           sweep->steep[1][(row + 1) & (RING_ROWS - 1)];
}

void SIMD(find_offers)(Sweep *sweep, int64_t row) {
    const Plan *plan = sweep->job->mesh->plan;
    const BoundaryKind *kinds = plan->boundary;
    sweep->offering[row & (RING_ROWS - 1)] = (Range){0, 0};
    if ((row < 0 && !boundary_is_shared(kinds[RAP_Y_MIN])) ||
        (row >= plan->block.ny && !boundary_is_shared(kinds[RAP_Y_MAX])))
        return;
    const int first = sweep->tile.i0 > 0 || boundary_is_shared(kinds[RAP_X_MIN]) ? -1 : 0;
    const int end =
        sweep->columns + (sweep->tile.i1 < plan->block.nx || boundary_is_shared(kinds[RAP_X_MAX]));
    for (uint64_t bits = columns_to_search(sweep, row) & (2 * column_bit(end - 1, true) - 1); bits;
         bits &= bits - 1) {
        const int stop = __builtin_ctzll(bits) * MARGIN;
        for (int column = stop ? stop - MARGIN : first; column < stop && column < end; column += LANES)
            find_offers(sweep, row, column, end);
    }
}

INLINE void take_offers(Sweep *sweep, int axis, int64_t row) {
    const Range high = sweep->offering[row & (RING_ROWS - 1)],
                low = sweep->offering[(row - axis) & (RING_ROWS - 1)];
    const bool has_high = high.first < high.end, has_low = low.first < low.end;
    if (!has_high && !has_low)
        return;
    const int first = !has_high || (has_low && low.first < high.first) ? low.first : high.first;
    const int end = (low.end > high.end ? low.end : high.end) + 1;
    for (int column = first / LANES * LANES; column < end && column < sweep_faces(sweep, axis);
         column += LANES) {
        scalar *face = sweep_cell(sweep, row, column);
        const real zero = REAL(0.0);
        const real share = larger(
            larger(has_low ? front_share(axis, load(stencil_cell(sweep, axis, row, column, 2) + AT_OFFER))
                           : zero,
                   has_high ? front_share(axis, load(face + AT_OFFER)) : zero),
            zero);
        if (!any_lane(positive(share)))
            continue;
        const Stencil stencil = sweep_stencil(sweep, axis, row, column);
        store_face_flux(face, axis,
                        flux_along_front(load_face_flux(face, axis),
                                         flux_offered(sweep->method.gas, &stencil, sweep->stage.mu[axis]),
                                         share));
    }
}

void SIMD(take_offers)(Sweep *sweep, int axis, int64_t row) {
    if (axis == 0)
        take_offers(sweep, 0, row);
    else
        take_offers(sweep, 1, row);
}
