/* The precision that a file is compiled for. The physics and the back ends are compiled twice, the second
 * time with SINGLE_PRECISION. What they share with the solver has one layout in both. */
#ifndef RAPIDITY_PHYSICS_PRECISION_H
#define RAPIDITY_PHYSICS_PRECISION_H

#include "physics/inline.h"

#include <stdint.h>

#ifdef SINGLE_PRECISION
typedef float scalar;
typedef int32_t scalar_bits;
#define SINGLE true
#define BY_PRECISION(in_double, in_single) ((scalar)(in_single))
#define IN_PRECISION(name) name##_single /* the linker's name of what is compiled in both */
#else
typedef double scalar;
typedef int64_t scalar_bits;
#define SINGLE false
#define BY_PRECISION(in_double, in_single) (in_double)
#define IN_PRECISION(name) name##_double
#endif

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
