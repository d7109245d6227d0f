/* Cheap bounds that spare most faces the indicator and most cells their wave speeds. They never change a
 * verdict or a maximum, so the reference does without them.
 *
 * The indicator of h1 and h2 is a quadratic form in the split fluxes' differences over a stencil's five pairs
 * of neighbours. With |2 d d'| <= d^2 + d'^2, it is at most 42.5 times the largest sum (dF^2 + lambda^2 dU^2)
 * / s^2 of a pair. A pair is gentle if that sum is under T lambda^2, and a face with five gentle pairs is
 * smooth. Each pair is tested once, with the scales s and the local lambda of its own second cell. */
#ifndef RAPIDITY_PHYSICS_SHORTCUTS_H
#define RAPIDITY_PHYSICS_SHORTCUTS_H

#include "physics/cell.h"
#include "physics/method.h"

/* What both bounds leave for rounding. */
#define SHORTCUT_ROOM(single) ((single) ? 0x1p-18 : 1e-9)

INLINE bool has_gentle_pairs(int scheme) {
    return scheme == SCHEME_H1 || scheme_where_smooth(scheme) == SCHEME_H2;
}

/* T. Over a gentle pair, D and E change by a share of at most sqrt(T); a pair's second cell lies at most
 * three pairs from either cell of the face. */
INLINE double smoothness_bound(const Method *method, int axis) {
    const double level = method->level[axis].in_double / 42.5 * (1 - SHORTCUT_ROOM(method->single));
    if (!method->relative)
        return level;
    const double change = fmin(sqrt(level), 0.125),
                 shrunk = change * (1 - change) * (1 - change) * (1 - change);
    return shrunk * shrunk;
}

/* From the pair's turned differences, and its second cell's D and tau. The flux of tau is not read. */
INLINE mask pair_is_gentle(bool relative, Conserved dU, Conserved dF, real D, real tau, real lambda,
                           scalar bound) {
    const real square = lambda * lambda, dE = total_energy(dU), unit = unit_of(D + tau), E = unit * (D + tau);
    const real push = dU.of[MOMENTUM_X] * dU.of[MOMENTUM_X]; /* which is also the flux of E's */
    real states = FUSED(dE, dE, push), fluxes = FUSED(dF.of[MOMENTUM_X], dF.of[MOMENTUM_X], push);
    UNROLLED for (int c = MOMENTUM_Y; c < COMPONENTS; c++) {
        states = FUSED(dU.of[c], dU.of[c], states);
        fluxes = FUSED(dF.of[c], dF.of[c], fluxes);
    }
    const real rest = FUSED(square, states, fluxes);
    const real mass = FUSED(square * dU.of[MASS], dU.of[MASS], dF.of[MASS] * dF.of[MASS]);
    return relative ? below(mass * (E * E), FUSED(bound * square, E * E, -(unit * unit * rest)) * (D * D))
                    : below(mass + rest, bound * square);
}

/* The fastest wave seldom slows by more than this in a stage, so slower cells are passed over. Where it does,
 * all are visited again. */
#define SPEED_FLOOR_SHARE SCALAR(0.995)

typedef struct {
    real z, s2, sound; /* `sound` is at least c^2 s^2 */
    real m[MOMENTA];   /* the sizes of the momenta, in the same units */
} SpeedTerms;

INLINE SpeedTerms speed_terms(Gas gas, Cell cell) {
    cell = cell_in_own_units(cell);
    const real z = cell_enthalpy_density(cell), s2 = cell_rest_enthalpy_squared(cell);
    const scalar index = gas.law == GAS_IDEAL ? scalar_of(gas.gamma) : SCALAR(LARGEST_ADIABATIC_INDEX);
    SpeedTerms terms = {z, s2, index * cell.p * z, {REAL(0.0)}};
    UNROLLED for (int k = 0; k < MOMENTA; k++) {
        terms.m[k] = magnitude(cell.U.of[MOMENTUM_X + k]);
    }
    return terms;
}

/* Whether `cell_speed` is surely under `limit`, which must leave room for rounding, without a division or a
 * root: it is at most (|u| + c) / (1 + |u| c), so c <= (limit z - |m|) / (z - limit |m|) will do. */
INLINE mask surely_slower(SpeedTerms terms, real m, scalar limit) {
    const real over = FUSED(limit, terms.z, -m), under = FUSED(-limit, m, terms.z);
    return at_most(terms.sound * (under * under), terms.s2 * (over * magnitude(over)));
}

/* The same along one axis, and tight: motion across it slows sound to the `a` of `cell_speed`. There 1 - c^2
 * may be mostly rounding, so it needs room of its own. */
INLINE mask surely_slower_along(SpeedTerms terms, int axis, scalar limit) {
    real across[ACROSS];
    UNROLLED for (int n = 0; n < ACROSS; n++) {
        across[n] = terms.m[other_axis(axis, n)];
    }
    const real shrink = SINGLE ? REAL(1.0) : inverse_power(terms.z * terms.z), s2 = shrink * terms.s2;
    const real sound = shrink * terms.sound;
    terms.s2 = FUSED(across_dot(across, across),
                     larger(FUSED(-SCALAR(1 + SHORTCUT_ROOM(SINGLE)), sound, s2), REAL(0.0)), terms.s2 * s2);
    terms.sound = terms.sound * s2;
    return surely_slower(terms, terms.m[axis], limit);
}

INLINE scalar speed_with_room(scalar speed) {
    return SCALAR(1 - SHORTCUT_ROOM(SINGLE)) * speed;
}

#endif
