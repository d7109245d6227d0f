/* The time loop: the size of a step, its retries, and what is counted. */
#include "backend/reductions.h"
#include "solver/fields.h"
#include "solver/precision.h"
#include "solver/request.h"
#include "solver/start.h"
#include "support/error.h"
#include "support/machine.h"
#include "team/team.h"

#include <inttypes.h>
#include <stdio.h>

/* What would help, going by what is wrong with the cell and its settings. */
static const char *failure_remedy(const Method *method, Cell cell) {
    if (!method->fallback)
        return "Set scheme.fallback = true";
    if (method->single)
        return "Single precision cannot hold this gas: " USE_DOUBLE;
    if (cell.U.of[MASS] < 1e-55)
        return "The gas has thinned beyond what double precision holds: use units in which the densities are "
               "nearer to 1";
    if (cell.p < 100 * LEAST_PRESSURE_SHARE * cell.U.of[ENERGY])
        return "Its pressure is lost in the rounding of its energy: raise the pressure or lower the Lorentz "
               "factor of that gas";
    return "A neighbour is so much denser or hotter that its rounding swamps this cell: lower the contrast "
           "there";
}

/* Fails on the ranks that hold a failed cell. */
static rap_status name_failure(rap_solver *solver, int64_t failed_cell, double dt, rap_error *error) {
    if (failed_cell == INT64_MAX)
        return RAP_OK;
    const Plan *plan = &solver->plan;
    const Index at = cell_numbered(plan_extent(plan), failed_cell);
    double values[FLOW_PLANES], *planes[MAX_PLANES] = {NULL};
    for (int plane = 0; plane < FLOW_PLANES; plane++) {
        planes[plane] = &values[plane];
        TRY(solver_read_part(solver, plane_field(plane), (rap_block){at.i, at.j, 1, 1, at.k, 1},
                             planes[plane], error));
    }
    const Cell cell = cell_get(planes, 0);
    const Primitive before = cell_primitive(cell);
    char place[160], third[40] = "";
    plan_name_point(plan, plan_point(plan, at), place, sizeof place);
    if (plan->method.momenta == 3)
        (void)snprintf(third, sizeof third, ", vz = %.12g", before.v[2]);
    return FAIL(
        error, RAP_STEP_FAILED,
        "step %" PRId64 " cannot be taken from t = %g: with dt = %g the state at %s is not "
        "admissible. Before the step it has rho = %g, vx = %.12g, vy = %.12g%s, p = %g, Lorentz factor "
        "%g. %s",
        solver->progress.step + 1, solver->progress.time, dt, place, before.rho, before.v[0], before.v[1],
        third, before.p, sqrt(1 + cell_four_velocity_squared(cell)), failure_remedy(&plan->method, cell));
}

static void count_step(rap_solver *solver, const Step *step, const StepReport *report) {
    const Method *method = &solver->plan.method;
    const Sources *sources = &solver->samples.sources;
    const int64_t faces = STAGES * plan_faces(&solver->plan);
    rap_progress *progress = &solver->progress;
    progress->step++;
    progress->dt = step->dt;
    progress->step_troubled_fraction = (double)report->troubled_faces / (double)faces;
    progress->step_fallback_cells = report->fallback_cells;
    progress->faces += faces;
    progress->troubled_faces += report->troubled_faces;
    progress->fallback_cells += report->fallback_cells;
    progress->vacuum_cells += (int64_t)reduced_total(report, TOTAL_VACUUM);
    progress->owing_cells += (int64_t)reduced_total(report, TOTAL_OWING);
    const double fed = step->dt * step_sum(stage_strength(method, step, 0), stage_strength(method, step, 1),
                                           stage_strength(method, step, 2));
    const double D = reduced_total(report, ENTERED_D) + fed * sources->D,
                 tau = reduced_total(report, ENTERED_TAU) + fed * sources->tau;
    progress->entered_D += D;
    progress->entered_tau += tau;
    progress->entered_E += D + tau;
}

/* On a clock that is late enough to round the step, the step is cut to what the clock will show. */
static rap_status fit_clock(rap_solver *solver, double *dt, rap_error *error) {
    const double time = solver->progress.time, tick = nextafter(fabs(time), INFINITY) - fabs(time);
    if (clock_is_fine(time, *dt))
        return RAP_OK;
    if (tick > *dt)
        return FAIL(error, RAP_STEP_FAILED,
                    "a step of %g is lost in the rounding of t = %g; start the clock nearer to zero", *dt,
                    time);
    if (tick > 1e-3 * *dt && !solver->warnings[WARNING_CLOCK].message[0])
        error_write(&solver->warnings[WARNING_CLOCK],
                    "at t = %g the clock moves in ticks of %g, which a step of %g can feel: steps are cut to "
                    "whole ticks, and times are only that exact; start the clock nearer to zero",
                    time, tick, *dt);
    *dt = floor(*dt / tick) * tick;
    return RAP_OK;
}

