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

/* The size of a residual of Q that is mere rounding. The pressure then stays as it is: else noise in its last
 * bit would stir the next cells, and run through uniform gas at three cells a stage. */
INLINE real residual_rounding(Conserved U) {
    return BY_PRECISION(0x1p-50, 0x1p-23) * (U.of[ENERGY] * total_energy(U));
}

/* Halley's method for the ideal gas, on psi(p) = p ((k - 1) E + k p) - Q + D (s - D) with k = 1 / (gamma -
 * 1). It takes N = (s + D) psi, in which nothing large cancels. A step comes in three parts, so that a caller
 * can do other work during its root and its division. */
typedef struct {
    real s2, s; /* in the cell's own units */
} HalleyRoot;

typedef struct {
    real change;
    mask exact, last; /* the residual is rounding; after this step it will be */
} HalleyStep;

INLINE HalleyRoot halley_root(Cell cell) {
    const real s2 = cell_rest_enthalpy_squared(cell_in_own_units(cell));
    const HalleyRoot terms = {s2, root(s2)};
    return terms;
}

/* It converges cubically: after a step below 2^-17 (tau + p) / W^2, or 2^-12 in single precision, only
 * rounding is left. */
INLINE HalleyStep halley_change(Gas gas, Cell given, HalleyRoot terms) {
    const Cell cell = cell_in_own_units(given);
    const scalar k = scalar_of(gas.heat);
    const real D = cell.U.of[MASS], s = terms.s, z = cell_enthalpy_density(cell);
    const real shrink = SINGLE ? REAL(1.0) : inverse_power(z), sum = shrink * (s + D); /* to five densities */
    const real linear = FUSED(k, cell.p, (k - 1) * total_energy(cell.U));
    const real N = FUSED(sum, FUSED(cell.p, linear, -thermal_invariant(cell.U)),
                         shrink * D * cell_thermal_enthalpy(cell));
    const real slope = FUSED(s, FUSED(k, cell.p, linear), D * z); /* s psi' */
    const real second =
        FUSED(k * terms.s2, s, -SCALAR(0.5) * D * momentum_squared(cell.U)); /* s^3 psi'' / 2 */
    const real scale = slope * s * sum;
    const HalleyStep step = {
        N * (slope * terms.s2 / (unit_of(total_energy(given.U)) * FUSED(slope, scale, -N * second))),
        at_most(magnitude(N), sum * residual_rounding(cell.U)),
        at_most(magnitude(N) * (z * z),
                BY_PRECISION(0x1p-17, 0x1p-12) * (cell.U.of[ENERGY] + cell.p) * scale)};
    return step;
}

INLINE Pressure halley_apply(Pressure from, HalleyStep step) {
    const real p = from.p - step.change;
    const mask open = unless(from.open, both(step.exact, positive(from.p)));
    const Pressure to = {pick(open, p, from.p), unless(open, both(step.last, positive(p)))};
    return to;
}

INLINE Pressure halley_step(Gas gas, Conserved U, Pressure from) {
    const Cell cell = {U, from.p};
    return halley_apply(from, halley_change(gas, cell, halley_root(cell)));
}

/* Newton's method for any gas, on f(p) = D (h - 1) - (s - D), which rises from f(0) < 0 to f(E) >= 0. A step
 * that leaves the bracket gives way to one that shrinks it. */
INLINE Pressure newton_pressure(Gas gas, Conserved U, Pressure from) {
    const real D = U.of[MASS], E = total_energy(U);
    real low = REAL(0.0), high = E, p = smaller(from.p, E);
    for (int step = 0; step < NEWTON_STEPS && any_lane(from.open); step++) {
        const Cell cell = {U, p};
        const real z = cell_enthalpy_density(cell), s2 = cell_rest_enthalpy_squared(cell), s = root(s2);
        const Enthalpy enthalpy = gas_enthalpy(gas, p * z / (D * s));
        const real f = D * enthalpy.excess - cell_thermal_enthalpy(cell) / (s + D);
        const mask exact = both(from.open, at_most(magnitude(f) * (s + D), residual_rounding(U)));
        from.p = pick(exact, p, from.p);
        from.open = unless(from.open, exact);
        const real slope =
            FUSED(enthalpy.slope, FUSED(z, s2, -p * momentum_squared(U)), -z * s2); /* s^3 f' */
        const real change = f * s * (s2 / slope);
        const real next = p - change;
        high = pick(positive(f), p, high);
        low = pick(positive(f), low, p);
        const mask small =
            both(at_most(magnitude(change) * (z * z), BY_PRECISION(1e-8, 1e-6) * (U.of[ENERGY] + p) * s2),
                 positive(next));
        const mask converged =
            both(from.open, either(small, at_most(high - low, BY_PRECISION(1e-15, 0x1p-21) * high)));
        from.p = pick(converged, pick(small, next, p), from.p);
        from.open = unless(from.open, converged);
        const mask inside = both(below(low, next), below(next, high));
        p = any_lane(unless(from.open, inside)) ? pick(inside, next, larger(root(low * high), high / 16))
                                                : next;
    }
    return from;
}

/* Finishes what `taken` Halley steps from `guess` have left open. */
INLINE Pressure pressure_finish(Gas gas, Conserved U, real guess, Pressure pressure, int taken) {
    if (gas.law == GAS_IDEAL)
        for (int step = taken; step < HALLEY_STEPS && any_lane(pressure.open); step++)
            pressure = halley_step(gas, U, pressure);
    if (!any_lane(pressure.open))
        return pressure;
    const real unit = unit_of(total_energy(U));
    const Cell given = {U, guess}, cell = cell_scaled(given, unit);
    const Pressure from = {cell.p, pressure.open}, found = newton_pressure(gas, cell.U, from);
    const Pressure finished = {pick(pressure.open, found.p / unit, pressure.p), found.open};
    return finished;
}

/* In the lanes `wanted`, from a positive guess, which the other lanes keep. Lanes left open have failed. */
INLINE Pressure pressure_recover(Gas gas, Conserved U, real guess, mask wanted) {
    const Pressure start = {guess, wanted};
    return pressure_finish(gas, U, guess, start, 0);
}

#endif
