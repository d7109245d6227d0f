/* What the solver must know of the two precisions: their back ends, and what a float can hold. */
#ifndef RAPIDITY_SOLVER_PRECISION_H
#define RAPIDITY_SOLVER_PRECISION_H

#include "backend/measures.h"

#define USE_DOUBLE "set scheme.precision = \"double\""

typedef struct {
    const Backend *reference, *cpu, *cuda;
    const StartMeasures *measures;
} Variant;

/* For the plan's precision and momenta. */
Variant variant_of(const Plan *plan);

/* In single precision, refuses an initial or prescribed cell that it cannot hold. */
rap_status precision_check_cell(const Plan *plan, Cell cell, double tracer, rap_error *why);

/* By all ranks together. Finds the start state's `vacuum` and `unit`, unless it has them, and refuses a state
 * that fits in no unit. */
rap_status precision_find_units(const Plan *plan, StartState *start, rap_error *error);

#endif
