/* Joins the speeds and totals of threads, and of ranks. */
#ifndef RAPIDITY_BACKEND_REDUCTIONS_H
#define RAPIDITY_BACKEND_REDUCTIONS_H

#include "backend/plan.h"

/* Adds one thread's report to that of all. The order does not matter. */
void reduce_join(StepReport *all, const StepReport *part);

/* Adds the fixed ghost cells to the speeds of a block. */
void reduce_block(const Plan *plan, StepReport *report);

/* Makes a report of the block one of the whole grid. */
void reduce_over_ranks(const Plan *plan, StepReport *report);

#endif
