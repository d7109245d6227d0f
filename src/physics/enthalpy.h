/* What a file in gases/ provides: the specific enthalpy h as a function of the temperature theta = p / rho.
 * The eigenvectors, the recovery and the exact Riemann solution follow from it. */
#ifndef RAPIDITY_PHYSICS_ENTHALPY_H
#define RAPIDITY_PHYSICS_ENTHALPY_H

#include "physics/real.h"

typedef struct {
    int law; /* a GAS_ constant */
    /* The ideal gas's alone: gamma, k = 1 / (gamma - 1), and gamma k. */
    Constant gamma, heat, slope;
} Gas;

/* Of h' / (h' - 1), in every gas but the ideal one: that of cold particles. The unit tests check it. */
#define LARGEST_ADIABATIC_INDEX (5.0 / 3)

/* Each is to be computed without cancellation, in cold and in hot gas. */
typedef struct {
    real excess;    /* h - 1 */
    real slope;     /* h' */
    real intercept; /* h - theta h' */
} Enthalpy;

#endif
