/* Axes, and sums over them that keep all 48 symmetries of the cube to the bit. A term that is zero changes no
 * bit of any of them, so planar flow has the same bits with two momenta and with three. */
#ifndef RAPIDITY_PHYSICS_AXES_H
#define RAPIDITY_PHYSICS_AXES_H

#include "physics/real.h"

/* A grid has at most as many axes as its gas has momenta. ACROSS of those lie along a face. */
enum { AXES = 3, SIDES = 2 * AXES, LAST = MOMENTA - 1, ACROSS = MOMENTA - 1 };

/* Of a cell, or of its low face. For a vector, that of its first lane. */
typedef struct {
    int64_t i, j, k;
} Index;

INLINE int64_t index_along(Index index, int axis) {
    return axis == 0 ? index.i : axis == 1 ? index.j : index.k;
}

INLINE Index index_with(Index index, int axis, int64_t value) {
    const Index changed = {axis == 0 ? value : index.i, axis == 1 ? value : index.j,
                           axis == 2 ? value : index.k};
    return changed;
}

INLINE Index index_moved(Index index, int axis, int64_t by) {
    return index_with(index, axis, index_along(index, axis) + by);
}

/* The first and the second of the other two axes. */
INLINE int other_axis(int axis, int n) {
    return n == 0 ? axis == 0 : axis == 2 ? 1 : 2;
}

/* The same in any order, for terms that a mirror leaves alone: the largest comes last. No NaN is lost. */
INLINE real sum_of_three(real a, real b, real c) {
    const real low = smaller(a, b), high = larger(b, a);
    return (low + smaller(high, c)) + larger(c, high);
}

/* Of such a term for each of so many axes. */
INLINE real axes_sum(int axes, const real terms[MOMENTA]) {
    if (axes == 1)
        return terms[0];
    return MOMENTA == 2 || axes == 2 ? terms[0] + terms[1] : sum_of_three(terms[0], terms[1], terms[LAST]);
}

INLINE real length_squared(const real v[MOMENTA]) {
    const real squares[] = {v[0] * v[0], v[1] * v[1], v[LAST] * v[LAST]};
    return axes_sum(MOMENTA, squares);
}

/* These three are over the directions along a face. */
INLINE real across_sum(const real terms[ACROSS]) {
    return ACROSS == 1 ? terms[0] : terms[0] + terms[ACROSS - 1];
}

INLINE real across_dot(const real a[ACROSS], const real b[ACROSS]) {
    return ACROSS == 1 ? a[0] * b[0] : a[0] * b[0] + a[ACROSS - 1] * b[ACROSS - 1];
}

/* a . b + c, as the mean of both orders. */
INLINE real across_fused(const real a[ACROSS], const real b[ACROSS], real c) {
    if (ACROSS == 1)
        return fused(a[0], b[0], c);
    const real a1 = a[ACROSS - 1], b1 = b[ACROSS - 1];
    return SCALAR(0.5) * (fused(a[0], b[0], fused(a1, b1, c)) + fused(a1, b1, fused(a[0], b[0], c)));
}

#endif
