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
    const scalar ram = quotient(momentum_squared(a.U), E[0]) + quotient(momentum_squared(b.U), E[1]);
    scalar most = quotient(magnitude(a.p - b.p), a.p + b.p + ram), change = magnitude(E[0] - E[1]);
    UNROLLED for (int c = MOMENTUM_X; c < COMPONENTS; c++) {
        change = larger(magnitude(a.U.of[c] - b.U.of[c]), change);
    }
    most = larger(quotient(change, E[0] + E[1]), most);
    return larger(quotient(magnitude(a.U.of[MASS] - b.U.of[MASS]), a.U.of[MASS] + b.U.of[MASS]), most);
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
    scalar sound, four_sound2; /* along x, against the gas: its speed, and its squared four-velocity */
} InletSide;

INLINE InletSide inlet_side(Gas gas, Cell cell, scalar sign) {
    const Primitive state = cell_primitive(cell);
    const scalar c2 = cell_sound_speed_squared(gas, cell), *across = cell.U.of + MOMENTUM_Y;
    const scalar square =
        c2 / ((1 - c2) * (1 + quotient(across_dot(across, across), cell_rest_enthalpy_squared(cell))));
    const InletSide side = {cell, sign, state.v[0], state.p / state.rho, root(square / (1 + square)), square};
    return side;
}

/* The pressure over the thermal energy density, which is gamma - 1 for the ideal gas. */
INLINE scalar pressure_share(Gas gas, scalar theta) {
    return theta / (gas_enthalpy(gas, theta).excess - theta);
}

typedef struct {
    scalar over, under; /* their ratio is its speed */
    scalar p;
    scalar impedance; /* the jump of p over that of the velocity */
} InletWave;

/* The outer wave if the contact moves at w, and the pressure behind it. Its speed joins that of sound to that
 * of a strong shock driven at the relative speed r, which heats the gas by 1 / g - 1 of its rest mass.
 * Against the gas that speed is z / y. */
INLINE InletWave inlet_wave(Gas gas, const InletSide *side, scalar w) {
    const scalar u = side->u, sign = side->sign;
    scalar z = side->sound, y = 1;
    if (sign * (w - u) > 0) {
        const scalar r = sign * (w - u) / (1 - w * u), g2 = (1 - r) * (1 + r), g = root(g2),
                     half = r / (1 + g);
        const scalar b =
            half * (gas.law == GAS_IDEAL ? scalar_of(gas.gamma) - 1
                                         : pressure_share(gas, side->theta + SCALAR(0.5) * r * half / g));
        const scalar scale = 4 * g2 * (1 - b * b);
        z = (r + b) + root((r + b) * (r + b) + scale * side->four_sound2);
        y = root(scale + z * z);
    }
    const scalar over = u * y + sign * z, under = y + sign * z * u;
    const scalar impedance =
        cell_enthalpy_density(side->cell) * (sign * z * ((1 - u) * (1 + u))) / (under - over * w);
    const InletWave wave = {over, under, side->cell.p + impedance * (w - u), impedance};
    return wave;
}

INLINE scalar wave_speed(InletWave wave) {
    return wave.over / wave.under;
}

enum { INLET_MOST_STEPS = 64 };

/* The speed of the contact at which the two pressures agree, and the waves for it. Secant steps find it in
 * about seven, and give way to bisection if they leave the bracket or shrink too slowly. They end early at a
 * lower speed for which the left wave already moves in, as in most beams: the flux is then the left state's.
 */
INLINE scalar inlet_contact(Gas gas, const InletSide *left, const InletSide *right, InletWave waves[2]) {
    scalar w = SCALAR(0.5) * (left->u + right->u), low = -1, high = 1;
    scalar step = 2, step_before = 2, last_excess = 0, fan = 0;
    bool settled = false;
    for (int n = 0;; n++) {
        waves[0] = inlet_wave(gas, left, w);
        waves[1] = inlet_wave(gas, right, w);
        const scalar excess = waves[0].p - waves[1].p;
        const bool swept_in = excess > 0 && waves[1].p > 0 && waves[0].over >= 0;
        if (settled || swept_in || excess == 0 || n == INLET_MOST_STEPS)
            return w;
        *(excess > 0 ? &low : &high) = w;
        scalar next = w + (n == 0 ? excess / (waves[1].impedance - waves[0].impedance)
                                  : step * excess / (last_excess - excess));
        if (!(low <= next && next <= high && magnitude(next) < 1 &&
              2 * magnitude(next - w) < magnitude(step_before)))
            next = SCALAR(0.5) * (low + high);
        step_before = step, step = next - w, last_excess = excess, w = next;
        if (n == 0)
            fan = wave_speed(waves[1]) - wave_speed(waves[0]);
        settled = magnitude(step) <= BY_PRECISION(0x1p-24, 0x1p-19) * fan;
    }
}

/* With the prescribed state on the left. False where the two part into a vacuum. */
INLINE bool inlet_flux(Gas gas, Cell prescribed, Cell first, Conserved *flux) {
    const InletSide left = inlet_side(gas, prescribed, -1), right = inlet_side(gas, first, 1);
    InletWave waves[2];
    const scalar w = inlet_contact(gas, &left, &right, waves);
    if (!(waves[0].p > 0 && waves[1].p > 0 && waves[0].p + waves[1].p < REAL(INFINITY)))
        return false;
    const bool inward = waves[0].over >= 0 || (w >= 0 && waves[1].over > 0);
    const InletSide side = inward ? left : right;
    const InletWave wave = inward ? waves[0] : waves[1];
    const scalar speed = wave_speed(wave);
    if (side.sign * speed <= 0) {
        *flux = cell_flux(side.cell, cell_per_enthalpy(side.cell));
        return true;
    }
    const scalar work[COMPONENTS] = {0, wave.p * w - side.cell.p * side.u, wave.p - side.cell.p};
    const scalar push[COMPONENTS] = {0, wave.p * w, wave.p};
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        flux->of[c] = w / (speed - w) * ((speed - side.u) * side.cell.U.of[c] + work[c]) + push[c];
    }
    return true;
}

#endif
