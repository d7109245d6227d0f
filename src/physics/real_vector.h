/* The operations of real.h, which includes this file, on vectors of REAL_BYTES. */
#ifndef RAPIDITY_PHYSICS_REAL_VECTOR_H
#define RAPIDITY_PHYSICS_REAL_VECTOR_H

#ifdef SINGLE_PRECISION
#define REAL_LANES (REAL_BYTES / 4)
#define INTRINSIC(name) name##_ps
#define COMPARE_512 _mm512_cmp_ps_mask
#else
#define REAL_LANES (REAL_BYTES / 8)
#define INTRINSIC(name) name##_pd
#define COMPARE_512 _mm512_cmp_pd_mask
#endif

typedef scalar real __attribute__((vector_size(REAL_BYTES)));
typedef scalar_bits words __attribute__((vector_size(REAL_BYTES))); /* the same bits, as integers */
typedef double wide __attribute__((vector_size(8 * REAL_LANES)));

/* Subtracting zero changes no bit, and spreads a scalar over the lanes. */
#define SPREAD(x) ((x) - (real){0})

#if REAL_BYTES == 64 && defined(__AVX512F__)
#include <immintrin.h>
#ifdef SINGLE_PRECISION
typedef __mmask16 mask;
#else
typedef __mmask8 mask;
#endif
#define VECTOR_CALL(name) INTRINSIC(_mm512_##name)
#define VECTOR_COMPARE(a, b, relation, predicate) COMPARE_512(a, b, predicate)
#define VECTOR_PICK(which, if_true, if_false) VECTOR_CALL(mask_blend)(which, if_false, if_true)
#define VECTOR_BITS(a) (a)
#ifdef __AVX512DQ__
#define VECTOR_LARGER_MAGNITUDE(a, b) VECTOR_CALL(range)(a, b, 0xB)
#endif
#define VECTOR_CLEAR(a) (_mm512_test_epi64_mask((__m512i)(a), (__m512i)(a)) == 0)
#elif REAL_BYTES == 32 && defined(__AVX2__)
#include <immintrin.h>
typedef words mask;
#define VECTOR_CALL(name) INTRINSIC(_mm256_##name)
#define VECTOR_COMPARE(a, b, relation, predicate) ((mask)VECTOR_CALL(cmp)(a, b, predicate))
#define VECTOR_PICK(which, if_true, if_false) VECTOR_CALL(blendv)(if_false, if_true, (real)(which))
#define VECTOR_BITS(a) VECTOR_CALL(movemask)((real)(a))
#define VECTOR_CLEAR(a) _mm256_testz_si256((__m256i)(a), (__m256i)(a))
#else
typedef words mask;
#define VECTOR_COMPARE(a, b, relation, predicate) ((mask)((a)relation(b)))
#define VECTOR_PICK(which, if_true, if_false)                                                                \
    ((real)(((which) & (mask)(if_true)) | (~(which) & (mask)(if_false))))
#endif

typedef scalar unaligned __attribute__((vector_size(REAL_BYTES), aligned(sizeof(scalar))));

INLINE real load(const scalar *from) {
    return *(const unaligned *)from;
}

INLINE void store(scalar *to, real value) {
    *(unaligned *)to = value;
}

INLINE wide widened(real a) {
    return __builtin_convertvector(a, wide);
}

INLINE words bits_of(real a) {
    return (words)a;
}

INLINE real real_of_bits(words bits) {
    return (real)bits;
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
    return (real)((words)a & ~bits_of(-(real){0}));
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
        c[lane] = SCALAR_CALL(fma)(a[lane], b[lane], c[lane]);
    }
    return c;
}

INLINE real root(real a) {
    UNROLLED for (int lane = 0; lane < REAL_LANES; lane++) {
        a[lane] = SCALAR_CALL(sqrt)(a[lane]);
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
    scalar_bits all = 0;
    UNROLLED for (int lane = 0; lane < REAL_LANES; lane++) {
        all |= a[lane];
    }
    return all == 0;
}

#endif

INLINE mask lanes_between(int64_t first, int64_t end) {
    static const scalar numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return both(at_most(SPREAD(SCALAR(first)), load(numbers)), below(load(numbers), SPREAD(SCALAR(end))));
}

INLINE bool any_lane(mask a) {
    return lane_bits(a) != 0;
}

#endif
