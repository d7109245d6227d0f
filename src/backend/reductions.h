/* The reductions of a state to its speeds and totals: taking them cell by cell, and joining those of all
 * ranks. */
#ifndef RAPIDITY_BACKEND_REDUCTIONS_H
#define RAPIDITY_BACKEND_REDUCTIONS_H

#include "backend/boundary_faces.h"
#include "backend/plan.h"

/* Raises `speed` to the cell's, along each axis of the grid. */
void reduce_speeds(const Method *method, Cell cell, double speed[2]);

/* Adds cell (i, j) of the block to the report's peaks and sums. */
void reduce_totals(const Method *method, const SumBins bins[TOTALS], Cell cell, double tracer, int64_t i,
                   int64_t j, StepReport *report);

/* Adds what has come in through the block's sides during a step. */
void reduce_boundaries(const Method *method, const Layout *layout, const BoundaryFaces *faces,
                       const SumBins bins[TOTALS], StepReport *report);

/* Adds one thread's report to that of all. The order does not matter. */
void reduce_join(StepReport *all, const StepReport *part);

/* Adds the fixed ghost cells to the speeds of a block. */
void reduce_block(const Plan *plan, StepReport *report);

/* Makes a report of the block one of the whole grid. */
void reduce_over_ranks(const Plan *plan, StepReport *report);

#endif
