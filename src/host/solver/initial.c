/* A problem's callbacks, evaluated and checked cell by cell. */
#include "solver/fields.h"
#include "solver/slabs.h"
#include "solver/start.h"
#include "solver/state.h"
#include "solver/states.h"
#include "support/error.h"
#include "support/forks.h"
#include "team/team.h"

#include <stdatomic.h>

enum { CHUNK_CELLS = 4096 }; /* that a thread takes at a time */

typedef struct {
    const rap_problem *problem;
    const Plan *plan;
    StartState *start;      /* NULL to check without keeping */
    double tracer_reach[2]; /* the largest of -X and of X */
} Survey;

static void reach_tracer(Survey *survey, double tracer) {
    survey->tracer_reach[0] = larger(-tracer, survey->tracer_reach[0]);
    survey->tracer_reach[1] = larger(tracer, survey->tracer_reach[1]);
}

/* The block's cells [first, end), counted row by row. A run of equal states is converted once. */
static rap_status survey_cells(Survey *survey, void *context, int64_t first, int64_t end, rap_error *error) {
    const rap_problem *problem = survey->problem;
    const Index extent = plan_extent(survey->plan);
    Index place = cell_numbered(extent, first);
    uint64_t bits[sizeof(rap_state) / sizeof(uint64_t)], last_bits[sizeof bits / sizeof *bits];
    Cell cell;
    for (int64_t index = first; index < end; index++) {
        const rap_point at = plan_point(survey->plan, place);
        rap_state state = {0};
        TRY(problem->initial(context, at, &state, error));
        memcpy(bits, &state, sizeof bits);
        if (index == first || memcmp(bits, last_bits, sizeof bits) != 0)
            TRY(state_make_cell(survey->plan, problem, "the initial state", at, state, &cell, error));
        memcpy(last_bits, bits, sizeof bits);
        reach_tracer(survey, state.tracer);
        if (survey->start)
            cell_put(survey->start->planes, index, cell);
        if (survey->start && survey->plan->method.tracer)
            survey->start->planes[PLANE_TRACER][index] = state.tracer;
        if (++place.i == extent.i)
            place = cell_numbered(extent, index + 1);
    }
    return RAP_OK;
}

/* Whether every thread succeeded; if not, the survey's reach is as it was. */
static bool survey_on_threads(Survey *survey, int64_t cells, int threads) {
    const rap_problem *problem = survey->problem;
    const rap_concurrency *leave = &problem->concurrent;
    forks_allow();
    atomic_bool failed = false;
    double low = -INFINITY, high = -INFINITY;
#pragma omp parallel num_threads(threads) reduction(max : low, high)
    {
        Survey own = *survey;
        rap_error ignored;
        void *context = leave->open ? leave->open(problem->context, threads) : problem->context;
        if (leave->open && !context)
            atomic_store(&failed, true);
#pragma omp for schedule(dynamic) nowait
        for (int64_t first = 0; first < cells; first += CHUNK_CELLS) {
            const int64_t end = first + CHUNK_CELLS < cells ? first + CHUNK_CELLS : cells;
            if (!atomic_load(&failed) && survey_cells(&own, context, first, end, &ignored) != RAP_OK)
                atomic_store(&failed, true);
        }
        if (leave->open && leave->close && context && !leave->close(context))
            atomic_store(&failed, true);
        low = own.tracer_reach[0];
        high = own.tracer_reach[1];
    }
    if (atomic_load(&failed))
        return false;
    survey->tracer_reach[0] = low;
    survey->tracer_reach[1] = high;
    return true;
}

static rap_status survey_block(Survey *survey, rap_error *error) {
    const rap_problem *problem = survey->problem;
    const int64_t cells = plan_block_cells(survey->plan);
    const int threads = problem->concurrent.initial == problem->initial ? start_threads(survey->plan) : 1;
    if (threads > 1 && survey_on_threads(survey, cells, threads))
        return RAP_OK;
    return survey_cells(survey, problem->context, 0, cells, error);
}

/* A side that depends on time is only checked here; samples.c fills it. */
static rap_status survey_side(Survey *survey, int side, rap_error *error) {
    const Plan *plan = survey->plan;
    const bool kept = survey->start && plan->settings.boundary[side] != RAP_DRIVEN;
    const BoundaryCells *cells = kept ? &survey->start->sides[side] : NULL;
    const Layout layout = plan_layout(plan, 8);
    for (int64_t entry = 0; entry < GHOSTS * side_length(&layout, side); entry++) {
        GhostState ghost;
        TRY(state_of_ghost(plan, survey->problem, side, entry, plan->settings.time.start, &ghost, error));
        if (cells)
            ghost_keep(cells, entry, &ghost);
        if (ghost.kind == RAP_FIXED)
            reach_tracer(survey, ghost.state.tracer);
    }
    return RAP_OK;
}

static rap_status survey_all(Survey *survey, rap_error *error) {
    if (!survey->problem->initial)
        return FAIL(error, RAP_BAD_INPUT, "the problem has no `initial` callback");
    TRY(survey_block(survey, error));
    for (int side = 0; side < SIDES; side++)
        if (survey->plan->boundary[side] == BOUNDARY_GIVEN)
            TRY(survey_side(survey, side, error));
    return RAP_OK;
}

static rap_status evaluate(const rap_problem *problem, const Plan *plan, StartState *start,
                           rap_error *error) {
    Survey survey = {problem, plan, start, {-INFINITY, -INFINITY}};
    TRY(rap_team_agree(plan->options.team, survey_all(&survey, error), error));
    if (start && plan->method.tracer) {
        team_max(plan->options.team, survey.tracer_reach, 2);
        start->tracer_range[0] = 0 - survey.tracer_reach[0];
        start->tracer_range[1] = 0 + survey.tracer_reach[1];
    }
    return RAP_OK;
}

rap_status rap_solver_create(const rap_problem *problem, const rap_options *options, rap_solver **solver,
                             rap_error *error) {
    TRY(solver_open(&problem->settings, options, solver, error));
    solver_drive(*solver, problem);
    rap_status status = evaluate(problem, &(*solver)->plan, &(*solver)->start, error);
    if (status == RAP_OK)
        status = solver_start(*solver, error);
    if (status != RAP_OK) {
        rap_solver_destroy(*solver);
        *solver = NULL;
    }
    return status;
}

/* Sizes up the slab of `sized`, and evaluates the cells of `plan`. */
static rap_status check_plans(const rap_problem *problem, const Plan *sized, Plan *plan, rap_info *info,
                              rap_error *error) {
    static _Thread_local Choice choice; /* holds the texts of `info` */
    TRY(choice_make(sized, &choice, error));
    if (info)
        *info = choice_describe(sized, &choice);
    TRY(evaluate(problem, plan, NULL, error));
    Sources sources;
    return sources_survey(problem, plan, &sources, error);
}

rap_status rap_problem_check(const rap_problem *problem, const rap_options *options, rap_info *info,
                             rap_error *error) {
    Plan plan;
    TRY(plan_make(&problem->settings, options, &plan, error));
    return check_plans(problem, &plan, &plan, info, error);
}

rap_status problem_check_for_ranks(const rap_problem *problem, const rap_options *options, int ranks,
                                   rap_info *info, rap_error *error) {
    Plan whole;
    TRY(plan_make(&problem->settings, options, &whole, error));
    Plan first = whole;
    TRY(plan_take_block(&first, 0, ranks, error));
    TRY(check_plans(problem, &first, &whole, info, error));
    info->ranks = ranks;
    return RAP_OK;
}
