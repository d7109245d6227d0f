/* The test of shortcuts.h for a pair of cells in the ring. */
#ifndef RAPIDITY_CPU_SIMD_SMOOTHNESS_H
#define RAPIDITY_CPU_SIMD_SMOOTHNESS_H

#include "cpu/simd/ring.h"
#include "physics/shortcuts.h"

/* The lanes in which the cells at `first` and `second` are a steep pair, not a gentle one. */
INLINE unsigned pair_steep(const scalar *first, const scalar *second, int axis, bool relative, bool local,
                           scalar global, scalar level) {
    Conserved dU, dF;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        dU.of[c] = load(second + state_offset(axis, c)) - load(first + state_offset(axis, c));
        dF.of[c] = load(second + flux_offset(axis, c)) - load(first + flux_offset(axis, c));
    }
    const real D = load(second + state_offset(axis, MASS)), tau = load(second + state_offset(axis, ENERGY));
    return lane_bits(pair_is_gentle(relative, dU, dF, D, tau,
                                    local ? load(second + speed_offset(axis)) : REAL(global), level)) ^
           ALL_LANES;
}

#endif
