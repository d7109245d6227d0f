/* The flux of a troubled face. */
#ifndef RAPIDITY_PHYSICS_TROUBLED_H
#define RAPIDITY_PHYSICS_TROUBLED_H

#include "physics/cold.h"
#include "physics/sharp.h"

/* Faces whose relative third differences are under 1 / this take the linear flux alone, and those over twice
 * that none of it. Cold flow has more room: where the two fluxes meet they differ at second order, and there
 * that noise would feed itself. */
#define RESOLUTION 100
#define COLD_RESOLUTION 50

INLINE real line_third_difference(const Line *line) {
    real most = REAL(0.0);
    UNROLLED for (int k = 0; k + 3 < STENCIL; k++) {
        most = larger(
            magnitude(FUSED(-3, pair_difference(line->U, k + 1, k + 2), pair_difference(line->U, k, k + 3))),
            most);
    }
    return most;
}

/* The largest third difference of the stencil, over the face's mean D or E. */
INLINE real stencil_third_difference(const Stencil *stencil) {
    const Line *of = stencil->of;
    real rest = line_third_difference(&of[ENERGY]);
    UNROLLED for (int c = MOMENTUM_X; c < COMPONENTS; c++) {
        rest = larger(line_third_difference(&of[c]), rest);
    }
    return larger(line_third_difference(&of[MASS]) / stencil_mean(stencil, MASS),
                  rest / stencil_mean_energy(stencil));
}

/* `per_width` is `face_per_width`. */
INLINE Conserved flux_troubled(const Method *method, const Stencil *stencil, scalar mu, real per_width) {
    const Primitive mean = stencil_mean_state(stencil);
    const bool sharp = method->scheme == SCHEME_SHARP;
    mask cold = both(every_lane(method->safeguards), below(mean.p, WARMEST_COLD_GAS * mean.rho));
    real resolved = REAL(0.0);
    if (sharp || any_lane(cold)) {
        const real third = stencil_third_difference(stencil);
        READ_AFRESH();
        if (any_lane(cold))
            cold = both(cold, face_is_cold(stencil, mean, below(third, REAL(2.0 / COLD_RESOLUTION))));
        resolved = clamp(FUSED(pick(cold, REAL(-COLD_RESOLUTION), REAL(-RESOLUTION)), third, 2), REAL(0.0),
                         REAL(1.0));
    }
    Conserved flux = {{REAL(0.0)}};
    READ_AFRESH();
    if (!sharp && any_lane(opposite(cold)))
        flux = flux_characteristic(method, stencil, mean, mu);
    if (sharp)
        return flux_sharp(method->gas, stencil, cold, resolved, mu, per_width);
    if (any_lane(cold))
        flux = conserved_pick(
            cold, flux_sharp(method->gas, stencil, every_lane(true), resolved, mu, per_width), flux);
    return flux;
}

#endif
