/* The pressure of an admissible conserved state. A lane stops changing once it has converged, so its result
 * does not depend on the other lanes. */
#ifndef RAPIDITY_PHYSICS_RECOVERY_H
#define RAPIDITY_PHYSICS_RECOVERY_H

#include "physics/cell.h"

enum { HALLEY_STEPS = 3, NEWTON_STEPS = 100 };

typedef struct {
    real p;
    mask open; /* lanes that have not converged */
} Pressure;

/* One step of Halley's method for the ideal gas, on psi(p) = p ((k - 1) E + k p) - (E^2 - m^2) + D s with
 * k = 1 / (gamma - 1). It converges cubically: after a step below 2^-17 rho h, only rounding is left. */
INLINE Pressure halley_step(Gas gas, Conserved U, Pressure from) {
    const Cell cell = {U, from.p};
    const real D = U.of[MASS], z = cell_inertia(cell), s2 = cell_rest_inertia_squared(cell), s = root(s2);
    const real linear = FUSED(gas.heat, from.p, (gas.heat - 1) * U.of[ENERGY]);
    const real psi = FUSED(D, s, FUSED(from.p, linear, -invariant_squared(U)));
    const real slope = FUSED(s, FUSED(gas.heat, from.p, linear), D * z);       /* s psi' */
    const real bend = FUSED(gas.heat * s2, s, -0.5 * D * momentum_squared(U)); /* s^3 psi'' / 2 */
    const real scale = slope * s;
    const real p = from.p - psi * (slope * s2 / FUSED(slope, scale, -psi * bend));
    const mask converged = both(at_most(magnitude(psi) * z, 0x1p-17 * scale), positive(p));
    const Pressure to = {pick(from.open, p, from.p), unless(from.open, converged)};
    return to;
}

/* Newton's method for any gas, on f(p) = D (h - 1) - (s - D), which rises from f(0) < 0 to f(E) >= 0. A step
 * that leaves the bracket gives way to one that shrinks it. */
INLINE Pressure newton_pressure(Gas gas, Conserved U, Pressure from) {
    const real D = U.of[MASS], E = U.of[ENERGY];
    real low = REAL(0.0), high = E, p = smaller(from.p, E);
    for (int step = 0; step < NEWTON_STEPS && any_lane(from.open); step++) {
        const Cell cell = {U, p};
        const real z = cell_inertia(cell), s2 = cell_rest_inertia_squared(cell), s = root(s2);
        const Enthalpy enthalpy = gas_enthalpy(gas, p * z / (D * s));
        const real f = D * enthalpy.excess - FUSED(p, FUSED(2.0, E, p), warmth(U)) / (s + D);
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
