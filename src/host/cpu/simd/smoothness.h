/* A cheap test that spares most faces the indicator of h1 and h2, and never changes its verdict.
 *
 * The indicator is a quadratic form in the split fluxes' differences over a stencil's five pairs of
 * neighbours. With |2 d d'| <= d^2 + d'^2, it is at most 42.5 times the largest sum (dF^2 + lambda^2 dU^2) /
 * s^2 of a pair. A pair is gentle if that sum is under T lambda^2, and a face with five gentle pairs is
 * smooth. Each pair is tested once, with the scales s and the local lambda of its own second cell. */
#ifndef RAPIDITY_CPU_SIMD_SMOOTHNESS_H
#define RAPIDITY_CPU_SIMD_SMOOTHNESS_H

#include "cpu/simd/ring.h"

/* T. Over a gentle pair, D and E change by a share of at most sqrt(T); a pair's second cell lies at most
 * three pairs from either cell of the face. */
INLINE double smoothness_bound(const Method *method, int axis) {
    const double level = method->level[axis] / 42.5 * (1 - 1e-9);
    if (!method->relative)
        return level;
    const double change = fmin(sqrt(level), 0.125),
                 shrunk = change * (1 - change) * (1 - change) * (1 - change);
    return shrunk * shrunk;
}

/* The lanes in which the cells at `first` and `second` are a steep pair, not a gentle one. */
INLINE unsigned pair_steep(const double *first, const double *second, int axis, bool relative, bool local,
                           double global, double level) {
    const real lambda = local ? load(second + speed_offset(axis)) : REAL(global), square = lambda * lambda;
    real dU[COMPONENTS], dF[COMPONENTS];
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        dU[c] = load(second + state_offset(axis, c)) - load(first + state_offset(axis, c));
        dF[c] = load(second + flux_offset(axis, c)) - load(first + flux_offset(axis, c));
    }
    const real push = dU[MOMENTUM_X] * dU[MOMENTUM_X]; /* which is also the flux of E's */
    const real states = FUSED(dU[ENERGY], dU[ENERGY], FUSED(dU[MOMENTUM_Y], dU[MOMENTUM_Y], push));
    const real fluxes = FUSED(dF[MOMENTUM_X], dF[MOMENTUM_X], FUSED(dF[MOMENTUM_Y], dF[MOMENTUM_Y], push));
    const real rest = FUSED(square, states, fluxes);
    const real mass = FUSED(square * dU[MASS], dU[MASS], dF[MASS] * dF[MASS]);
    const real D = load(second + state_offset(axis, MASS)), E = load(second + state_offset(axis, ENERGY));
    const mask gentle = relative ? below(mass * (E * E), FUSED(level * square, E * E, -rest) * (D * D))
                                 : below(mass + rest, level * square);
    return lane_bits(gentle) ^ ALL_LANES;
}

#endif
