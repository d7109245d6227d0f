/* Sums over the grid that have the same bits in any order. Each term is cut into a coarse and a fine part,
 * each a whole multiple of a fixed power of two, small enough in sum that adding them never rounds. */
#ifndef RAPIDITY_PHYSICS_TOTALS_H
#define RAPIDITY_PHYSICS_TOTALS_H

#include "physics/cell.h"

enum { TOTAL_TRACER = COMPONENTS, TOTALS }; /* D, mx, my, E and D X */

/* Adding one of these and taking it away again rounds a term to that part's multiple. */
typedef struct {
    double coarse, fine;
} Sieve;

/* Parts of the same kind may be added in any order, also by atomics and over ranks. */
typedef struct {
    real coarse, fine;
} Sum;

/* `term` is a cell's value times `cell_volume`. */
INLINE Sum sum_add(Sum sum, Sieve sieve, real term) {
    const real coarse = (term + sieve.coarse) - sieve.coarse;
    sum.coarse = sum.coarse + coarse;
    sum.fine = sum.fine + (((term - coarse) + sieve.fine) - sieve.fine);
    return sum;
}

INLINE void sums_add(Sum sums[TOTALS], const Sieve sieve[TOTALS], Conserved U, real tracer, real volume) {
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        sums[c] = sum_add(sums[c], sieve[c], U.of[c] * volume);
    }
    sums[TOTAL_TRACER] = sum_add(sums[TOTAL_TRACER], sieve[TOTAL_TRACER], U.of[MASS] * volume * tracer);
}

#endif
