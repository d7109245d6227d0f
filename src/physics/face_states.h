/* The states on a face, from bounded fifth-order increments of primitive variables. */
#ifndef RAPIDITY_PHYSICS_FACE_STATES_H
#define RAPIDITY_PHYSICS_FACE_STATES_H

#include "physics/fluxes.h"
#include "physics/hllc.h"

/* How much of a contact's or shear layer's slope steepening may add. 0 keeps a disc round but smears
 * contacts; at 1/16 a disc that travels far becomes a plain octagon. */
#define SHARP_STEEPENING (SCALAR(1.0 / 50))
/* The relative change across two cells at which steepening sets in; it is whole at twice this. Weaker waves
 * lie near the indicator's threshold, where steepening some rows and not others would amplify their
 * differences. */
#define SHARP_WEAKEST_CONTACT SCALAR(0.2)
/* A sine of more than 11 cells has third differences under 1/3 of its slopes, and so gets room beyond the
 * monotone bound. */
#define SHARP_ROOM_PENALTY 6
/* How far a face state may lie outside its two cells, as a share of their scale. It keeps density and
 * pressure positive. */
#define SHARP_OVERSHOOT SCALAR(0.125)

/* With g = 1 / sqrt(1 - u^2): rho g, g u, p g^2 and W v. Any values are physical as long as R and P are
 * positive, and a and P are constant across contacts and shear layers. */
typedef struct {
    real R, a, P, b[ACROSS];
} SharpVariables;

/* What the waves of a cell are made of. */
typedef struct {
    SharpVariables q;
    real z, u, g, B; /* W = g B */
    real eta, c2;    /* p / (rho h), and the squared sound speed */
    real sound;      /* along x, against the gas */
} SharpCell;

INLINE SharpCell sharp_cell(Gas gas, Cell cell) {
    const real m = cell.U.of[MOMENTUM_X], *n = cell.U.of + MOMENTUM_Y, z = cell_enthalpy_density(cell);
    const real s2 = cell_rest_enthalpy_squared(cell), s = root(s2), t = root(across_fused(n, n, s2));
    const real per_st = 1 / (s * t), per_t = s * per_st, per_s = t * per_st, g = z * per_t;
    SharpCell made;
    made.q.R = cell.U.of[MASS] * s * per_t;
    made.q.a = m * per_t;
    made.q.P = cell.p * (g * g);
    UNROLLED for (int k = 0; k < ACROSS; k++) {
        made.q.b[k] = n[k] * per_s;
    }
    made.z = z, made.u = m / z, made.g = g, made.B = t * per_s;
    made.eta = cell.p * z * (per_s * per_s);
    made.c2 = cell_sound_speed_squared(gas, cell);
    made.sound = root(made.c2 / FUSED(across_dot(made.q.b, made.q.b), 1 - made.c2, 1));
    return made;
}

/* The median of 0, x and y. */
INLINE real minmod(real x, real y) {
    return clamp(REAL(0.0), smaller(x, y), larger(x, y));
}

/* x, or the nearest value within `room` of the range from y to z. */
INLINE real kept_near(real x, real y, real z, real room) {
    return clamp(x, smaller(y, z) - room, larger(y, z) + room);
}

/* From the cell to the face: the fifth-order increment, steepened by third differences, within the monotone
 * bound or the room that a smooth extremum earns. */
INLINE real bounded_increment(Slopes s, real steepening) {
    const real *d = s.d;
    const real third = magnitude(FUSED(-2, d[1], d[0] + d[2])) + magnitude(FUSED(-2, d[2], d[1] + d[3]));
    const real slope = d[1] + d[2];
    const real steep =
        minmod(FUSED(SCALAR(1.0 / 3), slope, -SCALAR(0.5) * (d[0] + d[3])), SHARP_STEEPENING * slope);
    const real room =
        larger(FUSED(-SHARP_ROOM_PENALTY, third, 2 * (magnitude(d[1]) + magnitude(d[2]))), REAL(0.0));
    return kept_near(FUSED(steepening, steep, linear_increment(s)), REAL(0.0), minmod(4 * d[1], d[2]), room);
}

/* The share of steepening that a wave of this strength earns. */
INLINE real contact_strength(Slopes s, real per_scale) {
    return clamp(FUSED(magnitude(s.d[1] + s.d[2]), per_scale * (1 / SHARP_WEAKEST_CONTACT), -1), REAL(0.0),
                 REAL(1.0));
}

