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
 * six faces that read it; all but two of them read no more than `q`, `u`, `g` and `B`. To keep one more costs
 * a core as much as eight products. */
typedef struct {
    SharpVariables q;
    real u, g, B; /* W = g B */
    real z, per_z, per_g, per_W, per_R;
    real sound, per_sound; /* along x, against the gas */
    real per_c2;           /* of sound in the gas's own frame */
} SharpCell;

INLINE SharpCell sharp_cell(Gas gas, Cell cell) {
    const real D = cell.U.of[MASS], m = cell.U.of[MOMENTUM_X], *n = cell.U.of + MOMENTUM_Y;
    const real z = cell_enthalpy_density(cell), s2 = cell_rest_enthalpy_squared(cell), s = root(s2),
               t = root(across_fused(n, n, s2));
    const SoundAlong sound = cell_sound_along(gas, cell);
    const real shrink = SINGLE ? REAL(1.0) : inverse_power(s2); /* to two densities */
    real per[] = {shrink * sound.mean, z, D, s, t};
    invert_all(5, per);
    const real per_mean = shrink * per[0], per_z = per[1], per_D = per[2], per_s = per[3], per_t = per[4];
    const real g = z * per_t, B = t * per_s;
    SharpCell made;
    made.q.R = D * (s * per_t);
    made.q.a = m * per_t;
    made.q.P = cell.p * (g * g);
    UNROLLED for (int k = 0; k < ACROSS; k++) {
        made.q.b[k] = n[k] * per_s;
    }
    made.u = m * per_z, made.g = g, made.B = B, made.z = z;
    made.per_z = per_z, made.per_g = t * per_z, made.per_W = s * per_z, made.per_R = B * per_D;
    made.sound = sound.over * per_mean, made.per_sound = sound.under * per_mean;
    made.per_c2 = sound.resting * per_mean * made.per_sound;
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

/* Of the four slopes: the sum and the difference of the inner two, and of the two third differences. */
typedef struct {
    real slope, bend, third, fourth;
} SlopeShape;

INLINE SlopeShape shape_of(Slopes s) {
    const real *d = s.d, slope = d[1] + d[2], bend = d[2] - d[1];
    const SlopeShape shape = {slope, bend, (d[0] + d[3]) - slope, FUSED(3, bend, d[0] - d[3])};
    return shape;
}

/* An increment from the cell to the face, within the monotone bound or the room that a smooth extremum earns.
 * Note that |x| + |y| is the larger of |x + y| and |x - y|. */
INLINE real increment_bounded(Slopes s, real increment) {
    const real *d = s.d;
    const SlopeShape shape = shape_of(s);
    const real half_room =
        larger(FUSED(-SCALAR(0.5 * SHARP_ROOM_PENALTY), larger_magnitude(shape.third, shape.fourth),
                     larger_magnitude(shape.slope, shape.bend)),
               REAL(0.0));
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
    const real slope = shape_of(s).slope;
    const real strength =
        clamp(FUSED(magnitude(slope), per_scale * (1 / SHARP_WEAKEST_CONTACT), -1), REAL(0.0), REAL(1.0));
    const real steep =
        minmod(FUSED(-SCALAR(0.5), shape_of(s).third, -SCALAR(1.0 / 6) * slope), SHARP_STEEPENING * slope);
    return increment_bounded(s, FUSED(steepening * strength, steep, linear_increment(s)));
}

/* A state comes in two parts, so that a caller can take each for many faces in turn. */
typedef struct {
    real g, B, divisor; /* see `heat_divisor` */
} StateRoots;

INLINE StateRoots sharp_state_roots(Gas gas, SharpVariables q) {
    const real g2 = FUSED(q.a, q.a, 1), g = root(g2);
    const StateRoots roots = {g, root(across_fused(q.b, q.b, REAL(1.0))),
                              heat_divisor(gas, q.R * g, q.R * q.R * g2, q.P)};
    return roots;
}

INLINE FaceState sharp_state(Gas gas, SharpVariables q, StateRoots roots) {
    const real g2 = FUSED(q.a, q.a, 1), g = roots.g, B = roots.B;
    real per[] = {g, FUSED(g, B, 1), roots.divisor};
    invert_all(3, per);
    const real per_g = per[0], mass = q.R * g, u = q.a * per_g, p = q.P * (per_g * per_g);
    const real heat = gas_heat(gas, mass, q.P, per[2]); /* both are g^2 times the gas's */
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

/* From the middle one of five cells in that order to the face, by its waves. With pi = g^2 dp, those are
 * pi -+ Z da, and what pi and da leave of the changes of R and b. On a cold face they are the changes of a,
 * P, R and b themselves. */
INLINE SharpVariables sharp_increments(const SharpCell cells[SLOPES + 1], SharpSwitches switches) {
    const SharpCell *own = &cells[2];
    const mask cold = switches.cold;
    const real zero = REAL(0.0), tilt = pick(cold, zero, own->u * own->per_g),
               soft = pick(cold, zero, own->B * own->B * own->per_z);
    const real Z = pick(cold, zero, own->z * own->per_g * own->sound),
               per_Z = own->g * own->per_z * own->per_sound;
    const real P_by_a = 2 * own->q.P * tilt, R_by_a = own->q.R * tilt,
               R_by_pi = own->q.R * soft * own->per_c2;
    Slopes back, forth, entropy, shear[ACROSS];
    UNROLLED for (int k = 0; k < SLOPES; k++) {
        const SharpVariables from = cells[k].q, to = cells[k + 1].q;
        const real da = to.a - from.a, pi = FUSED(-P_by_a, da, to.P - from.P);
        back.d[k] = pick(cold, da, FUSED(-Z, da, pi));
        forth.d[k] = FUSED(Z, da, pi);
        entropy.d[k] = FUSED(-R_by_pi, pi, FUSED(-R_by_a, da, to.R - from.R));
        UNROLLED for (int n = 0; n < ACROSS; n++) {
            shear[n].d[k] = FUSED(own->q.b[n] * soft, pi, to.b[n] - from.b[n]);
        }
    }
    const real left = sound_increment(back), right = sound_increment(forth);
    const real pi = pick(cold, right, SCALAR(0.5) * (right + left));
    SharpVariables change;
    change.a = pick(cold, left, (right - left) * (SCALAR(0.5) * per_Z));
    change.P = FUSED(P_by_a, change.a, pi);
    change.R = FUSED(R_by_pi, pi,
                     FUSED(R_by_a, change.a, contact_increment(entropy, switches.steepening, own->per_R)));
    const real per_B = own->per_W * own->g;
    UNROLLED for (int n = 0; n < ACROSS; n++) {
        change.b[n] = FUSED(-(own->q.b[n] * soft), pi,
                            contact_increment(shear[n], switches.steepening, per_B * per_B * own->per_sound));
    }
    return change;
}

/* The variables on the face between a cell and the `next`, with the share `keep` of the `change`. */
INLINE SharpVariables sharp_on_face(const SharpCell *own, SharpVariables next, SharpVariables change,
                                    real keep) {
    const SharpVariables q = own->q;
    SharpVariables face;
    face.R = kept_near(FUSED(keep, change.R, q.R), q.R, next.R, SHARP_OVERSHOOT * smaller(q.R, next.R));
    face.a = kept_near(FUSED(keep, change.a, q.a), q.a, next.a, SHARP_OVERSHOOT * own->g);
    face.P = kept_near(FUSED(keep, change.P, q.P), q.P, next.P, SHARP_OVERSHOOT * smaller(q.P, next.P));
    UNROLLED for (int n = 0; n < ACROSS; n++) {
        face.b[n] = kept_near(FUSED(keep, change.b[n], q.b[n]), q.b[n], next.b[n], SHARP_OVERSHOOT * own->B);
    }
    return face;
}

#endif
