/* Boundaries that depend on time, and the strength of the injection. They are sampled at time.start + n tau,
 * where tau is the power of two at or just above the step, and back ends interpolate. The samples that a step
 * reads follow from the state and its time alone, so a restart meets the same ones, and they can be taken
 * many steps ahead. */
#ifndef RAPIDITY_SOLVER_SAMPLES_H
#define RAPIDITY_SOLVER_SAMPLES_H

#include "solver/sources.h"

/* A sample that was taken only for its peaks. */
typedef struct {
    double interval; /* 0 while there is none */
    int64_t sample;
    bool failed;
    SamplePeaks peaks;
} Preview;

enum { PREVIEW_INTERVALS = 16 };

typedef struct {
    rap_problem problem; /* only for the callbacks of driven sides and of sources */
    Sources sources;
    char name[256];
    double interval;
    int64_t first, end; /* the samples that the ring holds */
    int ahead;          /* how many the next filling provides */
    SamplePeaks peaks[SAMPLE_SLOTS];
    bool beam[SAMPLE_SLOTS]; /* see warnings.h */
    int64_t failed; /* the first sample that could not be taken, and stands for the one before; or -1 */
    rap_status failure;
    rap_error cause;
    Preview previews[PREVIEW_INTERVALS][SAMPLES_A_STEP]; /* by the interval's exponent, and the sample */
} Samples;

/* Sorts the ghost cells of those sides: it fills the ones that are constant, and makes room for the others'
 * samples. */
rap_status samples_open(const Samples *samples, const Plan *plan, BoundaryCells sides[SIDES],
                        rap_error *error);

/* By all ranks together. Sets the step's `driven_speed` as its samples ask, and leaves the ring as it
 * is.
 */
void samples_preview(Samples *samples, const Plan *plan, const BoundaryCells sides[SIDES], Step *step);

/* By all ranks together. Makes the ring hold what the step reads. Returns how many slots from `*first_slot`
 * on, around the ring, have changed. */
int samples_provide(Samples *samples, const Plan *plan, const BoundaryCells sides[SIDES], const Step *step,
                    int *first_slot);

/* Fails if the step would read a sample that could not be taken. One beyond time.stop does not count. */
rap_status samples_check(const Samples *samples, const Plan *plan, const Step *step, rap_error *error);

#endif
