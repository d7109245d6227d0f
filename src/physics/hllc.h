/* The HLLC and HLL fluxes between two states along x. */
#ifndef RAPIDITY_PHYSICS_HLLC_H
#define RAPIDITY_PHYSICS_HLLC_H

#include "physics/cell.h"

typedef struct {
    Cell cell;
    real u;
} FaceState;

/* The flux comes in three parts, each a chain of divisions, so that a caller can take each for many faces in
 * turn. No sum of a left and a right term is fused, so a mirrored face gives the mirrored bits. */
typedef struct {
    real left, right, per_width;
} Fan;

/* The outer waves move at `sound` against the two states. */
INLINE Fan hllc_fan(const FaceState states[2], real sound) {
    const real slow = smaller(states[0].u, states[1].u), fast = larger(states[0].u, states[1].u);
    const real under_left = FUSED(-slow, sound, 1), under_right = FUSED(fast, sound, 1),
               under = under_left * under_right;
    const real left = (slow - sound) * under_right, right = (fast + sound) * under_left, per = 1 / under;
    const Fan fan = {left * per, right * per, under / (right - left)};
    return fan;
}

typedef struct {
    Conserved hll; /* or the upwind flux, where the whole fan lies on one side */
    real speed;    /* of the contact */
} Contact;

INLINE Contact hllc_contact(const FaceState states[2], Fan fan) {
    const FaceState *left = &states[0], *right = &states[1];
    const real zero = REAL(0.0);
    const Conserved flux_left = flux_at_velocity(left->cell, left->u),
                    flux_right = flux_at_velocity(right->cell, right->u);
    Conserved mean, hll;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        const real from_left = FUSED(fan.left, left->cell.U.of[c], -flux_left.of[c]);
        const real from_right = FUSED(fan.right, right->cell.U.of[c], -flux_right.of[c]);
        mean.of[c] = (from_right - from_left) * fan.per_width;
        hll.of[c] = (fan.left * from_right - fan.right * from_left) * fan.per_width;
    }
    const real sum = total_energy(mean) + hll.of[MOMENTUM_X], m = mean.of[MOMENTUM_X];
    const Contact contact = {conserved_pick(at_most(zero, fan.left), flux_left,
                                            conserved_pick(at_most(fan.right, zero), flux_right, hll)),
                             2 * m / (sum + root(larger(FUSED(sum, sum, -4 * total_energy(hll) * m), zero)))};
    return contact;
}

/* HLLC, with a share `hll_share` of HLL. A contact at rest loses the share `braking` of its speed, and one at
 * a quarter of the speed of sound none. */
INLINE Conserved flux_hllc(const FaceState states[2], Fan fan, const Contact *contact, real per_sound,
                           real hll_share, real braking) {
    const FaceState *left = &states[0], *right = &states[1];
    const Conserved hll = contact->hll;
    const real zero = REAL(0.0), unbraked = contact->speed;
    const real p_star = FUSED(-unbraked, total_energy(hll), hll.of[MOMENTUM_X]);
    const real s = unbraked * FUSED(-braking, larger(1 - 4 * magnitude(unbraked) * per_sound, zero), 1);

    const mask on_left = at_most(zero, s);
    const Conserved U = conserved_pick(on_left, left->cell.U, right->cell.U);
    const real lambda = pick(on_left, fan.left, fan.right), u = pick(on_left, left->u, right->u),
               p = pick(on_left, left->cell.p, right->cell.p);
    const real per_gap = 1 / (lambda - s), compression = (lambda - u) * per_gap;
    const real mass = compression * s * U.of[MASS],
               energy = (FUSED(compression, U.of[ENERGY], FUSED(p_star, s, -p * u) * per_gap) + p_star) * s;
    Conserved flux = {{mass, energy, FUSED(mass + energy, s, p_star)}};
    UNROLLED for (int c = MOMENTUM_Y; c < COMPONENTS; c++) {
        flux.of[c] = compression * s * U.of[c];
    }
    const mask split = both(below(hll_share, REAL(1.0)), both(below(fan.left, zero), positive(fan.right)));
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        flux.of[c] = pick(split, FUSED(hll_share, hll.of[c] - flux.of[c], flux.of[c]), hll.of[c]);
    }
    return flux;
}

#endif
