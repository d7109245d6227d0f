/* The time loop: the size of a step, its retries, and what is counted. */
#include "backend/planes.h"
#include "backend/reductions.h"
#include "solver/request.h"
#include "solver/start.h"
#include "support/error.h"
#include "support/machine.h"
#include "team/team.h"

#include <inttypes.h>

enum { MAX_HALVINGS = 10 };

/* What would help, going by what is wrong with the cell and its settings. */
static const char *failure_remedy(const Method *method, Cell cell) {
    if (!method->fallback)
        return "Set scheme.fallback = true";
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
    const rap_block part = {failed_cell % plan->block.nx, failed_cell / plan->block.nx, 1, 1};
    double values[FLOW_PLANES], *planes[FLOW_PLANES];
    for (int plane = 0; plane < FLOW_PLANES; plane++) {
        planes[plane] = &values[plane];
        TRY(solver->choice.backend->fetch(solver->self, plane, part, planes[plane], error));
    }
    const Cell cell = load_cell(planes, 0);
    const Primitive before = cell_primitive(cell);
    char place[128];
    plan_name_point(plan, rap_grid_point(&plan->settings, plan->block.i0 + part.i0, plan->block.j0 + part.j0),
                    place, sizeof place);
    return FAIL(error, RAP_STEP_FAILED,
                "step %" PRId64 " cannot be taken from t = %g: with dt = %g the state at %s is not "
                "admissible. Before the step it has rho = %g, vx = %.12g, vy = %.12g, p = %g, Lorentz factor "
                "%g. %s",
                solver->progress.step + 1, solver->progress.time, dt, place, before.rho, before.vx, before.vy,
                before.p, sqrt(cell_lorentz_squared(cell)), failure_remedy(&plan->method, cell));
}

static void count_step(rap_solver *solver, double dt, const StepReport *report) {
    const rap_settings *settings = &solver->plan.settings;
    const int64_t nx = settings->grid.nx, ny = settings->grid.ny;
    const int64_t faces = STAGES * (ny ? (nx + 1) * ny + nx * (ny + 1) : nx + 1);
    rap_progress *progress = &solver->progress;
    progress->step++;
    progress->dt = dt;
    progress->step_troubled_fraction = (double)report->troubled_faces / (double)faces;
    progress->step_fallback_cells = report->fallback_cells;
    progress->faces += faces;
    progress->troubled_faces += report->troubled_faces;
    progress->fallback_cells += report->fallback_cells;
    progress->vacuum_cells += (int64_t)reduced_total(report, TOTAL_VACUUM);
    progress->entered_D += reduced_total(report, ENTERED_D);
    progress->entered_E += reduced_total(report, ENTERED_E);
}

/* On a clock that is late enough to round the step, the step is cut to what the clock will show. */
static rap_status fit_clock(rap_solver *solver, double *dt, rap_error *error) {
    const double time = solver->progress.time, tick = nextafter(fabs(time), INFINITY) - fabs(time);
    if (tick <= 1e-9 * *dt)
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

static rap_status take_step(rap_solver *solver, double until, rap_error *error) {
    rap_progress *progress = &solver->progress;
    rap_team *team = solver_team(solver);
    const double left = until - progress->time;
    StepRequest request;
    Step *step = &request.step;
    TRY(request_make(solver, &request, error));
    if (samples_are_needed(&solver->plan))
        TRY(samples_check(&solver->samples, &solver->plan, step, error));
    step->dt = fmin(step->dt, left);

    StepReport report;
    int halvings = 0;
    for (;; halvings++) {
        if (step->dt != left)
            TRY(fit_clock(solver, &step->dt, error));
        TRY(rap_team_agree(team, solver->choice.backend->advance(solver->self, &request, &report, error),
                           error));
        if (!report.failed)
            break;
        if (!solver->plan.method.fallback || halvings == MAX_HALVINGS)
            return rap_team_agree(team, name_failure(solver, report.failed_cell, step->dt, error), error);
        step->dt /= 2;
    }
    reduce_over_ranks(&solver->plan, &report);
    count_step(solver, step->dt, &report);
    progress->retried_steps += halvings > 0;
    progress->time = step->dt == left ? until : fmin(progress->time + step->dt, until);
    memcpy(solver->start.tracer_range, step->tracer_range, sizeof step->tracer_range);
    solver_take_state(solver, &report);
    return RAP_OK;
}

rap_status rap_solver_step(rap_solver *solver, double until, rap_error *error) {
    if (!(until > solver->progress.time))
        return FAIL(error, RAP_BAD_INPUT, "cannot step to t = %g from t = %g", until, solver->progress.time);
    const double began = machine_seconds();
    const rap_status status = take_step(solver, until, error);
    solver->progress.seconds += machine_seconds() - began;
    return status;
}

rap_status rap_solver_advance(rap_solver *solver, double until, rap_error *error) {
    if (!isfinite(until))
        return FAIL(error, RAP_BAD_INPUT, "cannot advance to t = %g", until);
    while (solver->progress.time != until)
        TRY(rap_solver_step(solver, until, error));
    return RAP_OK;
}