INLINE FaceState sharp_state(Gas gas, SharpVariables q) {
    const real g2 = FUSED(q.a, q.a, 1), g = root(g2), per_g = 1 / g,
               B = root(across_fused(q.b, q.b, REAL(1.0)));
    const real mass = q.R * g, u = q.a * per_g, p = q.P * (per_g * per_g);
    const real heat =
        gas.law == GAS_IDEAL ? scalar_of(gas.slope) * q.P : mass * gas_enthalpy(gas, q.P / mass).excess;
    const real w = (mass + heat) * B;
    const real D = q.R * B, kinetic = D * FUSED(q.a, q.a, across_dot(q.b, q.b) * g2) / FUSED(g, B, 1);
    FaceState state = {{{{D, kinetic + FUSED(heat * B, B, -p), w * B * u}}, p}, u};
    UNROLLED for (int k = 0; k < ACROSS; k++) {
        state.cell.U.of[MOMENTUM_Y + k] = w * q.b[k] * per_g;
    }
    return state;
}

typedef struct {
    mask cold;       /* each variable is reconstructed by itself */
    real steepening; /* 1 at constant pressure, 0 where it doubles */
    real keep;       /* 0 in a slow strong shock, which would ring; else 1 */
} SharpSwitches;

/* The face state of cell 2 (`side` 0) or cell 3, from that cell's waves. */
INLINE FaceState sharp_reconstruct(Gas gas, const SharpCell cells[STENCIL], int side,
                                   SharpSwitches switches) {
    const SharpCell own = cells[2 + side];
    const mask cold = switches.cold;
    const real u = own.u, per_R = 1 / own.q.R, per_P = 1 / own.q.P, per_g = 1 / own.g;
    const real per_gamma = gas.law == GAS_IDEAL ? REAL(scalar_of(gas.per_gamma)) : own.eta / own.c2;
    const real shear_scale = own.B * own.B * own.sound, impedance = shear_scale / own.eta;
    Slopes back, forth, entropy, shear[ACROSS];
    UNROLLED for (int k = 0; k < SLOPES; k++) {
        const SharpVariables from = cells[side ? 5 - k : k].q, to = cells[side ? 4 - k : k + 1].q;
        const real dR = (to.R - from.R) * per_R, dP = (to.P - from.P) * per_P;
        const real phi = (to.a - from.a) * per_g, pi = FUSED(-2 * u, phi, dP);
        back.d[k] = pick(cold, phi, FUSED(-impedance, phi, pi));
        forth.d[k] = pick(cold, dP, FUSED(impedance, phi, pi));
        entropy.d[k] = pick(cold, dR, FUSED(-per_gamma, pi, FUSED(-u, phi, dR)));
        UNROLLED for (int n = 0; n < ACROSS; n++) {
            const real db = to.b[n] - from.b[n];
            shear[n].d[k] = pick(cold, db, FUSED(own.q.b[n] * own.eta, pi, db));
        }
    }
    const real zero = REAL(0.0), keep = pick(cold, REAL(1.0), switches.keep);
    const real left = keep * bounded_increment(back, zero), right = keep * bounded_increment(forth, zero),
               dR = keep * bounded_increment(
                               entropy,
                               pick(cold, zero, switches.steepening * contact_strength(entropy, REAL(1.0))));

    const real pi = SCALAR(0.5) * (right + left), phi = SCALAR(0.5) * (right - left) / impedance;
    const SharpVariables q = own.q, low = cells[2].q, high = cells[3].q;
    SharpVariables face;
    face.R = kept_near(FUSED(q.R, pick(cold, dR, FUSED(per_gamma, pi, FUSED(u, phi, dR))), q.R), low.R,
                       high.R, SHARP_OVERSHOOT * smaller(low.R, high.R));
    face.a = kept_near(FUSED(own.g, pick(cold, left, phi), q.a), low.a, high.a, SHARP_OVERSHOOT * own.g);
    face.P = kept_near(FUSED(q.P, pick(cold, right, FUSED(2 * u, phi, pi)), q.P), low.P, high.P,
                       SHARP_OVERSHOOT * smaller(low.P, high.P));
    UNROLLED for (int n = 0; n < ACROSS; n++) {
        const real db =
            keep * bounded_increment(
                       shear[n],
                       pick(cold, zero, switches.steepening * contact_strength(shear[n], 1 / shear_scale)));
        face.b[n] = kept_near(q.b[n] + pick(cold, db, FUSED(-(q.b[n] * own.eta), pi, db)), low.b[n],
                              high.b[n], SHARP_OVERSHOOT * own.B);
    }
    return sharp_state(gas, face);
}

#endif
