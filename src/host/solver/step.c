/* The time loop: the size of a step, its retries, and what is counted. */
#include "backend/planes.h"
#include "backend/reductions.h"
#include "solver/start.h"
#include "solver/state.h"
#include "support/error.h"
#include "support/machine.h"
#include "team/team.h"

#include <inttypes.h>

enum { MAX_HALVINGS = 10 };

static double step_size(const rap_solver *solver) {
    const Method *method = &solver->plan.method;
    if (solver->plan.settings.time.step == RAP_STEP_CFL)
        return solver->stable_dt;
    const double spacing = fmin(method->spacing[0], method->spacing[method->dimensions - 1]);
    return fmin(method->cfl * pow(spacing, 5.0 / 3), solver->stable_dt);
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
    const char *remedy = plan->method.fallback
                             ? "The gas is too cold or too thin for its speed, or its neighbours', in double "
                               "precision: raise the pressure or lower the Lorentz factor there"
                             : "Set scheme.fallback = true, or lower time.cfl";
    return FAIL(error, RAP_STEP_FAILED,
                "step %" PRId64 " cannot be taken from t = %g: with dt = %g the state at %s is not "
                "admissible. Before the step it has rho = %g, vx = %.12g, vy = %.12g, p = %g, Lorentz factor "
                "%g. %s",
                solver->progress.step + 1, solver->progress.time, dt, place, before.rho, before.vx, before.vy,
                before.p, sqrt(cell_lorentz_squared(cell)), remedy);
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
}

static rap_status take_step(rap_solver *solver, double until, rap_error *error) {
    rap_progress *progress = &solver->progress;
    rap_team *team = solver_team(solver);
    const double left = until - progress->time;
    StepRequest request = {.dt = fmin(step_size(solver), left),
                           .speed = {solver->speed[0], solver->speed[1]}};
    reduce_bins(&solver->plan, progress->totals.D, progress->totals.E, request.bins);

    StepReport report;
    int halvings = 0;
    for (;; halvings++) {
        if (!(progress->time + request.dt > progress->time))
            return FAIL(error, RAP_STEP_FAILED,
                        "a step of %g is lost in the rounding of t = %g; start the clock nearer to zero",
                        request.dt, progress->time);
        TRY(rap_team_agree(team, solver->choice.backend->advance(solver->self, &request, &report, error),
                           error));
        if (!report.failed)
            break;
        if (!solver->plan.method.fallback || halvings == MAX_HALVINGS)
            return rap_team_agree(team, name_failure(solver, report.failed_cell, request.dt, error), error);
        request.dt /= 2;
    }
    reduce_over_ranks(&solver->plan, &report);
    solver_take_state(solver, &report);
    count_step(solver, request.dt, &report);
    progress->retried_steps += halvings > 0;
    progress->time = request.dt == left ? until : fmin(progress->time + request.dt, until);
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
