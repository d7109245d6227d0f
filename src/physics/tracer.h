/* A passive tracer X that rides on a stage's final mass fluxes: D X is conserved, a uniform X stays so,
 * and X stays within `tracer_range`. A stage takes three passes: each cell's budget, each face's X, each
 * cell's new X. */
#ifndef RAPIDITY_PHYSICS_TRACER_H
#define RAPIDITY_PHYSICS_TRACER_H

#include "physics/geometry.h"

/* A value at the low and the high face of each axis. Those of axes that the grid lacks are not read. */
typedef struct {
    real low[MOMENTA], high[MOMENTA];
} Around;

/* What a cell may send out. Its outflow may differ from `base` by `room` times the distance of `base` from
 * the far bound, for then what stays behind is within bounds. A cell that sends out more mass than it held is
 * flushed, with a negative `room`: it passes on `base`, the mix of its own and its inflow's X.
 *
 * Beyond a periodic side or a rank's border lies the budget of the cell there. Beyond any other side, `base`
 * is the ghost cell's X and `room` is TRACER_ROOM. */
typedef struct {
    real base, room;
} Budget;

#define TRACER_ROOM SCALAR(1e9)

INLINE real around_sum(const Method *method, Around terms) {
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        terms.low[axis] = terms.low[axis] + terms.high[axis];
    }
    return axes_sum(method->dimensions, terms.low);
}

/* `mass` holds the fluxes of D, and `beside` the X of the neighbours. */
INLINE Budget tracer_budget(const Method *method, real density, real X, Around mass, Around beside) {
    const real zero = REAL(0.0);
    Around in, out, brought;
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        in.low[axis] = larger(mass.low[axis], zero);
        in.high[axis] = larger(-mass.high[axis], zero);
        out.low[axis] = larger(-mass.low[axis], zero);
        out.high[axis] = larger(mass.high[axis], zero);
        brought.low[axis] = in.low[axis] * (beside.low[axis] - X);
        brought.high[axis] = in.high[axis] * (beside.high[axis] - X);
    }
    const real sent = around_sum(method, out), kept = density - sent;
    Budget budget = {X, kept / larger(sent, magnitude(density) * (1 / TRACER_ROOM))};
    const mask flushed = below(kept, zero);
    if (any_lane(flushed))
        budget.base = pick(flushed, X + around_sum(method, brought) / (density + around_sum(method, in)), X);
    return budget;
}

/* Fifth-order X at a face from five cells in the upwind order. WENO on X alone would be of second order where
 * the mass flux F varies, so `tracer_correct` adds the linear reconstruction of F (X - that), held to the
 * size of X's differences on the smoothest three cells. */
typedef struct {
    real plain, limit;
} Estimate;

INLINE scalar tracer_span(const Stage *stage) {
    return stage->tracer_range[1] - stage->tracer_range[0];
}

/* The estimate comes in two parts, each of which ends in a division. */
typedef struct {
    Slopes slopes; /* over the span */
    WenoWeights weights;
} TracerWeights;

INLINE TracerWeights tracer_weights(scalar span, const real X[5]) {
    const scalar scale = 1 / (span > 0 ? span : SCALAR(INFINITY));
    const Slopes s = {
        {scale * (X[1] - X[0]), scale * (X[2] - X[1]), scale * (X[3] - X[2]), scale * (X[4] - X[3])}};
    const TracerWeights weights = {s, weno_weights(s, REAL(4e-12))};
    return weights;
}

INLINE Estimate tracer_estimate(scalar span, real upwind, const TracerWeights *weights) {
    const Slopes s = weights->slopes;
    const real a1 = magnitude(s.d[1]), a2 = magnitude(s.d[2]);
    const real least = smaller(smaller(magnitude(s.d[0]) + a1, a1 + a2), a2 + magnitude(s.d[3]));
    const Estimate estimate = {FUSED(span, weno_combine(s, weights->weights), upwind),
                               SCALAR(0.25) * span * least};
    return estimate;
}

/* `F` are the cells' fluxes of D, and `mass` is the face's. `correction` is the factor of the second term in
 * geometry.h. */
INLINE real tracer_correct(Estimate estimate, const real X[5], const real F[5], real mass, scalar mu,
                           real correction) {
    real g[5];
    UNROLLED for (int k = 0; k < 5; k++) {
        g[k] = F[k] * (X[k] - estimate.plain);
    }
    const Slopes dg = {{g[1] - g[0], g[2] - g[1], g[3] - g[2], g[4] - g[3]}};
    const real against = pick(positive(mass), -correction, correction);
    return estimate.plain + clamp(2 * mu / mass * FUSED(against, dg.d[2], g[2] + linear_increment(dg)),
                                  -estimate.limit, estimate.limit);
}

/* The X that the mass flux `mass` carries across a face, within the budgets of the face's two cells. */
INLINE real tracer_limit(const Stage *stage, real wanted, real mass, Budget left, Budget right) {
    const mask forward = positive(mass);
    const real base = pick(forward, left.base, right.base), room = pick(forward, left.room, right.room);
    const real low = REAL(stage->tracer_range[0]), high = REAL(stage->tracer_range[1]);
    const real value =
        clamp(clamp(wanted, FUSED(room, base - high, base), FUSED(room, base - low, base)), low, high);
    return pick(below(smaller(left.room, right.room), REAL(0.0)), base, value);
}

/* The stage's result, before `tracer_settle`, from X at the step's start (not read in the first stage) and at
 * the stage's input, the X on the faces, and the stage's new D. Injection adds the mass `fed`, which holds
 * `fed_tracer`. */
INLINE real tracer_advance(const Method *method, const Stage *stage, real start, real X, real density,
                           Around mass, Around face_tracer, real fed, real fed_tracer, real next_D) {
    Around gain, net;
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        gain.low[axis] = mass.low[axis] * (face_tracer.low[axis] - X);
        gain.high[axis] = -mass.high[axis] * (face_tracer.high[axis] - X);
        net.low[axis] = mass.low[axis];
        net.high[axis] = -mass.high[axis];
    }
    const real from = stage->weight == 1 ? X : start;
    real euler_D = density + around_sum(method, net), gained = around_sum(method, gain);
    if (method->injects) {
        euler_D = euler_D + fed;
        gained = pick(positive(fed), FUSED(fed, fed_tracer - X, gained), gained);
    }
    return FUSED(stage->weight, quotient(FUSED(euler_D, X - from, gained), next_D), from);
}

INLINE real tracer_settle(const Stage *stage, real X, real next) {
    /* Only an excess of the size of rounding is cut off: cutting more would hide a loss of conservation. */
    const scalar *range = stage->tracer_range;
    const real bounded = clamp(next, REAL(range[0]), REAL(range[1]));
    const scalar size = SCALAR_CALL(fabs)(range[0]) + SCALAR_CALL(fabs)(range[1]);
    const real result =
        pick(at_most(magnitude(next - bounded), REAL(BY_PRECISION(1e-13, 0x1p-18) * size)), bounded, next);
    /* Tails far under rounding do not spread. */
    return pick(at_most(magnitude(result - X), REAL(BY_PRECISION(0x1p-70, 0x1p-40) * size)), X, result);
}

#endif
