/* The safeguard for shock fronts, on the rows of the ring. In 3D it reads the state itself. */
#include "backend/fronts.h"
#include "cpu/simd/ring.h"

/* The offers of a row are written from column -1 to the one behind the tile, if there are any: positive for
 * its x faces, and negative for its y faces. */
INLINE void find_offers(Sweep *sweep, int64_t row, int column, int end) {
    scalar *cells = sweep_cell(sweep, row, 0);
    const scalar *below = sweep_cell(sweep, row - 1, 0), *above = sweep_cell(sweep, row + 1, 0);
    const int p = column + AT_PRESSURE;
    if (!any_lane(either(front_possible(load(cells + p - 1), load(cells + p + 1)),
                         front_possible(load(below + p), load(above + p)))))
        return;
    const Cell low[2] = {load_ring_cell(cells + column - 1), cell_turn(load_ring_cell(below + column), 1)};
    const Cell high[2] = {load_ring_cell(cells + column + 1), cell_turn(load_ring_cell(above + column), 1)};
    const real offer =
        pick(first_lanes(end - column),
             front_offer(total_energy(high[0].U) - total_energy(low[0].U), low[1], high[1]) -
                 front_offer(total_energy(high[1].U) - total_energy(low[1].U), low[0], high[0]),
             REAL(0.0));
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
INLINE uint64_t columns_to_search(Sweep *sweep, int64_t row) {
    const Method *method = &sweep->method;
    const scalar tight = SCALAR(0.64) * FRONT_LEAST_COMPRESSION * FRONT_LEAST_COMPRESSION;
    if (!method->relative || scalar_of(method->smooth_bound[0]) > tight ||
        scalar_of(method->smooth_bound[1]) > tight)
        return UINT64_MAX;
    uint64_t columns = sweep->steep_x[row & (RING_ROWS - 1)] | sweep->steep_y;
    UNROLLED for (int end = 0; end < 2; end++) { /* beside the tile no pairs are tested */
        const int column = end ? sweep->columns : -1;
        columns |= column_bit(
            column, any_lane(front_possible(REAL(sweep_cell(sweep, row - 1, column)[AT_PRESSURE]),
                                            REAL(sweep_cell(sweep, row + 1, column)[AT_PRESSURE]))));
    }
    return columns;
}

void SIMD(find_offers)(Sweep *sweep, int64_t row) {
    const Mesh *mesh = sweep->job->mesh;
    const Offering columns = offering_cells(&mesh->layout, mesh->plan->boundary, 0),
                   rows = offering_cells(&mesh->layout, mesh->plan->boundary, 1);
    sweep->offering[row & (RING_ROWS - 1)] = (Range){0, 0};
    if (row < rows.first || row >= rows.end)
        return;
    const int first = sweep->tile.first.i > columns.first ? -1 : 0,
              end = sweep->columns + (sweep->tile.end.i < columns.end);
    for (uint64_t bits = columns_to_search(sweep, row) & (2 * column_bit(end - 1, true) - 1); bits;
         bits &= bits - 1) {
        const int stop = __builtin_ctzll(bits) * MARGIN;
        for (int column = stop ? stop - MARGIN : first; column < stop && column < end; column += LANES)
            find_offers(sweep, row, column, end);
    }
}

INLINE void take_share(Sweep *sweep, int axis, int64_t row, int column, real share) {
    if (!any_lane(positive(share)))
        return;
    scalar *face = sweep_cell(sweep, row, column);
    const Stencil stencil = sweep_stencil(sweep, axis, row, column);
    store_face_flux(face, axis,
                    flux_along_front(
                        load_face_flux(face, axis),
                        flux_offered(sweep->method.gas, &stencil, sweep->stage.mu[grid_axis_of(sweep, axis)]),
                        share));
}

INLINE void take_from_ring(Sweep *sweep, int axis, int64_t row) {
    const Range high = sweep->offering[row & (RING_ROWS - 1)],
                low = sweep->offering[(row - axis) & (RING_ROWS - 1)];
    const bool has_high = high.first < high.end, has_low = low.first < low.end;
    if (!has_high && !has_low)
        return;
    const int first = !has_high || (has_low && low.first < high.first) ? low.first : high.first;
    const int end = (low.end > high.end ? low.end : high.end) + 1;
    const scalar sign = axis ? -1 : 1;
    const real zero = REAL(0.0);
    for (int column = first / LANES * LANES; column < end && column < sweep_faces(sweep, axis);
         column += LANES)
        take_share(
            sweep, axis, row, column,
            larger(larger(has_low ? sign * load(stencil_cell(sweep, axis, row, column, 2) + AT_OFFER) : zero,
                          has_high ? sign * load(sweep_cell(sweep, row, column) + AT_OFFER) : zero),
                   zero));
}

/* From the range of the pressures that its faces' offers read: those of its cells and their neighbours, but
 * for the corners. */
bool SIMD(brick_may_hold_front)(const Sweep *sweep) {
    const Layout *layout = &sweep->job->mesh->layout;
    const scalar *p = sweep->job->pass->now.plane[PLANE_P];
    const Index first = sweep->tile.first, end = sweep->tile.end;
    const Box rows = {{first.i, first.j - 1, first.k - 1}, {first.i + 1, end.j + 1, end.k + 1}};
    real least = REAL(p[layout_index(layout, first)]), most = least;
    FOR_EACH (row, rows) {
        const int margin = (row.j >= first.j && row.j < end.j) || (row.k >= first.k && row.k < end.k);
        const scalar *cells = p + layout_index(layout, row);
        for (int column = -margin; column < sweep->columns + margin; column += LANES) {
            const real own = pick(first_lanes(sweep->columns + margin - column), load(cells + column), least);
            least = smaller(own, least);
            most = larger(own, most);
        }
        if (any_lane(front_possible(least, most)))
            return true;
    }
    /* With room for rounding. */
    return any_lane(
        front_possible(REAL(-largest_lane(-least, -least[0])), REAL(SCALAR(1.001) * largest_lane(most, 0))));
}

INLINE void take_from_state(Sweep *sweep, int axis, int64_t row) {
    const Mesh *mesh = sweep->job->mesh;
    const Layout *layout = &mesh->layout;
    const int along = grid_axis_of(sweep, axis);
    const scalar *high = sweep->now.plane[PLANE_P] + sweep_origin(sweep, row),
                 *low = high - layout_step(layout, along);
    const int64_t steps[] = {layout_step(layout, other_axis(along, 0)),
                             layout_step(layout, other_axis(along, 1))};
    for (int column = 0; column < sweep_faces(sweep, axis); column += LANES) {
        mask possible = every_lane(false);
        UNROLLED for (int n = 0; n < 4; n++) {
            const scalar *p = (n % 2 ? high : low) + column;
            possible = either(possible, front_possible(load(p - steps[n / 2]), load(p + steps[n / 2])));
        }
        if (any_lane(both(possible, first_lanes(sweep_faces(sweep, axis) - column))))
            take_share(sweep, axis, row, column,
                       front_share_at(layout, mesh->plan->boundary, &sweep->job->pass->now, along,
                                      sweep_index(sweep, row, column)));
    }
}

INLINE void take_offers(Sweep *sweep, int axis, int64_t row) {
    if (!has_axis(&sweep->method, 2))
        take_from_ring(sweep, axis, row);
    else if (sweep->may_hold_front)
        take_from_state(sweep, axis, row);
}

void SIMD(take_offers)(Sweep *sweep, int axis, int64_t row) {
    if (axis == 0)
        take_offers(sweep, 0, row);
    else
        take_offers(sweep, 1, row);
}
