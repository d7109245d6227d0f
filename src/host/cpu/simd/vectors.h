/* The lanes of a vector, and the names of this instruction set's functions. */
#ifndef RAPIDITY_CPU_SIMD_VECTORS_H
#define RAPIDITY_CPU_SIMD_VECTORS_H

#include "cpu/kernels.h"

#define JOIN_NAMES(name, set) name##_##set
#define NAME_IN_SET(name, set) JOIN_NAMES(name, set)
#define SIMD(name) NAME_IN_SET(name, SIMD_NAME)

enum { LANES = REAL_LANES, ALL_LANES = (1 << LANES) - 1 };

Kernel SIMD(sweep), SIMD(reduce), SIMD(flag), SIMD(tracer_budgets), SIMD(tracer_faces), SIMD(tracer_cells);

/* first, first + 1, ... */
INLINE real lane_numbers(int64_t first) {
    static const double numbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
    return load(numbers) + (double)first;
}

/* The first `count` lanes, which may be more than there are. */
INLINE mask first_lanes(int64_t count) {
    return below(lane_numbers(0), REAL((double)count));
}

INLINE unsigned first_bits(int64_t count) {
    return count >= LANES ? ALL_LANES : count > 0 ? (1U << count) - 1 : 0;
}

INLINE mask bits_mask(unsigned lanes) {
    real values = REAL(0.0);
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        values[lane] = lanes >> lane & 1;
    }
    return positive(values);
}

INLINE double largest_lane(real values, double at_least) {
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
