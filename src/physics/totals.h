/* Sums over the grid that have the same bits in any order. Each term is cut into a coarse and a fine part,
 * each a whole multiple of a fixed power of two, small enough in sum that adding them never rounds. */
#ifndef RAPIDITY_PHYSICS_TOTALS_H
#define RAPIDITY_PHYSICS_TOTALS_H

#include "physics/cell.h"

enum { TOTAL_TRACER = COMPONENTS, TOTALS }; /* D, mx, my, E and D X */

/* The two bins of a reproducible sum. Adding one of these and taking it away again rounds a term to that
 * part's multiple. */
typedef struct {
    double coarse, fine;
} SumBins;

/* Parts of the same kind may be added in any order, also by atomics and over ranks. */
typedef struct {
    real coarse, fine;
} Sum;

INLINE Sum sum_add(Sum sum, SumBins bins, real term) {
    const real coarse = (term + bins.coarse) - bins.coarse;
    sum.coarse = sum.coarse + coarse;
    sum.fine = sum.fine + (((term - coarse) + bins.fine) - bins.fine);
    return sum;
}

/* What a cell adds to total k. */
INLINE real total_term(int k, Conserved U, real tracer, real volume) {
    return k == TOTAL_TRACER ? U.of[MASS] * volume * tracer : U.of[k] * volume;
}

#endif
