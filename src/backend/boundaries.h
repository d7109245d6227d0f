/* Boundary conditions: the value of a ghost cell that follows from the block's own cells, for any back end.
 */
#ifndef RAPIDITY_BACKEND_BOUNDARIES_H
#define RAPIDITY_BACKEND_BOUNDARIES_H

#include "backend/backend.h"

/* The rap_boundary of every ghost cell beyond a boundary that is not BOUNDARY_GIVEN or BOUNDARY_RANK. */
INLINE int ghost_kind(BoundaryKind edge) {
    return edge == BOUNDARY_PERIODIC ? RAP_PERIODIC : edge == BOUNDARY_REFLECT ? RAP_REFLECT : RAP_OUTFLOW;
}

/* `values` is that plane of a state; `kind` is RAP_OUTFLOW, RAP_REFLECT or RAP_PERIODIC. */
INLINE double ghost_value(const Layout *layout, const double *values, int plane, int side, int kind,
                          int64_t depth, int64_t along) {
    const int64_t source = kind == RAP_OUTFLOW    ? 0
                           : kind == RAP_PERIODIC ? layout_cells(layout, side / 2) - 1 - depth
                                                  : depth;
    const double value = values[layout_side_index(layout, side, source, along)];
    return kind == RAP_REFLECT && plane == PLANE_MX + side / 2 ? -value : value;
}

#endif
