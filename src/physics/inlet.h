/* The flux through a boundary face between a prescribed state and a very different first cell.
 *
 * Split fluxes would diffuse the dense gas out through a light beam's inlet. This is an HLLC flux whose outer
 * waves move at the speeds of shocks into the two states, which keeps the contact, and the momentum flux that
 * drives it, right. For scalars only. */
#ifndef RAPIDITY_PHYSICS_INLET_H
#define RAPIDITY_PHYSICS_INLET_H

#include "physics/cell.h"

/* The largest relative difference of two cells, from 0 to 1. The pressure is weighed against the whole flux
 * of momentum, since in cold, fast gas it is mostly truncation error. */
INLINE scalar cell_contrast(Cell a, Cell b) {
    const scalar E[2] = {total_energy(a.U), total_energy(b.U)};
    const scalar ram = momentum_squared(a.U) / E[0] + momentum_squared(b.U) / E[1];
    scalar most = larger(magnitude(a.p - b.p) / (a.p + b.p + ram), magnitude(E[0] - E[1]) / (E[0] + E[1]));
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        if (c == ENERGY)
            continue;
        const scalar scale = c == MASS ? a.U.of[MASS] + b.U.of[MASS] : E[0] + E[1];
        most = larger(magnitude(a.U.of[c] - b.U.of[c]) / scale, most);
    }
    return most;
}

/* Whether the first cell jumps away from the two ghost cells, by more than a hundredth and by far more than
 * those differ. A smooth inflow, however steep, keeps the scheme's own flux and its order. */
INLINE bool inlet_has_jump(Cell outer, Cell ghost, Cell first) {
    return cell_contrast(ghost, first) > 4 * cell_contrast(outer, ghost) + SCALAR(0.01);
}

/* One side of the Riemann problem: `sign` is -1 on the left and 1 on the right. */
typedef struct {
    Cell cell;
    scalar sign, u, theta;
    scalar sound; /* the squared four-velocity of sound along x, against the gas */
} InletSide;

INLINE InletSide inlet_side(Gas gas, Cell cell, scalar sign) {
    const Primitive state = cell_primitive(cell);
    const scalar c2 = cell_sound_speed_squared(gas, cell), *across = cell.U.of + MOMENTUM_Y;
    const InletSide side = {
        cell, sign, state.v[0], state.p / state.rho,
        c2 / ((1 - c2) * (1 + across_dot(across, across) / cell_rest_enthalpy_squared(cell)))};
    return side;
}

/* The pressure over the thermal energy density, which is gamma - 1 for the ideal gas. */
INLINE scalar pressure_share(Gas gas, scalar theta) {
    return theta / (gas_enthalpy(gas, theta).excess - theta);
}

typedef struct {
    scalar speed, p;
    scalar impedance; /* the jump of p over that of the velocity */
} InletWave;

/* The outer wave if the contact moves at w, and the pressure behind it. Its speed joins that of sound to that
 * of a strong shock driven at the relative speed r, which heats the gas by 1 / g - 1 of its rest mass. */
INLINE InletWave inlet_wave(Gas gas, const InletSide *side, scalar w) {
    const scalar u = side->u, sign = side->sign;
    const scalar r = larger(sign * (w - u), 0) / (1 - w * u), g = root((1 - r) * (1 + r));
    const scalar b = pressure_share(gas, side->theta + SCALAR(0.5) * r * r / (g * (1 + g))) * r / (1 + g);
    const scalar k = (r + b) / (2 * g * root(1 - b * b));
    const scalar z = k + root(k * k + side->sound), y = root(1 + z * z);
    const scalar speed = (u * y + sign * z) / (y + sign * z * u);
    const scalar impedance = cell_enthalpy_density(side->cell) * (speed - u) / (1 - speed * w);
    const InletWave wave = {speed, side->cell.p + impedance * (w - u), impedance};
    return wave;
}

enum { INLET_MOST_STEPS = 64 };

/* The speed of the contact at which the two pressures agree, and the waves for it. Secant steps find it in
 * about eight, and give way to bisection if they leave the bracket or shrink too slowly. */
INLINE scalar inlet_contact(Gas gas, const InletSide *left, const InletSide *right, InletWave waves[2]) {
    scalar w = SCALAR(0.5) * (left->u + right->u), low = -1, high = 1;
    scalar step = 2, step_before = 2, last_excess = 0;
    bool settled = false;
    for (int n = 0;; n++) {
        waves[0] = inlet_wave(gas, left, w);
        waves[1] = inlet_wave(gas, right, w);
        const scalar excess = waves[0].p - waves[1].p;
        if (settled || excess == 0 || n == INLET_MOST_STEPS)
            return w;
        *(excess > 0 ? &low : &high) = w;
        scalar next = w + (n == 0 ? excess / (waves[1].impedance - waves[0].impedance)
                                  : step * excess / (last_excess - excess));
        if (!(low <= next && next <= high && magnitude(next) < 1 &&
              2 * magnitude(next - w) < magnitude(step_before)))
            next = SCALAR(0.5) * (low + high);
        step_before = step, step = next - w, last_excess = excess, w = next;
        settled = magnitude(step) <= BY_PRECISION(0x1p-40, 0x1p-19) * (waves[1].speed - waves[0].speed);
    }
}

/* With the prescribed state on the left. False where the two part into a vacuum. */
INLINE bool inlet_flux(Gas gas, Cell prescribed, Cell first, Conserved *flux) {
    const InletSide left = inlet_side(gas, prescribed, -1), right = inlet_side(gas, first, 1);
    InletWave waves[2];
    const scalar w = inlet_contact(gas, &left, &right, waves);
    if (!(waves[0].p > 0 && waves[1].p > 0 && waves[0].p + waves[1].p < REAL(INFINITY)))
        return false;
    const bool inward = waves[0].speed >= 0 || (w >= 0 && waves[1].speed > 0);
    const InletSide side = inward ? left : right;
    const InletWave wave = inward ? waves[0] : waves[1];
    if (side.sign * wave.speed <= 0) {
        *flux = cell_flux(side.cell, cell_per_enthalpy(side.cell));
        return true;
    }
    const scalar work[COMPONENTS] = {0, wave.p * w - side.cell.p * side.u, wave.p - side.cell.p};
    const scalar push[COMPONENTS] = {0, wave.p * w, wave.p};
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        flux->of[c] = w / (wave.speed - w) * ((wave.speed - side.u) * side.cell.U.of[c] + work[c]) + push[c];
    }
    return true;
}

#endif
