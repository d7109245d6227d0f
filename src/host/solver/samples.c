/* Samples the boundaries that depend on time. */
#include "solver/samples.h"

#include "backend/measures.h"
#include "solver/fields.h"
#include "solver/states.h"
#include "solver/warnings.h"
#include "support/error.h"
#include "team/team.h"

#include <stdlib.h>

static double sample_time(const Plan *plan, double interval, int64_t sample) {
    return plan->settings.time.start + (double)sample * interval;
}

static rap_status open_side(const Samples *samples, const Plan *plan, int side, BoundaryCells *cells,
                            rap_error *error) {
    const rap_problem *problem = &samples->problem;
    cells->place = calloc((size_t)cells->length, GHOSTS * sizeof *cells->place);
    bool enough = cells->place;
    for (int64_t entry = 0; enough && entry < GHOSTS * cells->length; entry++) {
        GhostState ghost = {.kind = RAP_DRIVEN};
        if (!problem->side_varies ||
            problem->side_varies(problem->context, (rap_side)side, ghost_point(plan, side, entry)))
            cells->place[entry] = cells->varying++;
        else
            TRY(state_of_ghost(plan, problem, side, entry, plan->settings.time.start, &ghost, error));
        ghost_keep(cells, entry, &ghost);
    }
    if (enough && cells->varying == 0)
        return RAP_OK;
    cells->sample_kind = calloc((size_t)cells->varying, SAMPLE_SLOTS);
    enough = enough && cells->sample_kind;
    for (int plane = 0; enough && plane < MAX_PLANES; plane++)
        if (has_sample_plane(&plan->method, plane)) {
            cells->samples[plane] = calloc((size_t)cells->varying, SAMPLE_SLOTS * sizeof(double));
            enough = cells->samples[plane];
        }
    return enough ? RAP_OK
                  : FAIL(error, RAP_NO_MEMORY,
                         "there is no memory for the samples of a boundary that depends on time");
}

rap_status samples_open(const Samples *samples, const Plan *plan, BoundaryCells sides[SIDES],
                        rap_error *error) {
    for (int side = 0; side < SIDES; side++) {
        if (!sides[side].kind || plan->settings.boundary[side] != RAP_DRIVEN)
            continue;
        if (!samples->problem.driven_side)
            return FAIL(error, RAP_BAD_INPUT, "a boundary depends on time, but its function is not at hand");
        TRY(open_side(samples, plan, side, &sides[side], error));
    }
    return RAP_OK;
}

/* A `slot` of -1 stores nothing. */
static rap_status sample_side(const Samples *samples, const Plan *plan, int side, const BoundaryCells *cells,
                              double time, int64_t slot, SamplePeaks *peaks, rap_error *error) {
    const uint8_t *kind = cells->kind, *end = kind + GHOSTS * cells->length;
    for (int64_t at = slot * cells->varying; (kind = memchr(kind, RAP_DRIVEN, (size_t)(end - kind)));
         kind++, at++) {
        GhostState ghost;
        TRY(state_of_ghost(plan, &samples->problem, side, kind - cells->kind, time, &ghost, error));
        if (slot >= 0)
            cells->sample_kind[at] = (uint8_t)ghost.kind;
        if (ghost.kind != RAP_FIXED)
            continue;
        const rap_state state = state_with_four_velocity(plan, ghost.state);
        const double values[MAX_PLANES] = {[PLANE_P] = state.p,
                                           [SAMPLE_RHO] = state.rho,
                                           [SAMPLE_UX] = state.ux,
                                           state.uy,
                                           state.uz,
                                           [PLANE_TRACER] = state.tracer};
        for (int plane = 0; slot >= 0 && plane < MAX_PLANES; plane++)
            if (cells->samples[plane])
                cells->samples[plane][at] = values[plane];
        reduce_speeds(&plan->method, ghost.cell, peaks->speed);
        peaks->tracer_reach[0] = larger(-state.tracer, peaks->tracer_reach[0]);
        peaks->tracer_reach[1] = larger(state.tracer, peaks->tracer_reach[1]);
    }
    return RAP_OK;
}

static rap_status sample_sides(const Samples *samples, const Plan *plan, const BoundaryCells sides[SIDES],
                               double time, int64_t slot, SamplePeaks *peaks, rap_error *error) {
    rap_status status = sources_strength(&samples->problem, plan, time, &peaks->strength, error);
    if (status != RAP_OK)
        peaks->strength = 0;
    if (peaks->strength > 0)
        memcpy(peaks->speed, samples->sources.speed, sizeof peaks->speed);
    for (int side = 0; side < SIDES && status == RAP_OK; side++)
        if (sides[side].varying > 0)
            status = sample_side(samples, plan, side, &sides[side], time, slot, peaks, error);
    return rap_team_agree(plan->options.team, status, error);
}

/* A snapshot of the last good state still needs ghost cells. With no sample before, they are an outflow's. */
static void repeat_sample(const Samples *samples, const BoundaryCells *cells, int64_t sample) {
    const int64_t size = cells->varying, to = sample % SAMPLE_SLOTS * size,
                  from = (sample - 1) % SAMPLE_SLOTS * size;
    if (sample == samples->first) {
        memset(cells->sample_kind + to, RAP_OUTFLOW, (size_t)size);
        return;
    }
    memcpy(cells->sample_kind + to, cells->sample_kind + from, (size_t)size);
    for (int plane = 0; plane < MAX_PLANES; plane++)
        if (cells->samples[plane])
            memcpy(cells->samples[plane] + to, cells->samples[plane] + from, (size_t)size * sizeof(double));
}

static void take_sample(Samples *samples, const Plan *plan, const BoundaryCells sides[SIDES],
                        int64_t sample) {
    SamplePeaks peaks = {.tracer_reach = {-INFINITY, -INFINITY}};
    if (samples->failed < 0) {
        samples->failure = sample_sides(samples, plan, sides, sample_time(plan, samples->interval, sample),
                                        sample % SAMPLE_SLOTS, &peaks, &samples->cause);
        samples->failed = samples->failure == RAP_OK ? -1 : sample;
    }
    if (samples->failed >= 0) {
        for (int side = 0; side < SIDES; side++)
            if (sides[side].varying > 0)
                repeat_sample(samples, &sides[side], sample);
        if (sample > samples->first)
            peaks = samples->peaks[(sample - 1) % SAMPLE_SLOTS];
    }
    double most[] = {peaks.speed[0], peaks.speed[1], peaks.speed[2], peaks.tracer_reach[0],
                     peaks.tracer_reach[1]};
    team_max(plan->options.team, most, AXES + 2);
    samples->peaks[sample % SAMPLE_SLOTS] =
        (SamplePeaks){{most[0], most[1], most[2]}, {most[3], most[4]}, peaks.strength};
    samples->beam[sample % SAMPLE_SLOTS] = sides_hold_beam(plan, sides, sample % SAMPLE_SLOTS);
}

void samples_preview(Samples *samples, const Plan *plan, const BoundaryCells sides[SIDES], Step *step) {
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
            team_max(plan->options.team, preview->peaks.speed, AXES);
        }
        if (preview->failed)
            return;
        for (int axis = 0; axis < AXES; axis++)
            step->driven_speed[axis] = larger(preview->peaks.speed[axis], step->driven_speed[axis]);
    }
}

/* The longer tau lasts, the further ahead the ring is filled. */
int samples_provide(Samples *samples, const Plan *plan, const BoundaryCells sides[SIDES], const Step *step,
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
