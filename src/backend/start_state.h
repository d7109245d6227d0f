/* The state that a back end starts from: the cells of a rank's block, and its prescribed ghost cells. */
#ifndef RAPIDITY_BACKEND_START_STATE_H
#define RAPIDITY_BACKEND_START_STATE_H

#include "backend/layout.h"

#include <rapidity/solver.h>

/* The ghost cells beyond one side of this rank's block. Entry `depth * length + along` is the ghost cell
 * `depth` cells out from the side (0 touches it), beside row or column `along` of the block. */
typedef struct {
    int64_t length;
    /* RAP_OUTFLOW, RAP_REFLECT or RAP_FIXED. NULL unless the side is RAP_FIXED or RAP_CUSTOM and this rank's
     * block touches it. */
    uint8_t *kind;
    double *planes[MAX_PLANES]; /* the values of the RAP_FIXED entries; zero elsewhere */
} BoundaryCells;

typedef struct {
    /* This rank's block, row by row, indexed by the first rap_field values: D, mx, my, E, p, and the tracer
     * if there is one. */
    double *planes[MAX_PLANES];
    BoundaryCells sides[4];
    double tracer_range[2]; /* the least and largest tracer at time.start, sides included */
    rap_progress progress;  /* `totals` and `max_lorentz` are computed, not read */
} StartState;

#endif
