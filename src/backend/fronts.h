/* The offers of shock_front.h at one place of a state's planes, for any back end that works cell by cell. */
#ifndef RAPIDITY_BACKEND_FRONTS_H
#define RAPIDITY_BACKEND_FRONTS_H

#include "backend/backend.h"
#include "backend/planes.h"
#include "physics/shock_front.h"

/* Of cell (i, j) of the block, or of a first ghost cell; 0 if it cannot be meant for faces along `axis`. */
INLINE scalar front_offer_at(const Layout *layout, const BoundaryKind kinds[4], const Planes *state, int axis,
                             int64_t i, int64_t j) {
    const int beyond = i < 0             ? RAP_X_MIN
                       : i >= layout->nx ? RAP_X_MAX
                       : j < 0           ? RAP_Y_MIN
                       : j >= layout->ny ? (int)RAP_Y_MAX
                                         : -1;
    if (beyond >= 0 && !boundary_is_shared(kinds[beyond]))
        return 0;
    const int64_t at = layout_index(layout, i, j), row = layout->pitch;
    const scalar *p = state->plane[PLANE_P] + at;
    if (!front_possible(p[axis ? -1 : -row], p[axis ? 1 : row]))
        return 0;
    const Cell low[2] = {load_cell(state->plane, at - 1), load_cell(state->plane, at - row)};
    const Cell high[2] = {load_cell(state->plane, at + 1), load_cell(state->plane, at + row)};
    return front_offer(low, high);
}

/* Of the low face of cell (i, j). */
INLINE scalar front_share_at(const Layout *layout, const BoundaryKind kinds[4], const Planes *state, int axis,
                             int64_t i, int64_t j) {
    scalar share = 0;
    ROLLED for (int back = 0; back < 2; back++) {
        share = larger(front_share(axis, front_offer_at(layout, kinds, state, axis, axis ? i : i - back,
                                                        axis ? j - back : j)),
                       share);
    }
    return share;
}

#endif
