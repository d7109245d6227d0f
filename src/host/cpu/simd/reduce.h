/* The wave speeds and totals of a stage's result, taken row by row while it is in cache. */
#ifndef RAPIDITY_CPU_SIMD_REDUCE_H
#define RAPIDITY_CPU_SIMD_REDUCE_H

#include "cpu/simd/vectors.h"

typedef struct {
    Cell last;           /* the cells whose speeds were last computed */
    Sum sums[CELL_SUMS]; /* but the tracer's, which is not there yet */
    real peaks[PEAKS];
    int64_t counts[CELL_TOTALS];
    scalar speed[MOMENTA];
} Reduction;

void SIMD(reduction_begin)(Reduction *reduction, const StepReport *report);
void SIMD(reduction_row)(Reduction *reduction, const Job *job, Index first, int64_t columns);
void SIMD(reduction_end)(const Reduction *reduction, StepReport *report);

#endif
