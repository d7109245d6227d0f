/* A state's speeds and totals: taking them cell by cell, and joining those of all ranks. */
#ifndef RAPIDITY_SOLVER_MEASURE_H
#define RAPIDITY_SOLVER_MEASURE_H

#include "solver/plan.h"

/* Raises `speed` to the cell's, along each axis of the grid. */
void measure_speeds(const Method *method, Cell cell, double speed[2]);

/* Adds a cell of column i to the report's Lorentz factor and sums. */
void measure_totals(const Method *method, const Sieve sieve[TOTALS], Cell cell, double tracer, int64_t i,
                    StepReport *report);

/* For a state whose total D and E are at most 256 times these. Past that, the totals are still right to
 * rounding, but depend on the order of the sum. */
void measure_sieves(const Plan *plan, double D, double E, Sieve sieve[TOTALS]);

/* Adds the fixed ghost cells to the speeds of a block, and finds its stable step. */
void measure_close(const Plan *plan, StepReport *report);

/* Makes a report of the block one of the whole grid. */
void measure_join(const Plan *plan, StepReport *report);

rap_totals measure_finish(const StepReport *report);

#endif
