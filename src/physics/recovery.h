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

/* The size of a residual of Q that is mere rounding. The guess then stays as it is: else noise in its last
 * bit would stir the next cells, and run through uniform gas at three cells a stage. */
INLINE real residual_rounding(Conserved U) {
    return BY_PRECISION(0x1p-50, 0x1p-23) * (U.of[ENERGY] * total_energy(U));
}

/* Other gases have only Newton's method. */
INLINE bool has_halley_steps(Gas gas) {
    return gas.law == GAS_IDEAL || gas.law == GAS_TAUB_MATHEWS;
}

/* A step of Halley's method comes in three parts, so that a caller can do other work during its root and its
 * division. Only the ideal gas needs the first. */
typedef struct {
    real m2, Q, thermal, s2, s; /* in the cell's own units; `thermal` is s^2 - D^2 */
} HalleyRoot;

typedef struct {
    real N, ratio;    /* the step is -N ratio */
    mask exact, last; /* the residual is rounding; after this step it will be */
} HalleyStep;

INLINE HalleyRoot halley_root(Gas gas, Cell cell) {
    cell = cell_in_own_units(cell);
    const real zero = REAL(0.0), s2 = cell_rest_enthalpy_squared(cell);
    const HalleyRoot terms = {momentum_squared(cell.U), thermal_invariant(cell.U),
                              cell_thermal_enthalpy(cell), s2, gas.law == GAS_IDEAL ? root(s2) : zero};
    return terms;
}

/* On psi(p) = p ((k - 1) E + k p) - Q + D (s - D) with k = 1 / (gamma - 1). It takes N = (s + D) psi, in
 * which nothing large cancels. After a step below 2^-17 (tau + p) / W^2, or 2^-12 in single precision, only
 * rounding is left. */
INLINE HalleyStep halley_ideal(Gas gas, Cell given, HalleyRoot terms) {
    const Cell cell = cell_in_own_units(given);
    const scalar k = scalar_of(gas.heat);
    const real D = cell.U.of[MASS], s = terms.s, z = cell_enthalpy_density(cell);
    const real shrink = SINGLE ? REAL(1.0) : inverse_power(z), sum = shrink * (s + D); /* to five densities */
    const real linear = FUSED(k, cell.p, (k - 1) * total_energy(cell.U));
    const real N = FUSED(sum, FUSED(cell.p, linear, -terms.Q), shrink * D * terms.thermal);
    const real slope = FUSED(s, FUSED(k, cell.p, linear), D * z);            /* s psi' */
    const real second = FUSED(k * terms.s2, s, -SCALAR(0.5) * D * terms.m2); /* s^3 psi'' / 2 */
    const real scale = slope * s * sum;
    const HalleyStep step = {
        N, slope * terms.s2 / (unit_of(total_energy(given.U)) * FUSED(slope, scale, -N * second)),
        at_most(magnitude(N), sum * residual_rounding(cell.U)),
        at_most(magnitude(N) * (z * z),
                BY_PRECISION(0x1p-17, 0x1p-12) * (cell.U.of[ENERGY] + cell.p) * scale)};
    return step;
}

/* The gas of Taub and Mathews has (h - theta) (h - 4 theta) = 1, and so needs no root. With M = E^2 - m^2,
 *
 *     N(p) = 3 E p^3 + (2 E^2 + 3 M + D^2) p^2 + E (M + 2 D^2) p - M Q,
 *
 * which has one positive zero. With the third derivative the step is of fourth order: after one below
 * 2^-14 tau M / E^2, or 2^-9 in single precision, only rounding is left. */
INLINE HalleyStep halley_taub_mathews(Cell given) {
    const real unit = inverse_power(total_energy(given.U));
    const Cell cell = cell_scaled(given, unit);
    const real p = cell.p, E = total_energy(cell.U), Q = thermal_invariant(cell.U), E2 = E * E,
               D2 = cell.U.of[MASS] * cell.U.of[MASS], M = Q + D2;
    const real cubic = 3 * E * p, square = cubic + FUSED(2, E2, FUSED(3, M, D2)),
               linear = FUSED(square, p, E * FUSED(2, D2, M));
    const real N = FUSED(linear, p, -M * Q), slope = FUSED(square + cubic, p, linear),
               bent = N * FUSED(2, cubic, square); /* N N'' / 2 */
    const real halley = FUSED(slope, slope, -bent);
    const HalleyStep step = {
        N, halley / (unit * FUSED(slope, halley - bent, N * N * (3 * E))),
        at_most(magnitude(N), M * residual_rounding(cell.U)),
        at_most(magnitude(N) * E2, BY_PRECISION(0x1p-14, 0x1p-9) * (cell.U.of[ENERGY] * M) * slope)};
    return step;
}

INLINE HalleyStep halley_change(Gas gas, Cell cell, HalleyRoot terms) {
    return gas.law == GAS_IDEAL ? halley_ideal(gas, cell, terms) : halley_taub_mathews(cell);
}

