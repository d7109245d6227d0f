/* From one step to the next: what the solver does on the host, and a back end that takes several steps at a
 * time does itself. */
#ifndef RAPIDITY_BACKEND_STEPPING_H
#define RAPIDITY_BACKEND_STEPPING_H

#include "backend/start_state.h"
#include "physics/totals.h"

enum { MAX_HALVINGS = 10 }; /* of a step that fails */
enum { MOST_STEPS_AT_ONCE = 64 };

/* The largest values in a sample of the driven boundaries, over all ranks. */
typedef struct {
    double speed[AXES];
    double tracer_reach[2]; /* of -X and of X */
    double strength;        /* of the injection */
} SamplePeaks;

/* Whether the clock rounds away less than a billionth of a step. */
INLINE bool clock_is_fine(double time, double dt) {
    return 0x1p-52 * fabs(time) <= 1e-9 * dt;
}

INLINE double time_after(double time, double dt, double until) {
    return dt == until - time ? until : fmin(time + dt, until);
}

/* No step may follow. */
INLINE bool about_to_overflow(const Method *method, const double peaks[PEAKS]) {
    return method->single && peaks[PEAK_BEYOND_PRECISION] > 0;
}

/* Cold gas at rest allows steps so long that they could pass over an engine's whole life. So with a boundary
 * that depends on time, a step is at most a cell's light-crossing time, or this share of the time gone by. */
#define DRIVEN_STEP_SHARE (1.0 / 128)

INLINE double least_cell_width(const Method *method) {
    double least = method->least_width[0];
    for (int axis = 1; axis < method->dimensions; axis++)
        least = fmin(method->least_width[axis], least);
    return least;
}

/* cfl over the largest lambda / dx of the axes. Under `sharp`, gas also slides no further
 * along a shear layer than the narrowest cell is wide, which counts in 1D and on long cells.
 *
 * In curved geometry, the first-order update must also leave a twentieth in each cell: beside the origin that
 * can ask for a step 3.7 times shorter than a Cartesian cell needs. */
INLINE double stable_step(const Method *method, const double speed[AXES], const double peaks[PEAKS]) {
    const double u2 = peaks[PEAK_FOUR_VELOCITY_SQUARED];
    double rate = 0;
    UNROLLED for (int axis = 0; axis < AXES; axis++) {
        rate = fmax(speed[axis] / method->least_width[axis], rate);
    }
    double dt = method->cfl / rate;
    if (method->scheme == SCHEME_SHARP)
        dt = fmin(least_cell_width(method) * sqrt((1 + u2) / u2), dt);
    if (!method->curved[0])
        return dt;
    return fmin(0.95 / (speed[0] * method->area_rate[0] + speed[1] * method->area_rate[1] +
                        peaks[PEAK_DRAIN] / method->length),
                dt);
}

/* `longest` is the limit of time.step = "convergence" and of gravity, or infinite. */
INLINE double step_size(const Method *method, const Step *step, const double speed[AXES],
                        const double peaks[PEAKS], double longest) {
    const double fastest[] = {step_speed(step, speed, 0), step_speed(step, speed, 1),
                              step_speed(step, speed, 2)};
    if (method->driven)
        longest = fmin(fmax(least_cell_width(method), DRIVEN_STEP_SHARE * step->elapsed), longest);
    return fmin(stable_step(method, fastest, peaks), longest);
}

/* The power of two just above a step. */
INLINE double sample_interval_for(double dt) {
    return ldexp(2.0, ilogb(dt));
}

/* Takes in the samples that the step reads. Their waves may shorten it, as when an engine starts; false if it
 * then needs closer samples. */
INLINE bool step_take_samples(const Method *method, const SamplePeaks samples[SAMPLE_SLOTS],
                              const double speed[AXES], const double peaks[PEAKS], double longest,
                              Step *step) {
    for (int n = 0; n < SAMPLES_A_STEP; n++) {
        const SamplePeaks *sample = &samples[(first_sample(step) + n) % SAMPLE_SLOTS];
        for (int axis = 0; axis < AXES; axis++)
            step->driven_speed[axis] = fmax(sample->speed[axis], step->driven_speed[axis]);
        step->strength[n] = sample->strength;
        if (-sample->tracer_reach[0] < step->tracer_range[0])
            step->tracer_range[0] = 0 - sample->tracer_reach[0];
        if (sample->tracer_reach[1] > step->tracer_range[1])
            step->tracer_range[1] = 0 + sample->tracer_reach[1];
    }
    step->dt = fmin(step_size(method, step, speed, peaks, longest), step->sample_interval);
    return step->dt >= step->sample_interval / 2;
}

/* For `count` terms whose sizes sum to at most 256 `size`. The factor 0.7 keeps round totals off the edge
 * between two powers of two, where their last bit would choose the bins. */
INLINE SumBins bins_make(double size, int64_t count) {
    const int exponent = size > 0 ? ilogb(0.7 * size) + 11 : 0;
    const SumBins bins = {ldexp(1.5, exponent), ldexp(1.5, exponent + ilogb((double)count) - 51)};
    return bins;
}

/* For a grid of so many cells whose total D and E are at most 256 times these. The tau of cold gas may grow
 * far more. */
INLINE void bins_of_totals(int64_t cells, double D, double tau, const double tracer_range[2],
                           SumBins bins[TOTALS]) {
    const double E = D + tau, energy = fmin(E, 0x1p20 * fabs(tau)),
                 tracer = D * fmax(fabs(tracer_range[0]), fabs(tracer_range[1]));
    const double sizes[TOTALS] = {D, energy, E, E, E, tracer, energy, 0, 0, D, energy};
    UNROLLED for (int k = 0; k < TOTALS; k++) {
        bins[k] = bins_make(sizes[k], cells);
    }
}

#endif
