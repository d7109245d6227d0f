/* The eigenvectors of the flux Jacobian along x, for any gas, in the order lambda-, u, u, lambda+. With
 * lambda+- = (u +- a) / (1 +- u a) and K = h / (h - theta h'), which is h for the ideal gas:
 *
 *         | 1            K/(hW)  vW              1          |
 *     R = | hW(u - a)    u       2huvW^2         hW(u + a)  |
 *         | hWv          v       h(1 + 2v^2W^2)  hWv        |
 *         | hW(1 - ua)   1       2hvW^2          hW(1 + ua) |
 *
 * A second tangential velocity has a row and a column like the first's.
 * That is for E; the row of tau is the last less the first, in a form without cancellation.
 * R and its inverse are applied in factored form, which treats the two sound waves alike, so that a mirrored
 * face gives the mirrored bits. */
#ifndef RAPIDITY_PHYSICS_EIGEN_H
#define RAPIDITY_PHYSICS_EIGEN_H

#include "physics/cell.h"

enum { WAVE_LEFT, WAVE_RIGHT, WAVE_ENTROPY, WAVE_SHEAR /* one for each tangential velocity */ };

typedef struct {
    real u, v[ACROSS], a, h, hW;
    /* Entries of R. */
    real entropy_mass, sound_energy, entropy_energy;
    real shear_mass[ACROSS], shear_common[ACROSS], shear_energy[ACROSS];
    /* Factors of its inverse. */
    real even[2], even_across[ACROSS], odd, entropy[2], shear, shear_across[ACROSS];
} Eigen;

INLINE Eigen eigen_make(Gas gas, Primitive at) {
    const real u = at.v[0], *v = at.v + 1, theta = at.p / at.rho;
    const Enthalpy enthalpy = gas_enthalpy(gas, theta);
    const real h = enthalpy.excess + 1;
    const Fraction c2 = enthalpy_sound(enthalpy, theta);
    const real kappa = gas.law == GAS_IDEAL ? enthalpy.excess : theta * enthalpy.slope / enthalpy.intercept;
    const real K = kappa + 1, xi = FUSED(-u, u, 1);
    const real per_W2 = -across_fused(v, v, -xi), W2 = 1 / per_W2, W = root(W2), hW = h * W;
    real per[] = {kappa, hW * xi, W + 1};
    invert_all(3, per);
    const real per_kappa = per[0], per_hWxi = per[1], half = SCALAR(0.5) * per_hWxi, per_hW = xi * per_hWxi;
    const real even = half * per_kappa, shear = per_hWxi * W;
    /* 1 - 1 / W, 1 - h / W and h W - 1 */
    const real g = FUSED(u, u, across_dot(v, v)) * W * per[2], b = FUSED(-enthalpy.excess, per_W2 * W, g),
               sigma = W * (enthalpy.excess + g);
    Eigen e;
    real vW2[ACROSS], tv[ACROSS], beyond[ACROSS];
    UNROLLED for (int k = 0; k < ACROSS; k++) {
        vW2[k] = v[k] * W2;
        tv[k] = vW2[k] * (K + kappa);
        beyond[k] = FUSED(-hW, v[k], tv[k]);
        e.v[k] = v[k];
        e.shear_mass[k] = v[k] * W;
        e.shear_common[k] = 2 * h * vW2[k];
        e.shear_energy[k] = v[k] * W * (hW + sigma);
        e.even_across[k] = -tv[k] * xi * even;
        e.shear_across[k] = v[k] * shear;
    }
    e.u = u, e.h = h, e.hW = hW;
    const real under = FUSED(across_dot(vW2, v), c2.under - c2.over, c2.under),
               per_mean = 1 / root(c2.over * under);
    e.a = c2.over * per_mean;
    e.entropy_mass = K * per_hW;
    e.sound_energy = sigma;
    e.entropy_energy = (sigma - kappa) * per_hW;
    e.even[0] = across_fused(v, beyond, kappa + b) * even;
    e.even[1] = across_fused(tv, v, K) * even;
    e.odd = half * under * per_mean;
    e.entropy[0] = -b * W2 * per_kappa;
    e.entropy[1] = W2 * per_kappa;
    e.shear = xi * shear;
    return e;
}

/* Makes `eigen_project` give `scale` times as much. */
INLINE Eigen eigen_scale_projection(Eigen e, real scale) {
    UNROLLED for (int k = 0; k < 2; k++) {
        e.even[k] = scale * e.even[k];
        e.entropy[k] = scale * e.entropy[k];
    }
    UNROLLED for (int k = 0; k < ACROSS; k++) {
        e.even_across[k] = scale * e.even_across[k];
        e.shear_across[k] = scale * e.shear_across[k];
    }
    e.odd = scale * e.odd;
    e.shear = scale * e.shear;
    return e;
}

/* L f: the strengths of the waves. */
INLINE Conserved eigen_project(const Eigen *e, Conserved f) {
    const real D = f.of[MASS], m = f.of[MOMENTUM_X], *t = f.of + MOMENTUM_Y, tau = f.of[ENERGY];
    const real comoving = FUSED(-e->u, m, tau), lag = FUSED(e->u, D, FUSED(e->u, tau, -m));
    const real even = FUSED(e->even[0], D, across_fused(e->even_across, t, e->even[1] * comoving));
    Conserved waves = {{FUSED(e->odd, lag, even), FUSED(-e->odd, lag, even),
                        FUSED(e->entropy[0], D, e->entropy[1] * across_fused(e->v, t, -comoving))}};
    UNROLLED for (int k = 0; k < ACROSS; k++) {
        waves.of[WAVE_SHEAR + k] = FUSED(e->shear, t[k], -e->shear_across[k] * (comoving + D));
    }
    return waves;
}

/* R w */
INLINE Conserved eigen_combine(const Eigen *e, Conserved w) {
    const real entropy = w.of[WAVE_ENTROPY], *shear = w.of + WAVE_SHEAR;
    const real sound = w.of[WAVE_LEFT] + w.of[WAVE_RIGHT];
    const real push = e->hW * e->a * (w.of[WAVE_RIGHT] - w.of[WAVE_LEFT]);
    const real common = FUSED(e->hW, sound, across_fused(e->shear_common, shear, entropy));
    const real energy =
        FUSED(e->sound_energy, sound, across_fused(e->shear_energy, shear, e->entropy_energy * entropy));
    Conserved f = {{FUSED(e->entropy_mass, entropy, across_fused(e->shear_mass, shear, sound)),
                    FUSED(e->u, push, energy), FUSED(e->u, common, push)}};
    UNROLLED for (int k = 0; k < ACROSS; k++) {
        f.of[MOMENTUM_Y + k] = FUSED(e->v[k], common, e->h * shear[k]);
    }
    return f;
}

#endif
