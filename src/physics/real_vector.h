/* The operations of real.h on vectors of REAL_LANES doubles, which includes this file. */
#ifndef RAPIDITY_PHYSICS_REAL_VECTOR_H
#define RAPIDITY_PHYSICS_REAL_VECTOR_H

typedef double real __attribute__((vector_size(8 * REAL_LANES)));
typedef int64_t words __attribute__((vector_size(sizeof(real)))); /* the same bits, as integers */

/* Subtracting zero changes no bit, and spreads a double over the lanes. */
#define REAL(x) ((x) - (real){0})

#if REAL_LANES == 8 && defined(__AVX512F__)
#include <immintrin.h>
typedef __mmask8 mask;
#define VECTOR_CALL(name) _mm512_##name##_pd
#define VECTOR_COMPARE(a, b, relation, predicate) _mm512_cmp_pd_mask(a, b, predicate)
#define VECTOR_PICK(which, if_true, if_false) _mm512_mask_blend_pd(which, if_false, if_true)
#define VECTOR_BITS(a) (a)
#define VECTOR_CLEAR(a) (_mm512_test_epi64_mask((__m512i)(a), (__m512i)(a)) == 0)
#elif REAL_LANES == 4 && defined(__AVX2__)
#include <immintrin.h>
typedef words mask;
#define VECTOR_CALL(name) _mm256_##name##_pd
#define VECTOR_COMPARE(a, b, relation, predicate) ((mask)_mm256_cmp_pd(a, b, predicate))
#define VECTOR_PICK(which, if_true, if_false) _mm256_blendv_pd(if_false, if_true, (real)(which))
#define VECTOR_BITS(a) _mm256_movemask_pd((real)(a))
#define VECTOR_CLEAR(a) _mm256_testz_si256((__m256i)(a), (__m256i)(a))
#else
typedef words mask;
#define VECTOR_COMPARE(a, b, relation, predicate) ((mask)((a)relation(b)))
#define VECTOR_PICK(which, if_true, if_false)                                                                \
    ((real)(((which) & (mask)(if_true)) | (~(which) & (mask)(if_false))))
#endif

typedef double unaligned __attribute__((vector_size(sizeof(real)), aligned(sizeof(double))));

INLINE real load(const double *from) {
    return *(const unaligned *)from;
}

INLINE void store(double *to, real value) {
    *(unaligned *)to = value;
}

INLINE mask below(real a, real b) {
    return VECTOR_COMPARE(a, b, <, _CMP_LT_OQ);
}

INLINE mask at_most(real a, real b) {
    return VECTOR_COMPARE(a, b, <=, _CMP_LE_OQ);
}

INLINE mask equal(real a, real b) {
    return VECTOR_COMPARE(a, b, ==, _CMP_EQ_OQ);
}

INLINE mask both(mask a, mask b) {
    return a & b;
}

INLINE mask either(mask a, mask b) {
    return a | b;
}

INLINE mask opposite(mask a) {
    return (mask)~a;
}

INLINE real pick(mask which, real if_true, real if_false) {
    return VECTOR_PICK(which, if_true, if_false);
}

INLINE real magnitude(real a) {
    return (real)((words)a & INT64_MAX);
}

#ifdef VECTOR_CALL

INLINE real fused(real a, real b, real c) {
    return VECTOR_CALL(fmadd)(a, b, c);
}

INLINE real root(real a) {
    return VECTOR_CALL(sqrt)(a);
}

INLINE real larger(real a, real b) {
    return VECTOR_CALL(max)(a, b);
}

INLINE real smaller(real a, real b) {
    return VECTOR_CALL(min)(a, b);
}

/* Bit k is lane k. */
INLINE unsigned lane_bits(mask a) {
    return (unsigned)VECTOR_BITS(a);
}

INLINE bool no_bits(words a) {
    return VECTOR_CLEAR(a);
}

#else

INLINE real fused(real a, real b, real c) {
    UNROLLED for (int lane = 0; lane < REAL_LANES; lane++) {
        c[lane] = fma(a[lane], b[lane], c[lane]);
    }
    return c;
}

INLINE real root(real a) {
    UNROLLED for (int lane = 0; lane < REAL_LANES; lane++) {
        a[lane] = sqrt(a[lane]);
    }
    return a;
}

INLINE real larger(real a, real b) {
    return pick(below(b, a), a, b);
}

INLINE real smaller(real a, real b) {
    return pick(below(a, b), a, b);
}

INLINE unsigned lane_bits(mask a) {
    unsigned bits = 0;
    UNROLLED for (int lane = 0; lane < REAL_LANES; lane++) {
        bits |= (unsigned)(a[lane] & 1) << lane;
    }
    return bits;
}

INLINE bool no_bits(words a) {
    int64_t all = 0;
    UNROLLED for (int lane = 0; lane < REAL_LANES; lane++) {
        all |= a[lane];
    }
    return all == 0;
}

#endif

INLINE bool any_lane(mask a) {
    return lane_bits(a) != 0;
}

#endif
