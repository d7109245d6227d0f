/* Opens a solver, checks its start state, and hands that to the back end. */
#include "solver/start.h"
#include "backend/metric.h"
#include "settings/grid.h"
#include "settings/keys.h"
#include "solver/fields.h"
#include "solver/precision.h"
#include "solver/state.h"
#include "support/error.h"
#include "support/forks.h"
#include "support/machine.h"
#include "team/team.h"

#include <stdio.h>
#include <stdlib.h>

enum { START_CELLS_FOR_A_THREAD = 8192 };

/* As many as the `cpu` back end would take, also for a GPU. */
int start_threads(const Plan *plan) {
    Needs needs = {.threads = 1};
    rap_error ignored;
    if (plan->options.backend == RAP_BACKEND_REFERENCE ||
        variant_of(plan).cpu->probe(plan, &needs, &ignored) != RAP_OK)
        return 1;
    const int64_t worthwhile = plan_block_cells(plan) / START_CELLS_FOR_A_THREAD;
    return (int)clamp((double)worthwhile, 1, needs.threads);
}

static void free_planes(double *planes[MAX_PLANES]) {
    for (int plane = 0; plane < MAX_PLANES; plane++) {
        free(planes[plane]);
        planes[plane] = NULL;
    }
}

static rap_status allocate_start(const Plan *plan, StartState *start, rap_error *error) {
    const Layout layout = plan_layout(plan, 8);
    bool done = true;
    for (int plane = 0; done && plane < MAX_PLANES; plane++)
        if (has_plane(&plan->method, plane)) {
            start->planes[plane] = machine_allocate((size_t)plan_block_cells(plan) * sizeof(double));
            done = start->planes[plane];
        }
    for (int side = 0; done && side < SIDES; side++) {
        BoundaryCells *cells = &start->sides[side];
        cells->length = side_length(&layout, side);
        if (plan->boundary[side] != BOUNDARY_GIVEN)
            continue;
        cells->kind = calloc((size_t)cells->length, GHOSTS);
        done = cells->kind;
        for (int plane = 0; done && plane < MAX_PLANES; plane++)
            if (has_plane(&plan->method, plane)) {
                cells->planes[plane] = calloc((size_t)cells->length, GHOSTS * sizeof(double));
                done = cells->planes[plane];
            }
    }
    start->progress.time = plan->settings.time.start;
    return done ? RAP_OK : FAIL(error, RAP_NO_MEMORY, "there is no memory for the initial state");
}

static rap_status copy_mappings(rap_solver *solver, rap_error *error) {
    for (int axis = 0; axis < AXES; axis++) {
        const GridAxis along = grid_axis(&solver->settings, axis);
        *grid_mapping(&solver->settings, axis) = NULL;
        if (along.spacing != RAP_MAPPED)
            continue;
        const size_t bytes = (size_t)(2 * along.cells + 1) * sizeof(double);
        solver->mappings[axis] = malloc(bytes);
        if (!solver->mappings[axis])
            return FAIL(error, RAP_NO_MEMORY, "there is no memory for the grid's mapping");
        *grid_mapping(&solver->settings, axis) = memcpy(solver->mappings[axis], along.mapping, bytes);
    }
    solver->plan.settings.grid = solver->settings.grid;
    return RAP_OK;
}

static rap_status allocate(rap_solver *solver, rap_error *error) {
    TRY(copy_mappings(solver, error));
    TRY(metric_create(&solver->plan, &solver->metric, error));
    return allocate_start(&solver->plan, &solver->start, error);
}

static rap_status prepare(rap_solver *solver, const rap_options *options, rap_error *error) {
    TRY(plan_make(&solver->settings, options, &solver->plan, error));
    TRY(choice_make(&solver->plan, &solver->choice, error));
    solver->info = choice_describe(&solver->plan, &solver->choice);
    return rap_team_agree(solver_team(solver), allocate(solver, error), error);
}

rap_status solver_open(const rap_settings *settings, const rap_options *options, rap_solver **solver,
                       rap_error *error) {
    *solver = calloc(1, sizeof **solver);
    if (!*solver)
        return FAIL(error, RAP_NO_MEMORY, "there is no memory for a solver");
    forks_allow();
    (*solver)->settings = *settings;
    (*solver)->settings.vz = rap_settings_resolve(settings).vz;
    (*solver)->settings.frames.stride = rap_settings_resolve(settings).frames.stride;
    const rap_status status = prepare(*solver, options, error);
    if (status != RAP_OK) {
        rap_solver_destroy(*solver);
        *solver = NULL;
    }
    return status;
}

void rap_solver_destroy(rap_solver *solver) {
    if (!solver)
        return;
    if (solver->self)
        solver->choice.backend->destroy(solver->self);
    free_planes(solver->start.planes);
    for (int side = 0; side < SIDES; side++) {
        free(solver->start.sides[side].kind);
        free_planes(solver->start.sides[side].planes);
        free(solver->start.sides[side].place);
        free(solver->start.sides[side].sample_kind);
        free_planes(solver->start.sides[side].samples);
    }
    for (int axis = 0; axis < AXES; axis++)
        free(solver->mappings[axis]);
    free(solver->metric);
    sources_free(&solver->plan.method);
    free(solver);
}

StartState *solver_start_state(rap_solver *solver) {
    return &solver->start;
}

void solver_drive(rap_solver *solver, const rap_problem *problem) {
    Samples *samples = &solver->samples;
    (void)snprintf(samples->name, sizeof samples->name, "%s", problem->name ? problem->name : "");
    samples->problem = (rap_problem){.name = problem->name ? samples->name : NULL,
                                     .context = problem->context,
                                     .driven_side = problem->driven_side,
                                     .side_varies = problem->side_varies,
                                     .gravity = problem->gravity,
                                     .injection = problem->injection,
                                     .strength = problem->strength};
}

