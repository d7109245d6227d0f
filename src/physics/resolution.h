/* How well the grid resolves the flow at a troubled face. */
#ifndef RAPIDITY_PHYSICS_RESOLUTION_H
#define RAPIDITY_PHYSICS_RESOLUTION_H

#include "physics/fluxes.h"

/* Faces whose relative third differences are under 1 / this take the linear flux alone, and those over twice
 * that none of it. Cold flow has more room: where the two fluxes meet they differ at second order, and there
 * that noise would feed itself. */
#define RESOLUTION 100
#define COLD_RESOLUTION 50

INLINE real line_third_difference(const Line *line) {
    real most = REAL(0.0);
    UNROLLED for (int k = 0; k + 3 < STENCIL; k++) {
        const real third =
            magnitude(FUSED(-3, pair_difference(line->U, k + 1, k + 2), pair_difference(line->U, k, k + 3)));
        most = k ? larger(third, most) : third;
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
    real per[] = {stencil_mean(stencil, MASS), stencil_mean_energy(stencil)};
    invert_all(2, per);
    return larger(line_third_difference(&of[MASS]) * per[0], rest * per[1]);
}

/* The share of the linear flux. */
INLINE real share_resolved(real third, mask cold) {
    return clamp(FUSED(pick(cold, REAL(-COLD_RESOLUTION), REAL(-RESOLUTION)), third, 2), REAL(0.0),
                 REAL(1.0));
}

INLINE mask cold_flow_is_resolved(real third) {
    return below(third, REAL(2.0 / COLD_RESOLUTION));
}

#endif
