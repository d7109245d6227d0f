/* Reconstruction from five values, given by their differences d0..d3 in the upwind order. Each function gives
 * the face value less the middle value, and is odd in the differences. */
#ifndef RAPIDITY_PHYSICS_WENO_H
#define RAPIDITY_PHYSICS_WENO_H

#include "physics/real.h"

typedef struct {
    real d0, d1, d2, d3;
} Slopes;

INLINE real linear_rise(Slopes d) {
    return FUSED(-2.0 / 60, d.d0, FUSED(11.0 / 60, d.d1, FUSED(24.0 / 60, d.d2, -3.0 / 60 * d.d3)));
}

/* 9/4 of the mean of the three third-order smoothness indicators. */
INLINE real roughness(Slopes d) {
    const real middle = FUSED(d.d1, FUSED(-1.25, d.d2, 3.5 * d.d1), 3.5 * d.d2 * d.d2);
    return FUSED(d.d0, FUSED(-2.75, d.d1, d.d0), FUSED(d.d3, FUSED(-2.75, d.d2, d.d3), middle));
}

/* 4 (beta + epsilon) of a parabola with this doubled slope and this second difference. */
INLINE real weno_indicator(real slope, real bend, real floor) {
    return FUSED(13.0 / 3 * bend, bend, FUSED(slope, slope, floor));
}

/* WENO-AO(5,3) with both linear weights 0.85, in two divisions. `floor` is 4 epsilon. The product of the four
 * indicators must not overflow, so the differences should be scaled to have no units. */
INLINE real weno_rise(Slopes d, real floor) {
    const double high = 0.85, centre = 0.15 * 0.85, side = 0.15 * 0.15 / 2;
    const real s0 = d.d1 - d.d0, s1 = d.d2 - d.d1, s2 = d.d3 - d.d2;
    const real e0 = s0 - s1, e2 = s1 - s2, third = s2 - s0, fourth = e0 - e2, slope = d.d1 + d.d2;

    const real b0 = weno_indicator(FUSED(3.0, d.d1, -d.d0), s0, floor);
    const real b1 = weno_indicator(slope, s1, floor);
    const real b2 = weno_indicator(FUSED(3.0, d.d2, -d.d3), s2, floor);
    const real higher =
        FUSED(781.0 / 720 * third, third, FUSED(1421461.0 / (2275 * 144) * fourth, fourth, floor));
    const real b5 = weno_indicator(FUSED(-1.0 / 6, third, slope), FUSED(-11.0 / 130, fourth, s1), higher);

    /* n = 9 (1 + (tau / b)^2): each weight over its linear weight, but for a common factor. */
    const real tau = magnitude(b5 - b0) + magnitude(b5 - b1) + magnitude(b5 - b2);
    const real b01 = b0 * b1, b25 = b2 * b5, shared = tau / (b01 * b25);
    const real over01 = shared * b25, over25 = shared * b01;
    const real r0 = over01 * b1, r1 = over01 * b0, r2 = over25 * b5, r5 = over25 * b2;
    const real n0 = FUSED(r0, r0, 9.0), n1 = FUSED(r1, r1, 9.0);
    const real n2 = FUSED(r2, r2, 9.0), n5 = FUSED(r5, r5, 9.0);
    const real total = FUSED(high, n5, FUSED(centre, n1, side * (n0 + n2)));

    /* The outer parabolas exceed the central one by e0 / 3 and e2 / 6; the quartic holds 0.1 and 0.3 of
     * them. */
    const real share0 = FUSED(2 * (0.1 - side), n5, 2 * side * n0), share2 = FUSED(0.3 - side, n5, side * n2);
    return 1.0 / 6 * (slope + d.d2 + FUSED(share0, e0, share2 * e2) / total);
}

#endif