rap_error *solver_warning_of_kind(rap_solver *solver, int kind) {
    return kind < WARNINGS ? &solver->warnings[kind] : NULL;
}

rap_team *solver_team(const rap_solver *solver) {
    return solver->plan.options.team;
}

static bool usable(const Plan *plan, double *const planes[MAX_PLANES], int64_t at) {
    return variant_of(plan).measures->is_valid(&plan->method, planes, at);
}

/* Also finds the fixed cells' speeds. */
static rap_status check_sides(Plan *plan, const StartState *start, rap_error *error) {
    for (int side = 0; side < SIDES; side++) {
        const BoundaryCells *cells = &start->sides[side];
        for (int64_t at = 0; cells->kind && at < GHOSTS * cells->length; at++) {
            if (cells->kind[at] == RAP_OUTFLOW || cells->kind[at] == RAP_REFLECT ||
                (cells->kind[at] == RAP_DRIVEN && cells->place))
                continue;
            if (cells->kind[at] != RAP_FIXED || !usable(plan, cells->planes, at))
                return FAIL(error, RAP_BAD_INPUT, "a ghost cell of the start state is damaged");
            reduce_speeds(&plan->method, cell_get(cells->planes, at), plan->fixed_speed);
        }
    }
    return RAP_OK;
}

static rap_status check_start(Plan *plan, const StartState *start, rap_error *error) {
    const double *range = start->tracer_range;
    if (!isfinite(start->progress.time) || !isfinite(range[1] - range[0]) || range[0] > range[1] ||
        !(start->vacuum >= 0) || !(start->unit >= 0))
        return FAIL(error, RAP_BAD_INPUT,
                    "the start state's time, tracer range or vacuum density is damaged");
    int64_t bad = INT64_MAX;
#pragma omp parallel for num_threads(start_threads(plan)) reduction(min : bad)
    for (int64_t at = 0; at < plan_block_cells(plan); at++)
        if (at < bad && !usable(plan, start->planes, at))
            bad = at;
    if (bad != INT64_MAX) {
        char place[128];
        plan_name_point(plan, plan_point(plan, cell_numbered(plan_extent(plan), bad)), place, sizeof place);
        return FAIL(error, RAP_BAD_INPUT, "the start state is not admissible at %s%s", place,
                    plan->method.single ? " in single precision; " USE_DOUBLE : "");
    }
    return check_sides(plan, start, error);
}

void solver_note_strategy(rap_solver *solver) {
    const Backend *backend = solver->choice.backend;
    if (backend->strategy)
        solver->info.strategy =
            rap_key_choice(key_find("gpu.strategy"), (int)backend->strategy(solver->self));
}

void solver_take_state(rap_solver *solver, const StepReport *report) {
    rap_progress *progress = &solver->progress;
    memcpy(solver->speed, report->speed, sizeof solver->speed);
    memcpy(solver->peaks, report->peaks, sizeof solver->peaks);
    const double D = reduced_total(report, MASS), tau = reduced_total(report, ENERGY);
    progress->totals = (rap_totals){D,
                                    reduced_total(report, MOMENTUM_X),
                                    reduced_total(report, MOMENTUM_Y),
                                    D + tau,
                                    reduced_total(report, TOTAL_TRACER),
                                    tau,
                                    reduced_total(report, MOMENTUM_Z)};
    progress->max_lorentz = sqrt(1 + report->peaks[PEAK_FOUR_VELOCITY_SQUARED]);
    warn_of_state(solver->warnings, &solver->plan, report, progress->time);
}

/* What is injected counts among the waves and the tracers that there have been. */
static rap_status take_sources(rap_solver *solver, rap_error *error) {
    Plan *plan = &solver->plan;
    Sources *sources = &solver->samples.sources;
    TRY(sources_open(&solver->samples.problem, plan, sources, error));

    for (int axis = 0; axis < AXES && !plan->method.driven; axis++)
        plan->fixed_speed[axis] = fmax(sources->speed[axis], plan->fixed_speed[axis]);
    double *range = solver->start.tracer_range;
    if (plan->method.tracer && plan->method.injects) {
        range[0] = fmin(0 - sources->tracer_reach[0], range[0]);
        range[1] = fmax(0 + sources->tracer_reach[1], range[1]);
    }
    return RAP_OK;
}

rap_status solver_start(rap_solver *solver, rap_error *error) {
    Plan *plan = &solver->plan;
    StartState *start = &solver->start;
    rap_team *team = solver_team(solver);
    if (plan->method.driven)
        TRY(rap_team_agree(team, samples_open(&solver->samples, plan, start->sides, error), error));
    TRY(precision_find_units(plan, start, error));
    plan_take_units(plan, plan->method.single ? start->unit : 1, start->vacuum);
    TRY(rap_team_agree(team, check_start(plan, start, error), error));
    team_max(team, plan->fixed_speed, AXES);
    TRY(take_sources(solver, error));
    if (sides_hold_beam(plan, start->sides, -1))
        warn_of_beam(solver->warnings, plan);

    const StepReport report = variant_of(plan).measures->reduce(plan, start, start_threads(plan));
    solver->progress = start->progress;
    solver_take_state(solver, &report);
    if (solver->progress.start_D == 0) {
        solver->progress.start_D = solver->progress.totals.D;
        solver->progress.start_E = solver->progress.totals.E;
        solver->progress.start_tau = solver->progress.totals.tau;
    }

    TRY(rap_team_agree(team, solver->choice.backend->create(plan, start, &solver->self, error), error));
    free_planes(start->planes);
    solver_note_strategy(solver);
    return RAP_OK;
}
