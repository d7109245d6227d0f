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

/* What the waves of a cell are made of. It holds nothing but reals, so that a back end can keep it for the
 * six faces that read it; all but two of them read no more than `q`, `per_z` and `u`. */
typedef struct {
    SharpVariables q;
    real per_z, u;
    real z, g, B; /* W = g B */
    real per_R, per_P, per_g, per_W;
    real eta, per_gamma;   /* p / (rho h), and that over the squared sound speed */
    real sound, per_sound; /* along x, against the gas */
    real per_shear;        /* 1 / (B^2 sound) */
    real impedance;        /* B^2 sound / eta */
} SharpCell;

INLINE SharpCell sharp_cell(Gas gas, Cell cell) {
    const real D = cell.U.of[MASS], m = cell.U.of[MOMENTUM_X], *n = cell.U.of + MOMENTUM_Y, p = cell.p;
    const real z = cell_enthalpy_density(cell), s2 = cell_rest_enthalpy_squared(cell), s = root(s2),
               t = root(across_fused(n, n, s2));
    real per[] = {s, t, z}, per_own[] = {D, p};
    invert_all(3, per);
    invert_all(2, per_own);
    const real per_s = per[0], per_t = per[1], per_z = per[2], per_D = per_own[0], per_p = per_own[1];
    const real g = z * per_t, B = t * per_s, per_g = t * per_z, per_B = s * per_t, per_W = s * per_z;
    SharpCell made;
    made.q.R = D * per_B;
    made.q.a = m * per_t;
    made.q.P = p * (g * g);
    UNROLLED for (int k = 0; k < ACROSS; k++) {
        made.q.b[k] = n[k] * per_s;
    }
    made.per_z = per_z, made.u = m * per_z, made.z = z, made.g = g, made.B = B;
    made.per_R = B * per_D, made.per_P = per_p * (per_g * per_g), made.per_g = per_g, made.per_W = per_W;
    made.eta = (p * per_s) * (z * per_s);
    const real theta = (p * per_s) * (z * per_D);
    const real c2 = gas.law == GAS_IDEAL ? smaller(scalar_of(gas.gamma) * made.eta, REAL(1.0))
                                         : sound_speed_squared(gas_enthalpy(gas, theta), theta);
    const real sliding = FUSED(across_dot(made.q.b, made.q.b), 1 - c2, 1), per_mean = 1 / root(c2 * sliding);
    made.sound = c2 * per_mean, made.per_sound = sliding * per_mean;
    made.per_gamma =
        gas.law == GAS_IDEAL ? REAL(scalar_of(gas.per_gamma)) : made.eta * per_mean * made.per_sound;
    made.per_shear = per_B * per_B * made.per_sound;
    made.impedance = (B * B * made.sound) * (per_W * (s * per_p));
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

/* An increment from the cell to the face, within the monotone bound or the room that a smooth extremum earns.
 */
INLINE real increment_bounded(Slopes s, real increment) {
    const real *d = s.d;
    const real third = magnitude(FUSED(-2, d[1], d[0] + d[2])) + magnitude(FUSED(-2, d[2], d[1] + d[3]));
    const real half_room =
        larger(FUSED(-SCALAR(0.5 * SHARP_ROOM_PENALTY), third, magnitude(d[1]) + magnitude(d[2])), REAL(0.0));
    /* The range from 0 to the median of 0, 4 d1 and d2. */
    const real low = smaller(larger(4 * d[1], d[2]), REAL(0.0)),
               high = larger(smaller(4 * d[1], d[2]), REAL(0.0));
    return clamp(increment, FUSED(-2, half_room, low), FUSED(2, half_room, high));
}

INLINE real sound_increment(Slopes s) {
    return increment_bounded(s, linear_increment(s));
}

/* That of a contact or shear wave is steepened by third differences, as far as its strength earns. */
INLINE real contact_increment(Slopes s, real steepening, real per_scale) {
    const real *d = s.d, slope = d[1] + d[2];
    const real strength =
        clamp(FUSED(magnitude(slope), per_scale * (1 / SHARP_WEAKEST_CONTACT), -1), REAL(0.0), REAL(1.0));
    const real steep =
        minmod(FUSED(SCALAR(1.0 / 3), slope, -SCALAR(0.5) * (d[0] + d[3])), SHARP_STEEPENING * slope);
    return increment_bounded(s, FUSED(steepening * strength, steep, linear_increment(s)));
}

INLINE FaceState sharp_state(Gas gas, SharpVariables q) {
    const real g2 = FUSED(q.a, q.a, 1), g = root(g2), B = root(across_fused(q.b, q.b, REAL(1.0)));
    real per[] = {g, FUSED(g, B, 1), q.R};
    invert_all(3, per);
    const real per_g = per[0], mass = q.R * g, u = q.a * per_g, p = q.P * (per_g * per_g);
    const real heat = gas.law == GAS_IDEAL ? scalar_of(gas.slope) * q.P
                                           : mass * gas_enthalpy(gas, q.P * per[2] * per_g).excess;
    const real w = (mass + heat) * B;
    const real D = q.R * B, kinetic = D * FUSED(q.a, q.a, across_dot(q.b, q.b) * g2) * per[1];
    FaceState state = {{{{D, kinetic + FUSED(heat * B, B, -p), w * B * u}}, p}, u};
    UNROLLED for (int k = 0; k < ACROSS; k++) {
        state.cell.U.of[MOMENTUM_Y + k] = w * q.b[k] * per_g;
    }
    return state;
}

typedef struct {
    mask cold;       /* each variable is reconstructed by itself */
    real steepening; /* 1 at constant pressure, 0 where it doubles or the face is cold */
    real keep;       /* 0 in a slow strong shock, which would ring, unless the face is cold; else 1 */
} SharpSwitches;

/* Which cell of a face's stencil is the k-th towards the face from its low `side`, 0, or its high one. */
INLINE int upwind_cell(int side, int k) {
    return side ? STENCIL - 1 - k : k;
}

/* The variables on a face, from the waves of the middle one of five cells in that order. */
INLINE SharpVariables sharp_reconstruct(const SharpCell cells[SLOPES + 1], SharpSwitches switches) {
    const SharpCell own = cells[2];
    const mask cold = switches.cold;
    const real u = own.u, per_R = own.per_R, per_P = own.per_P, per_g = own.per_g, per_gamma = own.per_gamma,
               impedance = own.impedance;
    Slopes back, forth, entropy, shear[ACROSS];
    UNROLLED for (int k = 0; k < SLOPES; k++) {
        const SharpVariables from = cells[k].q, to = cells[k + 1].q;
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
    const real keep = switches.keep, left = keep * sound_increment(back),
               right = keep * sound_increment(forth),
               dR = keep * contact_increment(entropy, switches.steepening, REAL(1.0));

    const real pi = SCALAR(0.5) * (right + left),
               phi = SCALAR(0.5) * (right - left) * (own.eta * own.per_shear);
    const SharpVariables q = own.q, next = cells[3].q;
    SharpVariables face;
    face.R = kept_near(FUSED(q.R, pick(cold, dR, FUSED(per_gamma, pi, FUSED(u, phi, dR))), q.R), q.R, next.R,
                       SHARP_OVERSHOOT * smaller(q.R, next.R));
    face.a = kept_near(FUSED(own.g, pick(cold, left, phi), q.a), q.a, next.a, SHARP_OVERSHOOT * own.g);
    face.P = kept_near(FUSED(q.P, pick(cold, right, FUSED(2 * u, phi, pi)), q.P), q.P, next.P,
                       SHARP_OVERSHOOT * smaller(q.P, next.P));
    UNROLLED for (int n = 0; n < ACROSS; n++) {
        const real db = keep * contact_increment(shear[n], switches.steepening, own.per_shear);
        face.b[n] = kept_near(q.b[n] + pick(cold, db, FUSED(-(q.b[n] * own.eta), pi, db)), q.b[n], next.b[n],
                              SHARP_OVERSHOOT * own.B);
    }
    return face;
}

#endif
