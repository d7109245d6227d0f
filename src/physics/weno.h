/* Reconstruction from five values, given by their differences d0..d3 in the upwind order. Each function gives
 * the face value less the middle value, and is odd in the differences. */
#ifndef RAPIDITY_PHYSICS_WENO_H
#define RAPIDITY_PHYSICS_WENO_H

#include "physics/real.h"

enum { SLOPES = 4 };

typedef struct {
    real d[SLOPES];
} Slopes;

INLINE real linear_increment(Slopes s) {
    return FUSED(
        -SCALAR(2.0 / 60), s.d[0],
        FUSED(SCALAR(11.0 / 60), s.d[1], FUSED(SCALAR(24.0 / 60), s.d[2], -SCALAR(3.0 / 60) * s.d[3])));
}

/* 9/4 of the mean of the three third-order smoothness indicators. */
INLINE real roughness(Slopes s) {
    const real first = FUSED(-SCALAR(1.375), s.d[1], s.d[0]), last = FUSED(-SCALAR(1.375), s.d[2], s.d[3]);
    const real middle = FUSED(s.d[1], FUSED(-SCALAR(1.25 / 1.609375), s.d[2], s.d[1]), s.d[2] * s.d[2]);
    return FUSED(SCALAR(1.609375), middle, FUSED(first, first, last * last));
}

/* 4 (beta + epsilon) of a parabola with this doubled slope and this second difference. */
INLINE real weno_indicator(real slope, real second, real floor) {
    return FUSED(SCALAR(13.0 / 3) * second, second, FUSED(slope, slope, floor));
}

/* In single precision, the ratios of the indicators are held where their squares are finite. */
INLINE real weno_scaled(real indicator, real unit) {
    return SINGLE ? FUSED(indicator, unit, SCALAR(0x1p-48)) : indicator;
}

/* The ratios tau / beta of WENO-AO(5,3), but for the last step of their one division. */
typedef struct {
    real b0, b1, b2, b5, b01, b25, shared, e0, e2;
} WenoWeights;

/* `floor` is 4 epsilon. The product of the four indicators must not overflow, so the differences should be
 * scaled to have no units. */
INLINE WenoWeights weno_weights(Slopes s, real floor) {
    const real s0 = s.d[1] - s.d[0], s1 = s.d[2] - s.d[1], s2 = s.d[3] - s.d[2];
    const real e0 = s0 - s1, e2 = s1 - s2, third = s2 - s0, fourth = e0 - e2, slope = s.d[1] + s.d[2];

    const real higher = FUSED(SCALAR(781.0 / 720) * third, third,
                              FUSED(SCALAR(1421461.0 / (2275 * 144)) * fourth, fourth, floor));
    const real whole =
        weno_indicator(FUSED(-SCALAR(1.0 / 6), third, slope), FUSED(-SCALAR(11.0 / 130), fourth, s1), higher);
    const real unit = unit_of(whole), b5 = unit * whole;
    const real b0 = weno_scaled(weno_indicator(FUSED(3, s.d[1], -s.d[0]), s0, floor), unit);
    const real b1 = weno_scaled(weno_indicator(slope, s1, floor), unit);
    const real b2 = weno_scaled(weno_indicator(FUSED(3, s.d[2], -s.d[3]), s2, floor), unit);

    const real tau = magnitude(b5 - b0) + magnitude(b5 - b1) + magnitude(b5 - b2);
    const real b01 = b0 * b1, b25 = b2 * b5;
    const WenoWeights weights = {b0, b1, b2, b5, b01, b25, tau / (b01 * b25), e0, e2};
    return weights;
}

/* WENO-AO(5,3) with both linear weights 0.85. */
INLINE real weno_combine(Slopes s, WenoWeights w) {
    const scalar high = SCALAR(0.85), centre = SCALAR(0.15 * 0.85), side = SCALAR(0.15 * 0.15 / 2);
    /* n = 9 (1 + (tau / b)^2): each weight over its linear weight, but for a common factor. */
    const real over01 = w.shared * w.b25, over25 = w.shared * w.b01;
    const real r0 = over01 * w.b1, r1 = over01 * w.b0, r2 = over25 * w.b5, r5 = over25 * w.b2;
    const real n0 = FUSED(r0, r0, 9), n1 = FUSED(r1, r1, 9);
    const real n2 = FUSED(r2, r2, 9), n5 = FUSED(r5, r5, 9);
    const real total = FUSED(high, n5, FUSED(centre, n1, side * (n0 + n2)));

    /* The outer parabolas exceed the central one by e0 / 3 and e2 / 6; the quartic holds 0.1 and 0.3 of
     * them. */
    const real share0 = FUSED(2 * (SCALAR(0.1) - side), n5, 2 * side * n0),
               share2 = FUSED(SCALAR(0.3) - side, n5, side * n2);
    return SCALAR(1.0 / 6) * (s.d[1] + s.d[2] + s.d[2] + FUSED(share0, w.e0, share2 * w.e2) / total);
}

#endif
