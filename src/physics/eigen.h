/* The eigenvectors of the flux Jacobian along x, for any gas, in the order lambda-, u, u, lambda+. With
 * lambda+- = (u +- a) / (1 +- u a) and K = h / (h - theta h'), which is h for the ideal gas:
 *
 *         | 1            K/(hW)  vW              1          |
 *     R = | hW(u - a)    u       2huvW^2         hW(u + a)  |
 *         | hWv          v       h(1 + 2v^2W^2)  hWv        |
 *         | hW(1 - ua)   1       2hvW^2          hW(1 + ua) |
 *
 * That is for E; the row of tau is the last less the first, in a form without cancellation.
 * R and its inverse are applied in factored form, which treats the two sound waves alike, so that a mirrored
 * face gives the mirrored bits. */
#ifndef RAPIDITY_PHYSICS_EIGEN_H
#define RAPIDITY_PHYSICS_EIGEN_H

#include "physics/cell.h"

enum { WAVE_LEFT, WAVE_ENTROPY, WAVE_SHEAR, WAVE_RIGHT };

typedef struct {
    real u, v, a, h, hW;
    real entropy_mass, shear_mass, shear_common; /* entries of R */
    real sound_energy, entropy_energy, shear_energy;
    real even[3], odd, entropy[2], shear[2]; /* factors of its inverse */
} Eigen;

INLINE Eigen eigen_make(Gas gas, Primitive at) {
    const real u = at.vx, v = at.vy, theta = at.p / at.rho;
    const Enthalpy enthalpy = gas_enthalpy(gas, theta);
    const real h = enthalpy.excess + 1, c2 = sound_speed_squared(enthalpy, theta);
    const real kappa = gas.law == GAS_IDEAL ? enthalpy.excess : theta * enthalpy.slope / enthalpy.intercept;
    const real K = kappa + 1;
    const real xi = FUSED(-u, u, 1), per_W2 = FUSED(-v, v, xi), W2 = 1 / per_W2, W = root(W2), hW = h * W,
               vW2 = v * W2;
    const real a = root(c2 / FUSED(vW2 * v, 1 - c2, 1));
    const real per_kappa = 1 / kappa, per_hWxi = 1 / (hW * xi), half = SCALAR(0.5) * per_hWxi,
               per_hW = xi * per_hWxi;
    const real tv = vW2 * (K + kappa), even = half * per_kappa, shear = per_hWxi * W;
    /* 1 - 1 / W, 1 - h / W and h W - 1 */
    const real g = FUSED(u, u, v * v) * W / (W + 1), b = FUSED(-enthalpy.excess, per_W2 * W, g),
               sigma = W * (enthalpy.excess + g);
    const Eigen eigen = {
        u,
        v,
        a,
        h,
        hW,
        K * per_hW,
        v * W,
        2 * h * vW2,
        sigma,
        (sigma - kappa) * per_hW,
        v * W * (hW + sigma),
        {FUSED(v, FUSED(-hW, v, tv), kappa + b) * even, -tv * xi * even, FUSED(tv, v, K) * even},
        half / a,
        {-b * W2 * per_kappa, W2 * per_kappa},
        {xi * shear, v * shear}};
    return eigen;
}

/* Makes `eigen_project` give `scale` times as much. */
INLINE Eigen eigen_scale_projection(Eigen e, real scale) {
    UNROLLED for (int k = 0; k < 2; k++) {
        e.even[k] = scale * e.even[k];
        e.entropy[k] = scale * e.entropy[k];
        e.shear[k] = scale * e.shear[k];
    }
    e.even[2] = scale * e.even[2];
    e.odd = scale * e.odd;
    return e;
}

/* L f: the strengths of the four waves. */
INLINE Conserved eigen_project(const Eigen *e, Conserved f) {
    const real D = f.of[MASS], m = f.of[MOMENTUM_X], t = f.of[MOMENTUM_Y], tau = f.of[ENERGY];
    const real comoving = FUSED(-e->u, m, tau), lag = FUSED(e->u, D, FUSED(e->u, tau, -m));
    const real even = FUSED(e->even[0], D, FUSED(e->even[1], t, e->even[2] * comoving));
    const Conserved waves = {
        {FUSED(e->odd, lag, even), FUSED(e->entropy[0], D, e->entropy[1] * FUSED(e->v, t, -comoving)),
         FUSED(e->shear[0], t, -e->shear[1] * (comoving + D)), FUSED(-e->odd, lag, even)}};
    return waves;
}

/* R w */
INLINE Conserved eigen_combine(const Eigen *e, Conserved w) {
    const real entropy = w.of[WAVE_ENTROPY], shear = w.of[WAVE_SHEAR];
    const real sound = w.of[WAVE_LEFT] + w.of[WAVE_RIGHT];
    const real push = e->hW * e->a * (w.of[WAVE_RIGHT] - w.of[WAVE_LEFT]);
    const real common = FUSED(e->hW, sound, FUSED(e->shear_common, shear, entropy));
    const real energy =
        FUSED(e->sound_energy, sound, FUSED(e->shear_energy, shear, e->entropy_energy * entropy));
    const Conserved f = {{FUSED(e->entropy_mass, entropy, FUSED(e->shear_mass, shear, sound)),
                          FUSED(e->u, common, push), FUSED(e->v, common, e->h * shear),
                          FUSED(e->u, push, energy)}};
    return f;
}

#endif
