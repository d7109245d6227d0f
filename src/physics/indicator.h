/* Whether a face is troubled: (1 / 2r) sum (beta+ + beta-) / s^2 > K (lambda spacing / L)^2, without a
 * division. The `roughness` of a doubled flux is 9 beta. */
#ifndef RAPIDITY_PHYSICS_INDICATOR_H
#define RAPIDITY_PHYSICS_INDICATOR_H

#include "physics/fluxes.h"

INLINE real split_roughness(Split split) {
    return roughness(split.plus) + roughness(split.minus);
}

INLINE real indicator_limit(const Method *method, int axis, real lambda) {
    /* With an index that varies, a kernel would keep its copy of the method in memory. */
    const scalar x = scalar_of(method->level[0]), y = scalar_of(method->level[1]),
                 z = scalar_of(method->level[2]);
    return (axis == 0 ? x : axis == 1 ? y : z) * (lambda * lambda);
}

INLINE real component_roughness(const Stencil *stencil, int c) {
    return split_roughness(stencil_split(stencil, c, REAL(1.0)));
}

/* The indicator of h1 and h2, from the roughness of each component. It rises with each, so a face is surely
 * troubled if it is with some of them left at 0. */
INLINE mask roughness_troubled(const Method *method, int axis, const Stencil *stencil, Conserved rough) {
    const real limit = indicator_limit(method, axis, stencil->lambda), D = stencil_mean(stencil, MASS),
               E = stencil_mean_energy(stencil);
    const real rest = rough.of[MOMENTUM_X] + across_sum(rough.of + MOMENTUM_Y) + rough.of[ENERGY];
    if (!method->relative)
        return below(limit, rough.of[MASS] + rest);
    const real unit = unit_of(E), D2 = D * D, E2 = (unit * E) * (unit * E);
    return below(limit * D2 * E2, FUSED(rough.of[MASS], E2, unit * unit * rest * D2));
}

/* The indicator of h3, from `stencil_waves`. */
INLINE mask waves_troubled(const Method *method, int axis, const Stencil *stencil, const Splits *waves) {
    real rough[COMPONENTS];
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        rough[c] = split_roughness(waves->of[c]);
    }
    const real sum =
        (rough[WAVE_LEFT] + rough[WAVE_RIGHT]) + (rough[WAVE_ENTROPY] + across_sum(rough + WAVE_SHEAR));
    const real D = stencil_mean(stencil, MASS);
    return below(indicator_limit(method, axis, stencil->lambda), method->relative ? sum : sum * (D * D));
}

/* Under `char` every face is troubled, and under `comp` none. */
INLINE mask face_troubled(const Method *method, int axis, const Stencil *stencil) {
    if (method->scheme == SCHEME_CHAR || method->scheme == SCHEME_COMP)
        return every_lane(method->scheme == SCHEME_CHAR);
    if (method->scheme == SCHEME_H3) {
        const Eigen eigen = stencil_eigen(method->gas, stencil);
        const Splits waves = stencil_waves(stencil, &eigen);
        return waves_troubled(method, axis, stencil, &waves);
    }
    Conserved rough;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        READ_AFRESH();
        rough.of[c] = component_roughness(stencil, c);
    }
    READ_AFRESH();
    return roughness_troubled(method, axis, stencil, rough);
}

#endif
