/* A state's speeds and totals, cell by cell, in each precision. */
#ifndef RAPIDITY_BACKEND_MEASURES_H
#define RAPIDITY_BACKEND_MEASURES_H

#include "backend/boundary_faces.h"
#include "backend/plan.h"

#define reduce_speeds VARIANT(reduce_speeds)
#define reduce_totals VARIANT(reduce_totals)
#define reduce_work VARIANT(reduce_work)
#define reduce_boundaries VARIANT(reduce_boundaries)

/* Raises `speed` to the cell's, along each axis of the grid. */
void reduce_speeds(const Method *method, Cell cell, double speed[AXES]);

/* Adds a cell of the block to the report's peaks and sums. */
void reduce_totals(const Method *method, const SumBins bins[TOTALS], Cell cell, scalar tracer, Index at,
                   StepReport *report);

/* Adds what has come in through the block's sides during a step. */
void reduce_boundaries(const Method *method, const Layout *layout, const BoundaryFaces *faces,
                       const SumBins bins[TOTALS], StepReport *report);

/* Adds the work of gravity in a stage to the coarse and the fine sum. */
void reduce_work(const Method *method, const Layout *layout, int stage, SumBins bins, int threads,
                 double sums[2]);

/* For the solver, which must see a start state as the back end will. */
typedef struct {
    /* Whether a step can have left this cell of the solver's planes. */
    bool (*is_valid)(const Method *method, double *const planes[MAX_PLANES], int64_t at);
    /* By all ranks together: the report of the whole grid. */
    StepReport (*reduce)(const Plan *plan, const StartState *start, int threads);
} StartMeasures;

extern const StartMeasures ALL_VARIANTS(start_measures);

#endif
