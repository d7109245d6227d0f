/* The state of one cell, and what follows from it alone: primitive values, flux and wave speeds.
 *
 * One routine serves all directions: it works along x, and a cell is turned to face another way. Sums over
 * directions are those of axes.h. */
#ifndef RAPIDITY_PHYSICS_CELL_H
#define RAPIDITY_PHYSICS_CELL_H

#include "physics/axes.h"
#include "physics/eos.h"

enum { MASS, ENERGY, MOMENTUM_X, MOMENTUM_Y, MOMENTUM_Z, MOST_COMPONENTS };
enum { COMPONENTS = MOMENTUM_X + MOMENTA };

/* (D, tau, m) = (rho W, E - D, rho h W^2 v), with E = rho h W^2 - p; also their fluxes
 * and changes. The rest mass is left out of the energy, or slow, cold gas would be lost in its rounding. */
typedef struct {
    real of[COMPONENTS];
} Conserved;

/* With the pressure, all else is explicit. */
typedef struct {
    Conserved U;
    real p;
} Cell;

typedef struct {
    real rho, v[MOMENTA], p;
} Primitive;

/* A turn swaps x with the axis, and is its own inverse. */
INLINE int component_turned(int c, int axis) {
    return c == MOMENTUM_X ? MOMENTUM_X + axis : c == MOMENTUM_X + axis ? (int)MOMENTUM_X : c;
}

INLINE Conserved conserved_turn(Conserved U, int axis) {
    const real mx = U.of[MOMENTUM_X];
    UNROLLED for (int k = 1; k < MOMENTA; k++) {
        if (axis == k) {
            U.of[MOMENTUM_X] = U.of[MOMENTUM_X + k];
            U.of[MOMENTUM_X + k] = mx;
        }
    }
    return U;
}

INLINE Conserved conserved_pick(mask which, Conserved if_true, Conserved if_false) {
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        if_false.of[c] = pick(which, if_true.of[c], if_false.of[c]);
    }
    return if_false;
}

INLINE Cell cell_turn(Cell cell, int axis) {
    cell.U = conserved_turn(cell.U, axis);
    return cell;
}

INLINE real momentum_squared(Conserved U) {
    return length_squared(U.of + MOMENTUM_X);
}

/* E */
INLINE real total_energy(Conserved U) {
    return U.of[MASS] + U.of[ENERGY];
}

/* Q = E^2 - m^2 - D^2, which vanishes with the temperature. */
INLINE real thermal_invariant(Conserved U) {
    const real tau = U.of[ENERGY];
    return FUSED(U.of[MASS] + U.of[MASS], tau, FUSED(tau, tau, -momentum_squared(U)));
}

/* Whether the heat share H = Q / (2 tau E) is above `least`. The pressure is known to the rounding over H.
 * False for NaN and infinity. */
INLINE mask heat_share_above(Conserved U, real least) {
    return below((least + least) * U.of[ENERGY] * total_energy(U), thermal_invariant(U));
}

INLINE mask conserved_admissible(Conserved U, real margin) {
    return both(positive(smaller(U.of[MASS], U.of[ENERGY])), heat_share_above(U, margin));
}

INLINE Cell cell_scaled(Cell cell, real factor) {
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        cell.U.of[c] = factor * cell.U.of[c];
    }
    cell.p = factor * cell.p;
    return cell;
}

/* In units in which products of many densities neither overflow nor vanish. */
INLINE Cell cell_in_own_units(Cell cell) {
    return cell_scaled(cell, unit_of(total_energy(cell.U)));
}

/* The enthalpy density in the lab frame: z = E + p = rho h W^2. */
INLINE real cell_enthalpy_density(Cell cell) {
    return total_energy(cell.U) + cell.p;
}

/* s^2 - D^2 */
INLINE real cell_thermal_enthalpy(Cell cell) {
    return FUSED(cell.p, FUSED(2, total_energy(cell.U), cell.p), thermal_invariant(cell.U));
}

/* s^2 = z^2 - m^2 = (z / W)^2 = (D h)^2 */
INLINE real cell_rest_enthalpy_squared(Cell cell) {
    return FUSED(cell.U.of[MASS], cell.U.of[MASS], cell_thermal_enthalpy(cell));
}

/* 1 / z: a momentum times this is a velocity. */
INLINE real cell_per_enthalpy(Cell cell) {
    return 1 / cell_enthalpy_density(cell);
}

