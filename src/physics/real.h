/* The type that the physics is written over: a double, or with REAL_LANES a vector of them. Every operation
 * rounds alike in both, lane by lane. A `mask` holds one truth value a lane. */
#ifndef RAPIDITY_PHYSICS_REAL_H
#define RAPIDITY_PHYSICS_REAL_H

#include "physics/inline.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#ifdef REAL_LANES
#include "physics/real_vector.h"
#else

typedef double real;
typedef bool mask;

/* A double or a real, as a real. */
#define REAL(x) (x)

INLINE real load(const double *from) {
    return *from;
}

INLINE void store(double *to, real value) {
    *to = value;
}

INLINE real fused(real a, real b, real c) {
    return fma(a, b, c);
}

INLINE real root(real a) {
    return sqrt(a);
}

INLINE real magnitude(real a) {
    return fabs(a);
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

#endif

/* a b + c, rounded once; each may be a double or a real. */
#define FUSED(a, b, c) fused(REAL(a), REAL(b), REAL(c))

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
    return pick(at_most(magnitude(a - b), 0x1p-49 * magnitude(b)), REAL(0.0), a - b);
}

/* Gives `low` for NaN. */
INLINE real clamp(real a, real low, real high) {
    return smaller(larger(a, low), high);
}

#endif