rap_status solver_check_clock(rap_solver *solver, rap_error *error) {
    const double time = solver->progress.time;
    if (time == 0)
        return RAP_OK;
    StepRequest request;
    TRY(request_make(solver, &request, error));
    const bool last = request.step.dt >= solver->settings.time.stop - time;
    return last || fit_clock(solver, &request.step.dt, error) == RAP_OK ? RAP_OK : RAP_BAD_INPUT;
}

static void accept_step(rap_solver *solver, const StepRecord *record, double until) {
    rap_progress *progress = &solver->progress;
    count_step(solver, &record->step, &record->report);
    progress->retried_steps += record->halvings > 0;
    progress->time = time_after(progress->time, record->step.dt, until);
    memcpy(solver->start.tracer_range, record->step.tracer_range, sizeof record->step.tracer_range);
    solver_take_state(solver, &record->report);
    if (solver->plan.method.driven && solver->samples.beam[first_sample(&record->step) % SAMPLE_SLOTS])
        warn_of_beam(solver->warnings, &solver->plan);
}

/* A step that fails is halved. One that outgrows the bins of its totals, as when dense gas floods a thin
 * grid, is taken once more with wider ones. */
static rap_status take_one_step(rap_solver *solver, StepRequest request, double until, StepRecord *record,
                                rap_error *error) {
    rap_team *team = solver_team(solver);
    const Backend *backend = solver->choice.backend;
    StepReport *report = &record->report;
    record->halvings = 0;
    for (bool widened_bins = false;;) {
        if (request.step.dt != until - solver->progress.time)
            TRY(fit_clock(solver, &request.step.dt, error));
        TRY(rap_team_agree(team, backend->advance(solver->self, &request, report, error), error));
        if (report->failed) {
            if (!solver->plan.method.fallback || record->halvings++ == MAX_HALVINGS)
                return rap_team_agree(team, name_failure(solver, report->failed_cell, request.step.dt, error),
                                      error);
            request.step.dt /= 2;
            continue;
        }
        reduce_over_ranks(&solver->plan, report);
        record->step = request.step;
        if (widened_bins || !bins_are_outgrown(request.bins, report))
            return RAP_OK;
        widened_bins = true;
        backend->take_back(solver->self);
        bins_of_totals(plan_cells(&solver->plan), reduced_total(report, MASS), reduced_total(report, ENERGY),
                       request.step.tracer_range, request.bins);
    }
}

/* A step that the back end will not take by itself is taken here, which also finds out why it fails. */
static rap_status take_steps(rap_solver *solver, double until, int most, StepRecord *records, int *count,
                             rap_error *error) {
    const Backend *backend = solver->choice.backend;
    const double time = solver->progress.time;
    if (about_to_overflow(&solver->plan.method, solver->peaks))
        return FAIL(error, RAP_STEP_FAILED,
                    "at t = %g an energy density has grown beyond the range of single precision; " USE_DOUBLE,
                    time);
    StepRequest request;
    TRY(request_make(solver, &request, error));
    if (solver->plan.method.driven)
        TRY(samples_check(&solver->samples, &solver->plan, &request.step, error));
    request.step.dt = fmin(request.step.dt, until - time);
    if (most > 1 && backend->advance_many && !plan_has_borders(&solver->plan) &&
        clock_is_fine(time, request.step.dt)) {
        const Horizon horizon = request_horizon(solver, until, most);
        TRY(backend->advance_many(solver->self, &request, &horizon, records, count, error));
        if (*count > 0)
            return RAP_OK;
    }
    TRY(take_one_step(solver, request, until, records, error));
    *count = 1;
    return RAP_OK;
}

rap_status rap_solver_steps(rap_solver *solver, double until, int most, rap_progress *rows, int *taken,
                            rap_error *error) {
    *taken = 0;
    if (!(until > solver->progress.time))
        return FAIL(error, RAP_BAD_INPUT, "cannot step to t = %g from t = %g", until, solver->progress.time);
    if (most < 1)
        return FAIL(error, RAP_BAD_INPUT, "cannot take %d steps", most);
    const double began = machine_seconds();
    StepRecord records[MOST_STEPS_AT_ONCE];
    int count = 0;
    TRY(take_steps(solver, until, most < MOST_STEPS_AT_ONCE ? most : MOST_STEPS_AT_ONCE, records, &count,
                   error));
    const double seconds = (machine_seconds() - began) / count;
    for (; *taken < count; ++*taken) {
        accept_step(solver, &records[*taken], until);
        solver->progress.seconds += seconds;
        rows[*taken] = solver->progress;
    }
    solver_note_strategy(solver);
    return RAP_OK;
}

rap_status rap_solver_step(rap_solver *solver, double until, rap_error *error) {
    rap_progress row;
    int taken = 0;
    return rap_solver_steps(solver, until, 1, &row, &taken, error);
}

rap_status rap_solver_advance(rap_solver *solver, double until, rap_error *error) {
    if (!isfinite(until))
        return FAIL(error, RAP_BAD_INPUT, "cannot advance to t = %g", until);
    rap_progress rows[MOST_STEPS_AT_ONCE];
    for (int taken = 0; solver->progress.time != until;)
        TRY(rap_solver_steps(solver, until, MOST_STEPS_AT_ONCE, rows, &taken, error));
    return RAP_OK;
}
