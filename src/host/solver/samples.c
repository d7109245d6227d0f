/* Samples the boundaries that depend on time. */
#include "solver/samples.h"

#include "backend/measures.h"
#include "solver/states.h"
#include "solver/warnings.h"
#include "support/error.h"
#include "team/team.h"

static double sample_time(const Plan *plan, double interval, int64_t sample) {
    return plan->settings.time.start + (double)sample * interval;
}

/* A `slot` of -1 stores nothing. */
static rap_status sample_side(const Samples *samples, const Plan *plan, int side, const BoundaryCells *cells,
                              double time, int64_t slot, SamplePeaks *peaks, rap_error *error) {
    const int64_t size = GHOSTS * cells->length;
    for (int64_t entry = 0, at = slot * size; entry < size; entry++, at++) {
        GhostState ghost;
        TRY(state_of_ghost(plan, &samples->problem, side, entry, time, &ghost, error));
        if (slot >= 0)
            cells->kind[at] = (uint8_t)ghost.kind;
        if (ghost.kind != RAP_FIXED)
            continue;
        const rap_state state = state_with_four_velocity(ghost.state);
        const double values[MAX_PLANES] = {[SAMPLE_RHO] = state.rho,
                                           [SAMPLE_UX] = state.ux,
                                           [SAMPLE_UY] = state.uy,
                                           [PLANE_P] = state.p,
                                           [PLANE_TRACER] = state.tracer};
        for (int plane = 0; slot >= 0 && plane < plan_planes(plan); plane++)
            cells->planes[plane][at] = values[plane];
        reduce_speeds(&plan->method, ghost.cell, peaks->speed);
        peaks->tracer_reach[0] = larger(-state.tracer, peaks->tracer_reach[0]);
        peaks->tracer_reach[1] = larger(state.tracer, peaks->tracer_reach[1]);
    }
    return RAP_OK;
}

static rap_status sample_sides(const Samples *samples, const Plan *plan, const BoundaryCells sides[4],
                               double time, int64_t slot, SamplePeaks *peaks, rap_error *error) {
    rap_status status = RAP_OK;
    for (int side = 0; side < 4 && status == RAP_OK; side++)
        if (sides[side].slots > 1)
            status = sample_side(samples, plan, side, &sides[side], time, slot, peaks, error);
    return rap_team_agree(plan->options.team, status, error);
}

/* A snapshot of the last good state still needs ghost cells. With no sample before, they are an outflow's. */
static void repeat_sample(const Samples *samples, const Plan *plan, const BoundaryCells *cells,
                          int64_t sample) {
    const int64_t size = GHOSTS * cells->length, to = sample % SAMPLE_SLOTS * size,
                  from = (sample - 1) % SAMPLE_SLOTS * size;
    if (sample == samples->first) {
        memset(cells->kind + to, RAP_OUTFLOW, (size_t)size);
        return;
    }
    memcpy(cells->kind + to, cells->kind + from, (size_t)size);
    for (int plane = 0; plane < plan_planes(plan); plane++)
        memcpy(cells->planes[plane] + to, cells->planes[plane] + from, (size_t)size * sizeof(double));
}

static void take_sample(Samples *samples, const Plan *plan, const BoundaryCells sides[4], int64_t sample) {
    SamplePeaks peaks = {.tracer_reach = {-INFINITY, -INFINITY}};
    if (samples->failed < 0) {
        samples->failure = sample_sides(samples, plan, sides, sample_time(plan, samples->interval, sample),
                                        sample % SAMPLE_SLOTS, &peaks, &samples->cause);
        samples->failed = samples->failure == RAP_OK ? -1 : sample;
    }
    if (samples->failed >= 0) {
        for (int side = 0; side < 4; side++)
            if (sides[side].slots > 1)
                repeat_sample(samples, plan, &sides[side], sample);
        if (sample > samples->first)
            peaks = samples->peaks[(sample - 1) % SAMPLE_SLOTS];
    }
    double most[] = {peaks.speed[0], peaks.speed[1], peaks.tracer_reach[0], peaks.tracer_reach[1]};
    team_max(plan->options.team, most, 4);
    samples->peaks[sample % SAMPLE_SLOTS] = (SamplePeaks){{most[0], most[1]}, {most[2], most[3]}};
    samples->beam[sample % SAMPLE_SLOTS] = sides_hold_beam(plan, sides, true, sample % SAMPLE_SLOTS);
}

void samples_preview(Samples *samples, const Plan *plan, const BoundaryCells sides[4], Step *step) {
    const double interval = step->sample_interval;
    const int64_t first = first_sample(step);
    for (int64_t sample = first; sample < first + SAMPLES_A_STEP; sample++) {
        Preview *preview =
            &samples->previews[(unsigned)ilogb(interval) % PREVIEW_INTERVALS][sample % SAMPLES_A_STEP];
        if (preview->interval != interval || preview->sample != sample) {
            rap_error ignored = {""}; /* the ring reports a failure, if a step comes to read that sample */
            *preview = (Preview){.interval = interval, .sample = sample};
            preview->failed = sample_sides(samples, plan, sides, sample_time(plan, interval, sample), -1,
                                           &preview->peaks, &ignored) != RAP_OK;
            team_max(plan->options.team, preview->peaks.speed, 2);
        }
        if (preview->failed)
            return;
        for (int axis = 0; axis < 2; axis++)
            step->driven_speed[axis] = larger(preview->peaks.speed[axis], step->driven_speed[axis]);
    }
}

/* The longer tau lasts, the further ahead the ring is filled. */
int samples_provide(Samples *samples, const Plan *plan, const BoundaryCells sides[4], const Step *step,
                    int *first_slot) {
    const int64_t first = first_sample(step);
    if (step->sample_interval != samples->interval || first < samples->first || first >= samples->end) {
        samples->interval = step->sample_interval;
        samples->end = first;
        samples->ahead = SAMPLES_A_STEP;
        samples->failed = -1;
    }
    samples->first = first;
    const int64_t held = samples->end;
    if (held < first + SAMPLES_A_STEP) {
        for (; samples->end < first + samples->ahead; samples->end++)
            take_sample(samples, plan, sides, samples->end);
        samples->ahead = 2 * samples->ahead < SAMPLE_SLOTS ? 2 * samples->ahead : SAMPLE_SLOTS;
    }
    *first_slot = (int)(held % SAMPLE_SLOTS);
    return (int)(samples->end - held);
}

rap_status samples_check(const Samples *samples, const Plan *plan, const Step *step, rap_error *error) {
    if (samples->failed < 0 || samples->failed >= first_sample(step) + SAMPLES_A_STEP ||
        sample_time(plan, samples->interval, samples->failed) > plan->settings.time.stop)
        return RAP_OK;
    return FAIL(error, samples->failure, "%s", samples->cause.message);
}
