/* The scheme `sharp`: a flux for troubled faces that keeps contacts. Each of the face's two cells gives a
 * state on the face, and an HLLC flux joins the two. That is of second order on nonlinear flow, so where the
 * flow is resolved the face returns to the linear flux. Cold faces take the same path under every scheme. */
#ifndef RAPIDITY_PHYSICS_SHARP_H
#define RAPIDITY_PHYSICS_SHARP_H

#include "physics/cold.h"
#include "physics/resolution.h"
#include "physics/shear.h"

/* Times the stencil's relative range of pressure: from a tenth on, the flux is HLL's, since HLLC leaves
 * odd-even stripes behind shocks. */
#define SHARP_SHOCK_SENSITIVITY 10

/* Of the stencil's pressures. */
typedef struct {
    real jump;      /* the largest over the least, less 1 */
    real per_inner; /* 1 over the largest of the inner four */
} Compression;

INLINE Compression stencil_compression(const Stencil *stencil) {
    real p[STENCIL];
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        p[k] = load(stencil->p[k]);
    }
    const real inner = larger(larger(p[1], p[2]), larger(p[3], p[4]));
    const real least = smaller(smaller(smaller(p[0], p[1]), smaller(p[2], p[3])), smaller(p[4], p[5]));
    const real unit = inverse_power(inner);
    real per[] = {unit * least, unit * inner};
    invert_all(2, per);
    const Compression compression = {(larger(larger(p[0], p[5]), inner) - least) * unit * per[0],
                                     unit * per[1]};
    return compression;
}

/* 1 in a slow, strong shock. A shock is slow if a sound wave's speed changes sign across it. */
INLINE real slow_shock(const Stencil *stencil, const SharpCell cells[STENCIL], real per_inner,
                       real per_sound) {
    const real mach_in = cells[1].u * per_sound, mach_out = cells[4].u * per_sound;
    const real from_left =
        smaller(2 * smaller(mach_in - 1, 1 - mach_out), FUSED(-load(stencil->p[1]), per_inner, 1));
    const real from_right =
        smaller(2 * smaller(mach_in + 1, -1 - mach_out), FUSED(-load(stencil->p[4]), per_inner, 1));
    return larger(larger(from_left, from_right), REAL(0.0));
}

/* A face's flux comes in parts, so that a caller can take each for many faces in turn. This is the first. */
typedef struct {
    SharpSwitches switches;
    real sound, per_sound, hll_share, braking;
    real resolved; /* the share of the linear flux */
} SharpFace;

INLINE real sharp_mean_density(const SharpCell cells[STENCIL]) {
    return SCALAR(0.5) * (cells[2].q.R * cells[2].per_g + cells[3].q.R * cells[3].per_g);
}

INLINE mask sharp_face_may_be_cold(const Method *method, const Stencil *stencil,
                                   const SharpCell cells[STENCIL]) {
    return gas_may_be_cold(method, sharp_mean_density(cells), SCALAR(0.5) * pair_sum(stencil->p, 2, 3));
}

/* Where it may be. `third` is `stencil_third_difference`. */
INLINE mask sharp_face_is_cold(const Stencil *stencil, const SharpCell cells[STENCIL], real third) {
    FourVelocity motion[STENCIL];
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        motion[k].W = cells[k].g * cells[k].B;
        motion[k].u[0] = cells[k].q.a * cells[k].B;
        UNROLLED for (int n = 0; n < ACROSS; n++) {
            motion[k].u[1 + n] = cells[k].q.b[n];
        }
    }
    return face_is_cold(motion, sharp_mean_density(cells), SCALAR(0.5) * pair_sum(stencil->p, 2, 3),
                        cold_flow_is_resolved(third));
}

/* `per_width` is `face_per_width`. */
INLINE SharpFace sharp_face(const Stencil *stencil, const SharpCell cells[STENCIL], Compression compression,
                            mask cold, real third, scalar mu, real per_width) {
    const real one = REAL(1.0);
    SharpFace face;
    face.resolved = share_resolved(third, cold);
    face.sound = larger(cells[2].sound, cells[3].sound);
    face.per_sound = smaller(cells[2].per_sound, cells[3].per_sound);
    const real heat = shear_heat(&cells[2], &cells[3]), shock = SHARP_SHOCK_SENSITIVITY * compression.jump,
               p = smaller(load(stencil->p[2]), load(stencil->p[3]));
    face.hll_share = pick(cold, one, smaller(shock * shock, one) * (p / FUSED(SHEAR_HLL_PENALTY, heat, p)));
    face.braking = shear_braking(&cells[2], &cells[3], heat, 2 * mu * per_width);
    face.switches.cold = cold;
    face.switches.steepening = pick(cold, REAL(0.0), larger(1 - compression.jump, REAL(0.0)));
    face.switches.keep =
        pick(cold, one, 1 - slow_shock(stencil, cells, compression.per_inner, face.per_sound));
    return face;
}

/* From the parts of `flux_hllc`. The share `resolved` is yet to be blended in. */
INLINE Conserved sharp_flux(const SharpFace *face, const FaceState states[2], Fan fan, const Contact *contact,
                            scalar mu) {
    Conserved flux = flux_hllc(states, fan, contact, face->per_sound, face->hll_share, face->braking);
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        flux.of[c] = 2 * mu * flux.of[c];
    }
    return flux;
}

INLINE Conserved flux_sharp(const Method *method, const Stencil *stencil, scalar mu, real per_width) {
    const real third = stencil_third_difference(stencil);
    Conserved linear = {{REAL(0.0)}};
    if (any_lane(positive(share_resolved(third, every_lane(true)))))
        linear = flux_linear(stencil, mu);
    if (!any_lane(face_is_unresolved(third)))
        return linear;
    READ_AFRESH();
    SharpCell cells[STENCIL];
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        cells[k] = sharp_cell(method->gas, stencil_cell_at(stencil, k));
    }
    mask cold = every_lane(true); /* the other schemes bring only cold faces here */
    if (method->scheme == SCHEME_SHARP) {
        cold = sharp_face_may_be_cold(method, stencil, cells);
        if (any_lane(cold))
            cold = both(cold, sharp_face_is_cold(stencil, cells, third));
    }
    const SharpFace face =
        sharp_face(stencil, cells, stencil_compression(stencil), cold, third, mu, per_width);
    FaceState states[2];
    UNROLLED for (int side = 0; side < 2; side++) {
        SharpCell upwind[SLOPES + 1];
        UNROLLED for (int k = 0; k <= SLOPES; k++) {
            upwind[k] = cells[upwind_cell(side, k)];
        }
        const SharpVariables q = sharp_on_face(&upwind[2], upwind[3].q,
                                               sharp_increments(upwind, face.switches), face.switches.keep);
        states[side] = sharp_state(method->gas, q, sharp_state_roots(method->gas, q));
    }
    const Fan fan = hllc_fan(states, face.sound);
    const Contact contact = hllc_contact(states, fan);
    return flux_blended(sharp_flux(&face, states, fan, &contact, mu), linear, face.resolved);
}

#endif
