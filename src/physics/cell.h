/* The state of one cell, and what follows from it alone: primitive values, flux and wave speeds.
 *
 * One routine serves both directions: it works along x, and a cell is turned to face the other way. Sums of
 * an x and a y term are never fused, so that a transposed problem gives the transposed bits. */
#ifndef RAPIDITY_PHYSICS_CELL_H
#define RAPIDITY_PHYSICS_CELL_H

#include "physics/eos.h"

enum { MASS, MOMENTUM_X, MOMENTUM_Y, ENERGY, COMPONENTS };

/* (D, mx, my, E) = (rho W, rho h W^2 vx, rho h W^2 vy, rho h W^2 - p); also their fluxes and changes. */
typedef struct {
    real of[COMPONENTS];
} Conserved;

/* With the pressure, all else is explicit. */
typedef struct {
    Conserved U;
    real p;
} Cell;

typedef struct {
    real rho, vx, vy, p;
} Primitive;

/* Swaps x and y if `axis` is 1. Its own inverse. */
INLINE Conserved conserved_turn(Conserved U, int axis) {
    const Conserved turned = {{U.of[MASS], U.of[MOMENTUM_Y], U.of[MOMENTUM_X], U.of[ENERGY]}};
    return axis ? turned : U;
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
    return U.of[MOMENTUM_X] * U.of[MOMENTUM_X] + U.of[MOMENTUM_Y] * U.of[MOMENTUM_Y];
}

/* E^2 - m^2 */
INLINE real invariant_squared(Conserved U) {
    return FUSED(U.of[ENERGY], U.of[ENERGY], -momentum_squared(U));
}

/* E^2 - m^2 - D^2, which vanishes with the temperature. */
INLINE real thermal_invariant(Conserved U) {
    return FUSED(-U.of[MASS], U.of[MASS], invariant_squared(U));
}

/* D > 0 and E - sqrt(D^2 + m^2) > margin E, to first order in the margin. False for NaN and infinity. */
INLINE mask conserved_admissible(Conserved U, real margin) {
    const real E = U.of[ENERGY];
    return both(positive(smaller(U.of[MASS], E)), below((margin + margin) * E * E, thermal_invariant(U)));
}

/* The enthalpy density in the lab frame: z = E + p = rho h W^2. */
INLINE real cell_enthalpy_density(Cell cell) {
    return cell.U.of[ENERGY] + cell.p;
}

/* s^2 = z^2 - m^2 = (z / W)^2 = (D h)^2 */
INLINE real cell_rest_enthalpy_squared(Cell cell) {
    return FUSED(cell.p, FUSED(2.0, cell.U.of[ENERGY], cell.p), invariant_squared(cell.U));
}

/* 1 / z: a momentum times this is a velocity. */
INLINE real cell_per_enthalpy(Cell cell) {
    return 1.0 / cell_enthalpy_density(cell);
}

INLINE Primitive cell_primitive(Cell cell) {
    const real per_z = cell_per_enthalpy(cell);
    const Primitive primitive = {cell.U.of[MASS] * root(cell_rest_enthalpy_squared(cell)) * per_z,
                                 cell.U.of[MOMENTUM_X] * per_z, cell.U.of[MOMENTUM_Y] * per_z, cell.p};
    return primitive;
}

/* From the four-velocity (ux, uy) = W (vx, vy). */
INLINE Cell cell_make(Gas gas, real rho, real ux, real uy, real p) {
    const real lorentz_squared = 1.0 + (ux * ux + uy * uy);
    const real lorentz = root(lorentz_squared);
    const real density = FUSED(rho, gas_enthalpy(gas, p / rho).excess, rho);
    const Cell cell = {{{rho * lorentz, density * lorentz * ux, density * lorentz * uy,
                         FUSED(density, lorentz_squared, -p)}},
                       p};
    return cell;
}

/* Along x. */
INLINE Conserved cell_flux(Cell cell, real per_z) {
    const real m = cell.U.of[MOMENTUM_X];
    const real u = m * per_z;
    const Conserved flux = {{cell.U.of[MASS] * u, FUSED(m, u, cell.p), cell.U.of[MOMENTUM_Y] * u, m}};
    return flux;
}

/* W^2 - 1 */
INLINE real cell_four_velocity_squared(Cell cell) {
    return momentum_squared(cell.U) / cell_rest_enthalpy_squared(cell);
}

INLINE real cell_sound_speed_squared(Gas gas, Cell cell) {
    const real pz = cell.p * cell_enthalpy_density(cell), s2 = cell_rest_enthalpy_squared(cell);
    if (gas.law == GAS_IDEAL)
        return smaller(gas.gamma * pz / s2, REAL(1.0));
    const real theta = pz / (cell.U.of[MASS] * root(s2));
    return sound_speed_squared(gas_enthalpy(gas, theta), theta);
}

/* The fastest wave along x: (|u| + a) / (1 + |u| a), with a^2 = c^2 / (1 + W^2 v^2 (1 - c^2)). */
INLINE real cell_speed(Gas gas, Cell cell) {
    const real c2 = cell_sound_speed_squared(gas, cell), s2 = cell_rest_enthalpy_squared(cell);
    const real z = cell_enthalpy_density(cell), m = magnitude(cell.U.of[MOMENTUM_X]),
               across = cell.U.of[MOMENTUM_Y];
    const real over = c2 * s2;
    const real under = root(over * FUSED(across * across, 1.0 - c2, s2)); /* a = over / under */
    return FUSED(m, under, z * over) / FUSED(z, under, m * over);
}

#endif
