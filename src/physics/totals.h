/* Sums over the grid that have the same bits in any order. Each term is cut into a coarse and a fine part,
 * each a whole multiple of a fixed power of two, small enough in sum that adding them never rounds. They are
 * doubles in either precision. */
#ifndef RAPIDITY_PHYSICS_TOTALS_H
#define RAPIDITY_PHYSICS_TOTALS_H

#include "physics/geometry.h"
#include "physics/sources.h"

enum {
    /* Over the cells' volumes: the components, and these. */
    TOTAL_TRACER = MOST_COMPONENTS, /* D X */
    TOTAL_UNTRUSTED,                /* in single precision, the tau of cells under TRUSTED_HEAT_SHARE */
    CELL_SUMS,
    /* Counts of cells. */
    TOTAL_VACUUM = CELL_SUMS,
    TOTAL_OWING,
    CELL_TOTALS,
    /* What came in through the boundaries during the step, and the work of gravity. */
    ENTERED_D = CELL_TOTALS,
    ENTERED_TAU,
    TOTALS
};

/* What a step finds the largest value of, besides the wave speeds. PEAK_BEYOND_PRECISION is positive where a
 * double has lost the pressure, or a float is about to overflow. */
enum { PEAK_FOUR_VELOCITY_SQUARED, PEAK_BEYOND_PRECISION, PEAK_DRAIN, PEAK_ORIGIN_CROSSING, PEAKS };

/* These are 0 on Cartesian grids, and depend on where the cell lies. */
INLINE bool peak_is_curved(int k) {
    return k >= PEAK_DRAIN;
}

/* A double's pressure has under three digits below this share of tau. */
#define LEAST_PRESSURE_SHARE (1e3 * 0x1p-53)
/* Heat shares (cell.h) at which a float's pressure is good to a few percent, and at which it is lost. */
#define TRUSTED_HEAT_SHARE 0x1p-14
#define LEAST_HEAT_SHARE 0x1p-19
/* In the unit of density. The square of a float overflows from 16 times this on. */
#define LARGEST_SINGLE_ENERGY 0x1p60

/* The two bins of a reproducible sum. Adding one of these and taking it away again rounds a term to that
 * part's multiple. */
typedef struct {
    double coarse, fine;
} SumBins;

/* Parts of the same kind may be added in any order, also by atomics and over ranks. */
typedef struct {
    wide coarse, fine;
} Sum;

INLINE Sum sum_add(Sum sum, SumBins bins, wide term) {
    const wide coarse = (term + bins.coarse) - bins.coarse;
    sum.coarse = sum.coarse + coarse;
    sum.fine = sum.fine + (((term - coarse) + bins.fine) - bins.fine);
    return sum;
}

/* Whether a float keeps a cell's pressure as it does at a heat share above `least`. The schemes that
 * reconstruct component by component do so for E, and lose its rounding rather than tau's. */
INLINE mask heat_is_kept(const Method *method, Conserved U, real least) {
    const bool by_energy = method->scheme == SCHEME_COMP || method->scheme == SCHEME_H1;
    return heat_share_above(U, by_energy ? least * total_energy(U) / U.of[ENERGY] : least);
}

/* What a unit of a cell's volume adds to total k, which is one of the CELL_SUMS. */
INLINE real total_density(const Method *method, int k, Conserved U, real tracer) {
    if (k == TOTAL_UNTRUSTED)
        return SINGLE ? pick(heat_is_kept(method, U, REAL(TRUSTED_HEAT_SHARE)), REAL(0.0), U.of[ENERGY])
                      : REAL(0.0);
    return k == TOTAL_TRACER ? U.of[MASS] * tracer : k < COMPONENTS ? U.of[k] : REAL(0.0);
}

#ifndef REAL_BYTES
/* What gravity's work on a cell in a stage adds to ENTERED_TAU. */
INLINE double gravity_entered(const Method *method, int stage, Index at) {
    return step_sum(stage == 0, stage == 1, stage == 2) * cell_volume(method, at) *
           widened(*source_at(&method->gravity, GRAVITY_WORK, at));
}
#endif

/* Whether a cell is one of those that total k counts. */
INLINE mask total_counts(const Method *method, int k, Conserved U) {
    return k == TOTAL_VACUUM ? equal(U.of[MASS], REAL(scalar_of(method->vacuum)))
                             : opposite(positive(thermal_invariant(U)));
}

/* A cell's value for peak k. Peaks start from 0. */
INLINE real peak_term(const Method *method, int k, Cell cell, Index at) {
    if (k == PEAK_FOUR_VELOCITY_SQUARED)
        return cell_four_velocity_squared(cell);
    if (k == PEAK_BEYOND_PRECISION)
        return SINGLE ? total_energy(cell.U) - REAL(LARGEST_SINGLE_ENERGY)
                      : FUSED(SCALAR(LEAST_PRESSURE_SHARE), cell.U.of[ENERGY], -cell.p);
    if (!axis_is_curved(method, 0))
        return REAL(0.0);
    return k == PEAK_DRAIN ? cell_drain(method, cell.U, at) : origin_crossing(method, cell, at);
}

#endif
