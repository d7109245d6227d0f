/* The HLLC and HLL fluxes between two states along x. */
#ifndef RAPIDITY_PHYSICS_HLLC_H
#define RAPIDITY_PHYSICS_HLLC_H

#include "physics/cell.h"

typedef struct {
    Cell cell;
    real u;
} FaceState;

/* HLLC, with a share `hll_share` of HLL. The outer waves move at `sound` against the two states. A contact at
 * rest loses the share `braking` of its speed, and one at a quarter of `sound` none. No sum of a left and a
 * right term is fused, so a mirrored face gives the mirrored bits. */
INLINE Conserved flux_hllc(const FaceState *left, const FaceState *right, real sound, real per_sound,
                           real hll_share, real braking) {
    const real zero = REAL(0.0), slow = smaller(left->u, right->u), fast = larger(left->u, right->u);
    real per[] = {FUSED(-slow, sound, 1), FUSED(fast, sound, 1)};
    invert_all(2, per);
    const real lambda_left = (slow - sound) * per[0], lambda_right = (fast + sound) * per[1];
    const real per_fan = 1 / (lambda_right - lambda_left);
    const Conserved flux_left = flux_at_velocity(left->cell, left->u),
                    flux_right = flux_at_velocity(right->cell, right->u);
    Conserved mean, hll;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        const real from_left = FUSED(lambda_left, left->cell.U.of[c], -flux_left.of[c]);
        const real from_right = FUSED(lambda_right, right->cell.U.of[c], -flux_right.of[c]);
        mean.of[c] = (from_right - from_left) * per_fan;
        hll.of[c] = (lambda_left * from_right - lambda_right * from_left) * per_fan;
    }
    /* The contact's speed s and pressure. */
    const real sum = total_energy(mean) + hll.of[MOMENTUM_X], energy_flux = total_energy(hll);
    const real unbraked = 2 * mean.of[MOMENTUM_X] /
                          (sum + root(larger(FUSED(sum, sum, -4 * energy_flux * mean.of[MOMENTUM_X]), zero)));
    const real p_star = FUSED(-unbraked, energy_flux, hll.of[MOMENTUM_X]);
    const real s = unbraked * FUSED(-braking, larger(1 - 4 * magnitude(unbraked) * per_sound, zero), 1);

    const mask on_left = at_most(zero, s);
    const Conserved U = conserved_pick(on_left, left->cell.U, right->cell.U);
    const real lambda = pick(on_left, lambda_left, lambda_right), u = pick(on_left, left->u, right->u),
               p = pick(on_left, left->cell.p, right->cell.p);
    const real per_gap = 1 / (lambda - s), compression = (lambda - u) * per_gap;
    const real mass = compression * s * U.of[MASS],
               energy = (FUSED(compression, U.of[ENERGY], FUSED(p_star, s, -p * u) * per_gap) + p_star) * s;
    Conserved flux = {{mass, energy, FUSED(mass + energy, s, p_star)}};
    UNROLLED for (int c = MOMENTUM_Y; c < COMPONENTS; c++) {
        flux.of[c] = compression * s * U.of[c];
    }
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        flux.of[c] = pick(below(hll_share, REAL(1.0)), FUSED(hll_share, hll.of[c] - flux.of[c], flux.of[c]),
                          hll.of[c]);
    }
    return conserved_pick(at_most(zero, lambda_left), flux_left,
                          conserved_pick(at_most(lambda_right, zero), flux_right, flux));
}

#endif
