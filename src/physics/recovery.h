/* Primitive recovery: the pressure of an admissible conserved state. A lane stops changing once it has
 * converged, so its result does not depend on the other lanes. */
#ifndef RAPIDITY_PHYSICS_RECOVERY_H
#define RAPIDITY_PHYSICS_RECOVERY_H

#include "physics/cell.h"

enum { HALLEY_STEPS = 3, NEWTON_STEPS = 100 };

typedef struct {
    real p;
    mask open; /* lanes that have not converged */
} Pressure;

/* Whether a residual of the size of E^2 - m^2 is mere rounding. The pressure then stays as it is: else noise
 * in its last bit would stir the next cells, and run through uniform gas at three cells a stage. */
INLINE mask within_rounding(real residual, real E) {
    return at_most(magnitude(residual), 0x1p-50 * (E * E));
}

/* Halley's method for the ideal gas, on psi(p) = p ((k - 1) E + k p) - (E^2 - m^2) + D s with k = 1 / (gamma
 * - 1). A step comes in three parts, so that a caller can do other work during its root and its division. */
typedef struct {
    real m2, invariant, s2, s;
} HalleyRoot;

typedef struct {
    real psi, ratio, scale; /* the step is -psi ratio; `scale` is s^2 psi' */
} HalleyRatio;

INLINE HalleyRoot halley_root(Cell cell) {
    const real s2 = cell_rest_enthalpy_squared(cell);
    const HalleyRoot terms = {momentum_squared(cell.U), invariant_squared(cell.U), s2, root(s2)};
    return terms;
}

INLINE HalleyRatio halley_ratio(Gas gas, Cell cell, HalleyRoot terms) {
    const real D = cell.U.of[MASS], s = terms.s;
    const real linear = FUSED(gas.heat, cell.p, (gas.heat - 1) * cell.U.of[ENERGY]);
    const real psi = FUSED(D, s, FUSED(cell.p, linear, -terms.invariant));
    const real slope =
        FUSED(s, FUSED(gas.heat, cell.p, linear), D * cell_enthalpy_density(cell)); /* s psi' */
    const real second = FUSED(gas.heat * terms.s2, s, -0.5 * D * terms.m2);         /* s^3 psi'' / 2 */
    const real scale = slope * s;
    const HalleyRatio step = {psi, slope * terms.s2 / FUSED(slope, scale, -psi * second), scale};
    return step;
}

/* It converges cubically: after a step below 2^-17 rho h, only rounding is left. */
INLINE Pressure halley_apply(real E, Pressure from, HalleyRatio step) {
    const real p = FUSED(-step.psi, step.ratio, from.p);
    const mask open = unless(from.open, both(within_rounding(step.psi, E), positive(from.p)));
    const mask converged =
        both(at_most(magnitude(step.psi) * (E + from.p), 0x1p-17 * step.scale), positive(p));
    const Pressure to = {pick(open, p, from.p), unless(open, converged)};
    return to;
}

INLINE Pressure halley_step(Gas gas, Conserved U, Pressure from) {
    const Cell cell = {U, from.p};
    return halley_apply(U.of[ENERGY], from, halley_ratio(gas, cell, halley_root(cell)));
}

/* Newton's method for any gas, on f(p) = D (h - 1) - (s - D), which rises from f(0) < 0 to f(E) >= 0. A step
 * that leaves the bracket gives way to one that shrinks it. */
INLINE Pressure newton_pressure(Gas gas, Conserved U, Pressure from) {
    const real D = U.of[MASS], E = U.of[ENERGY];
    real low = REAL(0.0), high = E, p = smaller(from.p, E);
    for (int step = 0; step < NEWTON_STEPS && any_lane(from.open); step++) {
        const Cell cell = {U, p};
        const real z = cell_enthalpy_density(cell), s2 = cell_rest_enthalpy_squared(cell), s = root(s2);
        const Enthalpy enthalpy = gas_enthalpy(gas, p * z / (D * s));
        const real f = D * enthalpy.excess - FUSED(p, FUSED(2.0, E, p), thermal_invariant(U)) / (s + D);
        const mask exact = both(from.open, within_rounding(f * (s + D), E));
        from.p = pick(exact, p, from.p);
        from.open = unless(from.open, exact);
        const real slope =
            FUSED(enthalpy.slope, FUSED(z, s2, -p * momentum_squared(U)), -z * s2); /* s^3 f' */
        const real change = f * s * (s2 / slope);
        const real next = p - change;
        high = pick(positive(f), p, high);
        low = pick(positive(f), low, p);
        const mask small = both(at_most(magnitude(change) * z, 1e-8 * s2), positive(next));
        const mask converged = both(from.open, either(small, at_most(high - low, 1e-15 * high)));
        from.p = pick(converged, pick(small, next, p), from.p);
        from.open = unless(from.open, converged);
        const mask inside = both(below(low, next), below(next, high));
        p = any_lane(unless(from.open, inside)) ? pick(inside, next, larger(root(low * high), high / 16.0))
                                                : next;
    }
    return from;
}

/* Finishes what `taken` Halley steps from `guess` have left open. */
INLINE Pressure pressure_finish(Gas gas, Conserved U, real guess, Pressure pressure, int taken) {
    if (gas.law == GAS_IDEAL)
        for (int step = taken; step < HALLEY_STEPS && any_lane(pressure.open); step++)
            pressure = halley_step(gas, U, pressure);
    pressure.p = pick(pressure.open, guess, pressure.p);
    return newton_pressure(gas, U, pressure);
}

/* In the lanes `wanted`, from a positive guess, which the other lanes keep. Lanes left open have failed. */
INLINE Pressure pressure_recover(Gas gas, Conserved U, real guess, mask wanted) {
    const Pressure start = {guess, wanted};
    return pressure_finish(gas, U, guess, start, 0);
}

#endif
