/* The wave speeds and totals of a stage's result, taken row by row while it is in cache. */
#ifndef RAPIDITY_CPU_SIMD_MEASURE_H
#define RAPIDITY_CPU_SIMD_MEASURE_H

#include "cpu/simd/vectors.h"

typedef struct {
    Cell last; /* the cells whose speeds were last computed */
    Sum sums[COMPONENTS];
    real lorentz_squared;
    double speed[2];
} Gauge;

void SIMD(gauge_begin)(Gauge *gauge, const StepReport *report);
void SIMD(gauge_row)(Gauge *gauge, const Job *job, Tile tile, int64_t row);
void SIMD(gauge_end)(const Gauge *gauge, StepReport *report);

#endif
