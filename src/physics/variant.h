/* The variant that a file is compiled for. The physics and the back ends are compiled for each precision, and
 * for two and three momenta. What they share with the solver has one layout in all; the solver itself sees
 * doubles and three momenta. */
#ifndef RAPIDITY_PHYSICS_VARIANT_H
#define RAPIDITY_PHYSICS_VARIANT_H

#include "physics/inline.h"

#include <stdbool.h>
#include <stdint.h>

#ifdef SINGLE_PRECISION
typedef float scalar;
typedef int32_t scalar_bits;
#define SINGLE true
#define BY_PRECISION(in_double, in_single) ((scalar)(in_single))
#else
typedef double scalar;
typedef int64_t scalar_bits;
#define SINGLE false
#define BY_PRECISION(in_double, in_single) (in_double)
#endif

#ifndef MOMENTA
#define MOMENTA 3
#endif

/* The linker's name of what is compiled in each variant. */
#if SINGLE && MOMENTA == 2
#define VARIANT(name) name##_single_2
#elif SINGLE
#define VARIANT(name) name##_single_3
#elif MOMENTA == 2
#define VARIANT(name) name##_double_2
#else
#define VARIANT(name) name##_double_3
#endif

/* All of them, as in { ALL_VARIANTS(&cpu_backend) }, by 2 `single` + `momenta` - 2. */
#define ALL_VARIANTS(name) name##_double_2, name##_double_3, name##_single_2, name##_single_3

/* A literal without this would turn single precision into double. */
#define SCALAR(x) ((scalar)(x))

/* A number of the run in both precisions, so that no kernel has to convert it. */
typedef struct {
    double in_double;
    float in_single;
} Constant;

INLINE Constant constant_make(double value) {
    const Constant constant = {value, (float)value};
    return constant;
}

INLINE scalar scalar_of(Constant constant) {
    return BY_PRECISION(constant.in_double, constant.in_single);
}

#endif