INLINE Pressure halley_apply(Pressure from, HalleyStep step) {
    const real p = FUSED(-step.N, step.ratio, from.p);
    const mask open = unless(from.open, both(step.exact, positive(from.p)));
    const Pressure to = {pick(open, p, from.p), unless(open, both(step.last, positive(p)))};
    return to;
}

INLINE Pressure halley_step(Gas gas, Conserved U, Pressure from) {
    const Cell cell = {U, from.p};
    return halley_apply(from, halley_change(gas, cell, halley_root(gas, cell)));
}

/* Newton's method for any gas, on f(p) = D (h - 1) - (s - D), which rises from f(0) < 0 to f(E) >= 0. A step
 * that leaves the bracket gives way to one that shrinks it. A step comes in parts, like Halley's, and all
 * is in the cell's own units. */
typedef struct {
    Cell cell; /* its pressure is the one to try next; in lanes that have converged, the result */
    real low, high;
    mask open;
} Bracket;

typedef struct {
    real s2, s, theta;
} NewtonRoot;

/* Halley's steps may have left a pressure that is of no use. */
INLINE void newton_start(Bracket *bracket, Cell guess, mask open) {
    bracket->cell = cell_in_own_units(guess);
    bracket->low = REAL(0.0);
    bracket->high = total_energy(bracket->cell.U);
    bracket->cell.p = pick(positive(bracket->cell.p), smaller(bracket->cell.p, bracket->high), bracket->high);
    bracket->open = open;
}

INLINE NewtonRoot newton_root(Cell cell) {
    const real s2 = cell_rest_enthalpy_squared(cell), s = root(s2);
    const NewtonRoot terms = {s2, s, cell.p * cell_enthalpy_density(cell) / (cell.U.of[MASS] * s)};
    return terms;
}

/* `enthalpy` is that at `terms.theta`. */
INLINE void newton_step(Bracket *bracket, NewtonRoot terms, Enthalpy enthalpy) {
    const Cell cell = bracket->cell;
    const real D = cell.U.of[MASS], p = cell.p, z = cell_enthalpy_density(cell), s2 = terms.s2,
               sum = terms.s + D;
    const real N = D * enthalpy.excess * sum - cell_thermal_enthalpy(cell); /* (s + D) f */
    const real slope =
        FUSED(enthalpy.slope, FUSED(z, s2, -p * momentum_squared(cell.U)), -z * s2); /* s^3 f' */
    const real shrink = SINGLE ? REAL(1.0) : inverse_power(z);                       /* to three densities */
    const real change = N * ((shrink * terms.s) * s2 / ((shrink * sum) * slope)), next = p - change;
    const real low = pick(positive(N), bracket->low, p), high = pick(positive(N), p, bracket->high);
    const mask inexact = unless(bracket->open, at_most(magnitude(N), residual_rounding(cell.U)));
    const mask small =
        both(at_most(magnitude(change) * (z * z), BY_PRECISION(1e-8, 1e-6) * (cell.U.of[ENERGY] + p) * s2),
             positive(next));
    const mask open =
        unless(inexact, either(small, at_most(high - low, BY_PRECISION(1e-15, 0x1p-21) * high)));
    bracket->low = low, bracket->high = high, bracket->open = open;
    bracket->cell.p = pick(either(open, both(inexact, small)), next, p);
    const mask outside = unless(open, both(below(low, next), below(next, high)));
    if (any_lane(outside))
        bracket->cell.p = pick(outside, larger(root(low * high), high / 16), bracket->cell.p);
}

/* The pressure of a bracket for the state U, in the run's units. */
INLINE real newton_result(Conserved U, const Bracket *bracket) {
    return bracket->cell.p / unit_of(total_energy(U));
}

/* In the lanes `wanted`, from a positive guess not far above tau, which the other lanes keep. Lanes left open
 * have failed. */
INLINE Pressure pressure_recover(Gas gas, Conserved U, real guess, mask wanted) {
    Pressure pressure = {guess, wanted};
    if (has_halley_steps(gas)) {
        ROLLED for (int step = 0; step < HALLEY_STEPS && any_lane(pressure.open); step++) {
            pressure = halley_step(gas, U, pressure);
        }
    }
    if (!any_lane(pressure.open))
        return pressure;
    const Cell given = {U, pressure.p};
    Bracket bracket;
    newton_start(&bracket, given, pressure.open);
    for (int step = 0; step < NEWTON_STEPS && any_lane(bracket.open); step++) {
        const NewtonRoot terms = newton_root(bracket.cell);
        newton_step(&bracket, terms, gas_enthalpy(gas, terms.theta));
    }
    const Pressure found = {pick(pressure.open, newton_result(U, &bracket), pressure.p), bracket.open};
    return found;
}

#endif
