/* Refuses a compiler that may reorder arithmetic or assume that there is no NaN: the back ends would
 * disagree, and a failed recovery would go unseen. cmake/NoFastMath.cmake refuses the flags that leave no
 * trace here. */
#ifndef RAPIDITY_PHYSICS_EXACT_MATH_H
#define RAPIDITY_PHYSICS_EXACT_MATH_H

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) ||               \
    defined(__NO_SIGNED_ZEROS__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "Rapidity cannot be built with fast math: remove -ffast-math, -Ofast and their parts from the flags"
#elif defined(__clang__) && !defined(__CUDACC__)
/* Clang and icx have no macro for most parts of fast math, but under those they reject this pragma. */
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wignored-pragmas"
#pragma clang diagnostic ignored "-Wunknown-pragmas"
#pragma float_control(except, on, push) /* Rapidity cannot be built with fast math */
#pragma float_control(pop)
#pragma clang diagnostic pop
#endif

#endif
