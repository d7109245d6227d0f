/* How well the grid resolves the flow at a troubled face. */
#ifndef RAPIDITY_PHYSICS_RESOLUTION_H
#define RAPIDITY_PHYSICS_RESOLUTION_H

#include "physics/fluxes.h"

/* Faces whose relative third differences are under 1 / this take the linear flux alone, and those over twice
 * that none of it. Cold flow has more room: where the two fluxes meet they differ at second order, and there
 * that noise would feed itself. */
#define RESOLUTION 100
#define COLD_RESOLUTION 50

/* The largest of the third differences of the components from `first` up to `end`. */
INLINE real largest_third_difference(const Stencil *stencil, int first, int end) {
    real most = REAL(0.0);
    UNROLLED for (int k = 0; k + 3 < STENCIL; k++) {
        UNROLLED for (int c = first; c < end; c++) {
            const scalar *const *U = stencil->of[c].U;
            const real third = FUSED(-3, pair_difference(U, k + 1, k + 2), pair_difference(U, k, k + 3));
            most = k == 0 && c == first ? third : larger_magnitude(third, most);
        }
    }
    return most;
}

/* The largest third difference of the stencil, over the face's mean D or E. */
INLINE real stencil_third_difference(const Stencil *stencil) {
    real per[] = {stencil_mean(stencil, MASS), stencil_mean_energy(stencil)};
    invert_all(2, per);
    return larger(largest_third_difference(stencil, MASS, ENERGY) * per[0],
                  largest_third_difference(stencil, ENERGY, COMPONENTS) * per[1]);
}

/* The share of the linear flux. */
INLINE real share_resolved(real third, mask cold) {
    return clamp(FUSED(pick(cold, REAL(-COLD_RESOLUTION), REAL(-RESOLUTION)), third, 2), REAL(0.0),
                 REAL(1.0));
}

/* Elsewhere a face takes the linear flux alone, cold or not. */
INLINE mask face_is_unresolved(real third) {
    return opposite(at_most(REAL(1.0), FUSED(-RESOLUTION, third, 2)));
}

INLINE mask cold_flow_is_resolved(real third) {
    return below(third, REAL(2.0 / COLD_RESOLUTION));
}

#endif
