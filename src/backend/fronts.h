/* The offers of shock_front.h at one place of a state's planes, for any back end. */
#ifndef RAPIDITY_BACKEND_FRONTS_H
#define RAPIDITY_BACKEND_FRONTS_H

#include "backend/backend.h"
#include "backend/planes.h"
#include "physics/shock_front.h"

/* What a cell of the block, or a first ghost cell, offers to its faces along `axis` for a front that faces
 * `normal`. */
INLINE real front_offer_at(const Layout *layout, const Planes *state, int axis, int normal, int64_t at) {
    const int64_t along = layout_step(layout, axis), across = layout_step(layout, normal);
    const scalar *p = state->plane[PLANE_P] + at;
    if (!any_lane(front_possible(load(p - across), load(p + across))))
        return REAL(0.0);
    return front_offer(total_energy(load_cell(state->plane, at + along).U) -
                           total_energy(load_cell(state->plane, at - along).U),
                       cell_turn(load_cell(state->plane, at - across), normal),
                       cell_turn(load_cell(state->plane, at + across), normal));
}

/* Only cells of the grid make offers: along an axis, those from `first` up to `end`. */
typedef struct {
    int64_t first, end;
} Offering;

INLINE Offering offering_cells(const Layout *layout, const BoundaryKind kinds[SIDES], int axis) {
    const int side = 2 * axis;
    const Offering cells = {-(int64_t)boundary_is_shared(kinds[side]),
                            layout_cells(layout, axis) + boundary_is_shared(kinds[side + 1])};
    return cells;
}

/* Of a face. */
INLINE real front_share_at(const Layout *layout, const BoundaryKind kinds[SIDES], const Planes *state,
                           int axis, Index face) {
    const Offering cells = offering_cells(layout, kinds, axis);
    real share = REAL(0.0);
    ROLLED for (int n = 0; n < (MOMENTA == 2 ? 2 : 2 * layout->dimensions - 2); n++) {
        const Index cell = index_moved(face, axis, -(n % 2));
        const int64_t place = index_along(cell, axis);
        const mask inside = axis ? every_lane(cells.first <= place && place < cells.end)
                                 : lanes_between(cells.first - place, cells.end - place);
        if (any_lane(inside))
            share =
                larger(pick(inside,
                            front_offer_at(layout, state, axis, other_axis(axis, MOMENTA == 2 ? 0 : n / 2),
                                           layout_index(layout, cell)),
                            REAL(0.0)),
                       share);
    }
    return share;
}

#endif
