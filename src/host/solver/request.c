/* Chooses the size of a step, with the boundary samples that go with it. */
#include "solver/request.h"

#include "backend/reductions.h"
#include "support/error.h"

static double step_size(const rap_solver *solver, const Step *step) {
    const Method *method = &solver->plan.method;
    const double stable =
        stable_step(method, stage_make(method, step, 0, solver->speed).speed, solver->drain);
    if (solver->plan.settings.time.step == RAP_STEP_CFL)
        return stable;
    const double spacing = fmin(method->least_width[0], method->least_width[method->dimensions - 1]);
    return fmin(method->cfl * pow(spacing, 5.0 / 3), stable);
}

/* The samples' own waves may shorten the step, as when an engine starts, and then call for closer samples.
 * So another interval than the ring's is previewed first, or the ring would be emptied at every step. */
static rap_status add_samples(rap_solver *solver, Step *step, rap_error *error) {
    const Step undriven = *step;
    int exponent = 0;
    (void)frexp(step->dt, &exponent);
    for (;; exponent--) {
        *step = undriven;
        step->sample_interval = ldexp(1, exponent);
        if (step->sample_interval != solver->samples.interval) {
            Step tried = *step;
            samples_preview(&solver->samples, &solver->plan, solver->start.sides, &tried);
            if (step_size(solver, &tried) < tried.sample_interval / 2)
                continue;
        }
        int first_slot = 0;
        const int count =
            samples_provide(&solver->samples, &solver->plan, solver->start.sides, step, &first_slot);
        const Backend *backend = solver->choice.backend;
        if (count > 0 && backend->load_samples)
            TRY(rap_team_agree(
                solver->plan.options.team,
                backend->load_samples(solver->self, solver->start.sides, first_slot, count, error), error));
        step->dt = fmin(step_size(solver, step), step->sample_interval);
        if (step->dt >= step->sample_interval / 2)
            return RAP_OK;
    }
}

rap_status request_make(rap_solver *solver, StepRequest *request, rap_error *error) {
    const rap_progress *progress = &solver->progress;
    const double *range = solver->start.tracer_range;
    *request = (StepRequest){.step = {.elapsed = progress->time - solver->plan.settings.time.start,
                                      .tracer_range = {range[0], range[1]}},
                             .speed = {solver->speed[0], solver->speed[1]}};
    request->step.dt = step_size(solver, &request->step);
    if (samples_are_needed(&solver->plan))
        TRY(add_samples(solver, &request->step, error));
    reduce_bins(&solver->plan, progress->totals.D, progress->totals.E, request->step.tracer_range,
                request->bins);
    return RAP_OK;
}
