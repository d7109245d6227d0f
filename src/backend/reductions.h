/* The reductions of a state to its speeds and totals: taking them cell by cell, and joining those of all
 * ranks. */
#ifndef RAPIDITY_BACKEND_REDUCTIONS_H
#define RAPIDITY_BACKEND_REDUCTIONS_H

#include "backend/plan.h"

/* Raises `speed` to the cell's, along each axis of the grid. */
void reduce_speeds(const Method *method, Cell cell, double speed[2]);

/* Adds a cell of column i to the report's Lorentz factor and sums. */
void reduce_totals(const Method *method, const SumBins bins[TOTALS], Cell cell, double tracer, int64_t i,
                   StepReport *report);

/* For a state whose total D and E are at most 256 times these. Past that, the totals are still right to
 * rounding, but depend on the order of the sum. */
void reduce_bins(const Plan *plan, double D, double E, SumBins bins[TOTALS]);

/* Adds the fixed ghost cells to the speeds of a block, and finds its stable step. */
void reduce_block(const Plan *plan, StepReport *report);

/* Makes a report of the block one of the whole grid. */
void reduce_over_ranks(const Plan *plan, StepReport *report);

rap_totals reduced_totals(const StepReport *report);

#endif
