/* Chooses the size of a step, with the boundary samples that go with it. */
#include "solver/request.h"

#include "support/error.h"

static double longest_step(const rap_solver *solver) {
    const Method *method = &solver->plan.method;
    const double longest = solver->samples.sources.longest_step;
    if (solver->plan.settings.time.step == RAP_STEP_CFL)
        return longest;
    return fmin(method->cfl * pow(least_cell_width(method), 5.0 / 3), longest);
}

/* Another interval than the ring's is previewed first, or an engine that is faster than the grid's waves
 * would have the ring emptied at every step. */
static bool interval_may_do(rap_solver *solver, Step step) {
    if (step.sample_interval == solver->samples.interval)
        return true;
    samples_preview(&solver->samples, &solver->plan, solver->start.sides, &step);
    return step_size(&solver->plan.method, &step, solver->speed, solver->peaks, longest_step(solver)) >=
           step.sample_interval / 2;
}

static rap_status add_samples(rap_solver *solver, Step *step, rap_error *error) {
    const Backend *backend = solver->choice.backend;
    Step undriven = *step;
    const double longest = sample_interval_for(step->dt);
    for (int halvings = 0;; halvings++) {
        undriven.sample_interval = ldexp(longest, -halvings);
        if (!interval_may_do(solver, undriven))
            continue;
        *step = undriven;
        int first_slot = 0;
        const int count =
            samples_provide(&solver->samples, &solver->plan, solver->start.sides, step, &first_slot);
        if (count > 0 && backend->load_samples)
            TRY(rap_team_agree(
                solver->plan.options.team,
                backend->load_samples(solver->self, solver->start.sides, first_slot, count, error), error));
        if (step_take_samples(&solver->plan.method, solver->samples.peaks, solver->speed, solver->peaks,
                              longest_step(solver), step))
            return RAP_OK;
    }
}

Horizon request_horizon(const rap_solver *solver, double until, int steps) {
    const Samples *samples = &solver->samples;
    Horizon horizon = {.steps = steps,
                       .start = solver->plan.settings.time.start,
                       .time = solver->progress.time,
                       .until = until,
                       .longest = longest_step(solver),
                       .cells = plan_cells(&solver->plan),
                       .samples_end = samples->failed < 0 ? samples->end : samples->failed};
    memcpy(horizon.peaks, samples->peaks, sizeof horizon.peaks);
    return horizon;
}

rap_status request_make(rap_solver *solver, StepRequest *request, rap_error *error) {
    const rap_progress *progress = &solver->progress;
    const double *range = solver->start.tracer_range;
    *request = (StepRequest){.step = {.elapsed = progress->time - solver->plan.settings.time.start,
                                      .tracer_range = {range[0], range[1]}},
                             .speed = {solver->speed[0], solver->speed[1], solver->speed[2]}};
    request->step.dt =
        step_size(&solver->plan.method, &request->step, solver->speed, solver->peaks, longest_step(solver));
    if (solver->plan.method.driven)
        TRY(add_samples(solver, &request->step, error));
    bins_of_totals(plan_cells(&solver->plan), progress->totals.D, progress->totals.tau,
                   request->step.tracer_range, request->bins);
    return RAP_OK;
}