INLINE Primitive cell_primitive(Cell cell) {
    const real per_z = cell_per_enthalpy(cell);
    Primitive primitive;
    primitive.rho = cell.U.of[MASS] * root(cell_rest_enthalpy_squared(cell)) * per_z;
    UNROLLED for (int k = 0; k < MOMENTA; k++) {
        primitive.v[k] = cell.U.of[MOMENTUM_X + k] * per_z;
    }
    primitive.p = cell.p;
    return primitive;
}

/* From the four-velocity u = W v. */
INLINE Cell cell_make(Gas gas, real rho, const real u[MOMENTA], real p) {
    const real u2 = length_squared(u), lorentz = root(1 + u2), D = rho * lorentz;
    const real heat = rho * gas_enthalpy(gas, p / rho).excess, inertia = (rho + heat) * lorentz;
    Cell cell = {{{D, FUSED(D, u2 / (lorentz + 1), FUSED(heat, 1 + u2, -p))}}, p};
    UNROLLED for (int k = 0; k < MOMENTA; k++) {
        cell.U.of[MOMENTUM_X + k] = inertia * u[k];
    }
    return cell;
}

/* Along x, for the velocity u. */
INLINE Conserved flux_at_velocity(Cell cell, real u) {
    const real *U = cell.U.of;
    Conserved flux = {{U[MASS] * u, (U[ENERGY] + cell.p) * u, FUSED(U[MOMENTUM_X], u, cell.p)}};
    UNROLLED for (int c = MOMENTUM_Y; c < COMPONENTS; c++) {
        flux.of[c] = U[c] * u;
    }
    return flux;
}

INLINE Conserved cell_flux(Cell cell, real per_z) {
    return flux_at_velocity(cell, cell.U.of[MOMENTUM_X] * per_z);
}

/* W^2 - 1 */
INLINE real cell_four_velocity_squared(Cell cell) {
    return quotient(momentum_squared(cell.U), cell_rest_enthalpy_squared(cell));
}

/* c^2. With eta = p / (rho h) it is gamma eta in the ideal gas, and eta (5 - 8 eta) / (3 - 3 eta) in that of
 * Taub and Mathews. A cell that owes heat may have a larger eta than any gas. */
INLINE Fraction cell_sound(Gas gas, Cell cell) {
    const real s2 = cell_rest_enthalpy_squared(cell), z = cell_enthalpy_density(cell);
    const real unit = inverse_power(s2), one = unit * s2, eta = unit * cell.p * z;
    Fraction c2 = {smaller(scalar_of(gas.gamma) * eta, one), one};
    if (gas.law == GAS_TAUB_MATHEWS) {
        const real held = smaller(eta, SCALAR(0.25) * one);
        c2.over = held * FUSED(-8, held, 5 * one);
        c2.under = 3 * one * (one - held);
    } else if (gas.law != GAS_IDEAL) {
        const real theta = eta / (unit * cell.U.of[MASS] * root(s2));
        c2 = enthalpy_sound(gas_enthalpy(gas, theta), theta);
    }
    return c2;
}

INLINE real cell_sound_speed_squared(Gas gas, Cell cell) {
    const Fraction c2 = cell_sound(gas, cell);
    return c2.over / c2.under;
}

/* The speed a of sound along x, against the gas: a^2 = c^2 / (1 + W^2 v^2 (1 - c^2)), with v across x. */
typedef struct {
    real over, under, mean; /* a = over / mean = mean / under */
    real resting;           /* c^2 = over / resting */
} SoundAlong;

INLINE SoundAlong cell_sound_along(Gas gas, Cell cell) {
    const Fraction c2 = cell_sound(gas, cell);
    const real s2 = cell_rest_enthalpy_squared(cell), unit = inverse_power(s2),
               *across = cell.U.of + MOMENTUM_Y;
    const real over = c2.over * (unit * s2), resting = c2.under * (unit * s2);
    const real under = FUSED(unit * across_dot(across, across), c2.under - c2.over, resting);
    const SoundAlong sound = {over, under, root(over * under), resting};
    return sound;
}

/* The fastest wave along x: (|u| + a) / (1 + |u| a). */
INLINE real cell_speed(Gas gas, Cell cell) {
    cell = cell_in_own_units(cell);
    const SoundAlong a = cell_sound_along(gas, cell);
    const real z = cell_enthalpy_density(cell), m = magnitude(cell.U.of[MOMENTUM_X]);
    return FUSED(m, a.mean, z * a.over) / FUSED(z, a.mean, m * a.over);
}

#endif
