/* One cell through one Runge-Kutta stage. */
#ifndef RAPIDITY_PHYSICS_UPDATE_H
#define RAPIDITY_PHYSICS_UPDATE_H

#include "physics/method.h"
#include "physics/recovery.h"

/* How far from the edge of the admissible states a high-order update must stay, as a share of E. */
#define FALLBACK_MARGIN 1e-14

/* What a cell loses along one axis, from the fluxes of its two faces. */
INLINE Conserved flux_difference(Conserved low, Conserved high) {
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        high.of[c] = high.of[c] - low.of[c];
    }
    return high;
}

/* The share of a cell in column i that the widening of its ring or shell takes in a stage: dt n vx / r.
 * Curved geometry is this source beside the Cartesian fluxes. It is smooth across the axis and zero at rest.
 */
INLINE real cell_dilution(const Method *method, const Stage *stage, Cell cell, real i) {
    return stage->dt * method->curvature * cell.U.of[MOMENTUM_X] /
           (cell_enthalpy_density(cell) * column_position(method, i));
}

/* The forward-Euler state of a cell in column i. `loss_y` is not read in 1D; neither loss is turned. */
INLINE Conserved cell_euler(const Method *method, const Stage *stage, Cell cell, real i, Conserved loss_x,
                            Conserved loss_y) {
    Conserved euler;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        euler.of[c] = cell.U.of[c] - (method->dimensions == 2 ? loss_x.of[c] + loss_y.of[c] : loss_x.of[c]);
    }
    if (method->curvature) {
        const real dilution = cell_dilution(method, stage, cell, i);
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            euler.of[c] =
                FUSED(-dilution, c == ENERGY ? cell_enthalpy_density(cell) : cell.U.of[c], euler.of[c]);
        }
    }
    return euler;
}

/* The stage's result. In this form the weights sum to exactly one, and a steady cell keeps its bits. */
INLINE Conserved stage_blend(const Stage *stage, Conserved start, Conserved euler) {
    if (stage->weight == 1)
        return euler;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        euler.of[c] = FUSED(stage->weight, euler.of[c] - start.of[c], start.of[c]);
    }
    return euler;
}

/* Whether a stage leaves a cell as it is. A change of momentum below 2^-70 E, far under the rounding of E, is
 * none: else such tails would spread through gas at rest and decay into slow subnormal numbers. */
INLINE mask cell_unchanged(Conserved now, Conserved next) {
    const real push = magnitude(next.of[MOMENTUM_X] - now.of[MOMENTUM_X]) +
                      magnitude(next.of[MOMENTUM_Y] - now.of[MOMENTUM_Y]);
    return both(both(equal(next.of[MASS], now.of[MASS]), equal(next.of[ENERGY], now.of[ENERGY])),
                at_most(push, 0x1p-70 * now.of[ENERGY]));
}

typedef struct {
    Conserved U;
    mask moved; /* and admissible: its pressure is to be recovered */
    mask bad;
} Blended;

/* `cell_advance` up to the recovery. */
INLINE Blended cell_blend(const Stage *stage, Conserved start, Conserved now, Conserved euler, real margin) {
    Conserved next = stage_blend(stage, start, euler);
    const mask still = cell_unchanged(now, next);
    mask admissible = conserved_admissible(euler, margin);
    if (stage->weight != 1)
        admissible = both(admissible, conserved_admissible(next, REAL(0.0)));
    next.of[MOMENTUM_X] = pick(still, now.of[MOMENTUM_X], next.of[MOMENTUM_X]);
    next.of[MOMENTUM_Y] = pick(still, now.of[MOMENTUM_Y], next.of[MOMENTUM_Y]);
    const Blended blended = {next, unless(admissible, still), opposite(either(admissible, still))};
    return blended;
}

typedef struct {
    Cell cell;
    mask bad; /* `cell` then holds nothing of use */
} Advanced;

/* The margin for a cell: none once it is marked, or if there is no fallback. */
INLINE double cell_margin(const Method *method, bool marked) {
    return method->fallback && !marked ? FALLBACK_MARGIN : 0;
}

/* From the step's start (not read in the first stage), the stage's input and its forward-Euler state. */
INLINE Advanced cell_advance(Gas gas, const Stage *stage, Conserved start, Cell now, Conserved euler,
                             real margin) {
    const Blended blended = cell_blend(stage, start, now.U, euler, margin);
    const Pressure pressure = pressure_recover(gas, blended.U, now.p, blended.moved);
    const Advanced advanced = {{blended.U, pressure.p}, either(blended.bad, pressure.open)};
    return advanced;
}

#endif
