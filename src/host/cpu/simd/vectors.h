/* The lanes of a vector, and the names of this instruction set's functions. */
#ifndef RAPIDITY_CPU_SIMD_VECTORS_H
#define RAPIDITY_CPU_SIMD_VECTORS_H

#include "cpu/kernels.h"

#define JOIN_NAMES(name, set) VARIANT(name##_##set)
#define NAME_IN_SET(name, set) JOIN_NAMES(name, set)
#define SIMD(name) NAME_IN_SET(name, SIMD_NAME)

enum { LANES = REAL_LANES, ALL_LANES = (1 << LANES) - 1 };

Kernel SIMD(sweep), SIMD(reduce), SIMD(flag), SIMD(tracer_cells);

/* The first `count` lanes, which may be more than there are. */
INLINE mask first_lanes(int64_t count) {
    return lanes_between(0, count);
}

INLINE unsigned first_bits(int64_t count) {
    return count >= LANES ? ALL_LANES : count > 0 ? (1U << count) - 1 : 0;
}

INLINE mask bits_mask(unsigned lanes) {
#if REAL_BYTES == 64 && defined(__AVX512F__)
    return (mask)lanes;
#else
    static const scalar_bits weights[] = {1,   2,   4,    8,    16,   32,   64,    128,
                                          256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    words bits;
    memcpy(&bits, weights, sizeof bits);
    return below(real_of_bits(((bits & (scalar_bits)lanes) != 0) & bits_of(REAL(-1.0))), REAL(0.0));
#endif
}

INLINE scalar largest_lane(real values, scalar at_least) {
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        at_least = values[lane] > at_least ? values[lane] : at_least;
    }
    return at_least;
}

INLINE void sum_report(Sum sum, double parts[2]) {
    for (int lane = 0; lane < LANES; lane++) {
        parts[0] += sum.coarse[lane];
        parts[1] += sum.fine[lane];
    }
}

#endif
