/* Sums over the grid that have the same bits in any order. Each term is cut into a coarse and a fine part,
 * each a whole multiple of a fixed power of two, small enough in sum that adding them never rounds. */
#ifndef RAPIDITY_PHYSICS_TOTALS_H
#define RAPIDITY_PHYSICS_TOTALS_H

#include "physics/geometry.h"

/* Over the cells: D, mx, my, E, D X, and how many were refilled and owe heat. Over the boundaries: the D and
 * E that came in during the step. */
enum {
    TOTAL_TRACER = COMPONENTS,
    TOTAL_VACUUM,
    TOTAL_OWING,
    CELL_TOTALS,
    ENTERED_D = CELL_TOTALS,
    ENTERED_E,
    TOTALS
};

/* What a step finds the largest value of, besides the wave speeds. */
enum { PEAK_FOUR_VELOCITY_SQUARED, PEAK_PRESSURE_LOST, PEAK_DRAIN, PEAK_ORIGIN_CROSSING, PEAKS };

/* These are 0 on Cartesian grids, and depend on where the cell lies. */
INLINE bool peak_is_curved(int k) {
    return k >= PEAK_DRAIN;
}

/* The pressure is known only to the rounding of E. Below this share of E it has under three digits. */
#define LEAST_PRESSURE_SHARE (1e3 * 0x1p-53)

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
INLINE real total_term(const Method *method, int k, Conserved U, real tracer, real volume) {
    if (k == TOTAL_VACUUM)
        return pick(equal(U.of[MASS], REAL(method->vacuum)), REAL(1.0), REAL(0.0));
    if (k == TOTAL_OWING)
        return pick(positive(thermal_invariant(U)), REAL(0.0), REAL(1.0));
    return k == TOTAL_TRACER ? U.of[MASS] * volume * tracer : U.of[k] * volume;
}

/* Cell (i, j)'s value for peak k. Peaks start from 0. */
INLINE real peak_term(const Method *method, int k, Cell cell, int64_t i, int64_t j) {
    if (k == PEAK_FOUR_VELOCITY_SQUARED)
        return cell_four_velocity_squared(cell);
    if (k == PEAK_DRAIN)
        return method->curved[0] ? cell_drain(method, cell.U, i, j) : REAL(0.0);
    if (k == PEAK_ORIGIN_CROSSING)
        return method->curved[0] ? origin_crossing(method, cell, i, j) : REAL(0.0);
    return FUSED(LEAST_PRESSURE_SHARE, cell.U.of[ENERGY], -cell.p);
}

#endif
