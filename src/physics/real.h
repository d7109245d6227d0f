/* The type that the physics is written over: a scalar, or with REAL_BYTES a vector of them. Every operation
 * rounds alike in both, lane by lane. A `mask` holds one truth value a lane, and a `wide` one double. */
#ifndef RAPIDITY_PHYSICS_REAL_H
#define RAPIDITY_PHYSICS_REAL_H

#include "physics/variant.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#ifdef SINGLE_PRECISION
#define SCALAR_CALL(name) name##f
#define REGISTER_OF_REAL "f" /* in PTX */
#else
#define SCALAR_CALL(name) name
#define REGISTER_OF_REAL "d"
#endif

#ifdef REAL_BYTES
#include "physics/real_vector.h"
#else

typedef scalar real;
typedef bool mask;
typedef double wide;

/* A scalar or a real, as a real. */
#define SPREAD(x) (x)

INLINE wide widened(real a) {
    return (double)a;
}

INLINE scalar_bits bits_of(real a) {
    scalar_bits bits = 0;
    memcpy(&bits, &a, sizeof bits);
    return bits;
}

INLINE real real_of_bits(scalar_bits bits) {
    real a = 0;
    memcpy(&a, &bits, sizeof a);
    return a;
}

INLINE real load(const scalar *from) {
    return *from;
}

INLINE void store(scalar *to, real value) {
    *to = value;
}

INLINE real fused(real a, real b, real c) {
    return SCALAR_CALL(fma)(a, b, c);
}

INLINE real root(real a) {
    return SCALAR_CALL(sqrt)(a);
}

INLINE real magnitude(real a) {
    return SCALAR_CALL(fabs)(a);
}

/* Like `smaller`, this gives b if either is NaN. */
INLINE real larger(real a, real b) {
    return a > b ? a : b;
}

INLINE real smaller(real a, real b) {
    return a < b ? a : b;
}

/* Comparisons with NaN are false. */
INLINE mask below(real a, real b) {
    return a < b;
}

INLINE mask at_most(real a, real b) {
    return a <= b;
}

INLINE mask equal(real a, real b) {
    return a == b;
}

INLINE mask both(mask a, mask b) {
    return a && b;
}

INLINE mask either(mask a, mask b) {
    return a || b;
}

INLINE mask opposite(mask a) {
    return !a;
}

INLINE real pick(mask which, real if_true, real if_false) {
    return which ? if_true : if_false;
}

INLINE bool any_lane(mask a) {
    return a;
}

/* The lanes from `first` up to `end`, which may lie anywhere. */
INLINE mask lanes_between(int64_t first, int64_t end) {
    return first <= 0 && end > 0;
}

#endif

/* A number as a real. */
#define REAL(x) SPREAD(SCALAR(x))

/* a b + c, rounded once; each may be a scalar or a real. */
#define FUSED(a, b, c) fused(SPREAD(a), SPREAD(b), SPREAD(c))

/* The power of two that takes a positive x to between 1 and 2. */
INLINE real inverse_power(real x) {
    const scalar_bits exponent = (scalar_bits)(SINGLE ? 0x7F800000 : 0x7FF0000000000000);
    return real_of_bits((exponent & (exponent - 1)) - (bits_of(x) & exponent));
}

/* What a density is scaled by before more than two are multiplied. A double holds the product of five. */
INLINE real unit_of(real x) {
    return SINGLE ? inverse_power(x) : REAL(1.0);
}

/* a / b for a positive b, where a is often 0. That would send a GPU's division down its slow path. */
INLINE real quotient(real a, real b) {
#ifdef __CUDA_ARCH__
    real numerator = a == 0 ? 1 : a;
    asm("" : "+" REGISTER_OF_REAL(numerator)); /* or nvcc would undo it */
    const real q = numerator / b;
    return a == 0 ? a : q;
#else
    return a / b;
#endif
}

/* A quotient whose division is yet to come, and may be shared with others. */
typedef struct {
    real over, under;
} Fraction;

/* Replaces two to five positive numbers by their reciprocals. Doubles share one division, which takes as long
 * as thirty products; the product of floats could overflow. The first two may change places, to the bit. */
INLINE void invert_all(int count, real x[]) {
    if (SINGLE) {
        UNROLLED for (int k = 0; k < count; k++) {
            x[k] = 1 / x[k];
        }
        return;
    }
    real before[5] = {x[0]};
    UNROLLED for (int k = 1; k < count; k++) {
        before[k] = before[k - 1] * x[k];
    }
    real inverse = 1 / before[count - 1];
    UNROLLED for (int k = count - 1; k > 0; k--) {
        const real own = x[k];
        x[k] = before[k - 1] * inverse;
        inverse = own * inverse;
    }
    x[0] = inverse;
}

INLINE mask positive(real a) {
    return below(REAL(0.0), a);
}

INLINE mask every_lane(bool value) {
    return positive(REAL(value ? 1.0 : 0.0));
}

/* a, and not b */
INLINE mask unless(mask a, mask b) {
    return both(a, opposite(b));
}

/* a - b, or 0 if that is only their rounding. */
INLINE real difference_beyond_rounding(real a, real b) {
    return pick(at_most(magnitude(a - b), BY_PRECISION(0x1p-49, 0x1p-20) * magnitude(b)), REAL(0.0), a - b);
}

/* For numbers that are not NaN. */
INLINE real larger_magnitude(real a, real b) {
#ifdef VECTOR_LARGER_MAGNITUDE
    return VECTOR_LARGER_MAGNITUDE(a, b);
#else
    return larger(magnitude(a), magnitude(b));
#endif
}

/* Gives `low` for NaN. */
INLINE real clamp(real a, real low, real high) {
    return smaller(larger(a, low), high);
}

#endif
