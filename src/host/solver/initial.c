/* A problem's callbacks, evaluated and checked cell by cell. */
#include "backend/planes.h"
#include "solver/slabs.h"
#include "solver/start.h"
#include "solver/state.h"
#include "solver/states.h"
#include "support/error.h"
#include "team/team.h"

typedef struct {
    const rap_problem *problem;
    const Plan *plan;
    StartState *start;      /* NULL to check without keeping */
    double tracer_reach[2]; /* the largest of -X and of X */
} Survey;

/* Stores a cell in `planes`, if there are any. */
static void keep_cell(Survey *survey, Cell cell, double tracer, double *const *planes, int64_t index) {
    survey->tracer_reach[0] = larger(-tracer, survey->tracer_reach[0]);
    survey->tracer_reach[1] = larger(tracer, survey->tracer_reach[1]);
    if (planes)
        store_cell(planes, index, cell);
    if (planes && survey->plan->method.tracer)
        planes[PLANE_TRACER][index] = tracer;
}

static rap_status survey_block(Survey *survey, rap_error *error) {
    const rap_problem *problem = survey->problem;
    const rap_block block = survey->plan->block;
    for (int64_t j = 0; j < block.ny; j++)
        for (int64_t i = 0; i < block.nx; i++) {
            const rap_point at = rap_grid_point(&problem->settings, block.i0 + i, block.j0 + j);
            rap_state state = {0};
            Cell cell;
            TRY(problem->initial(problem->context, at, &state, error));
            TRY(state_make_cell(survey->plan, problem, "the initial state", at, state, &cell, error));
            keep_cell(survey, cell, state.tracer, survey->start ? survey->start->planes : NULL,
                      j * block.nx + i);
        }
    return RAP_OK;
}

/* A side that depends on time is only checked here; samples.c fills it. */
static rap_status survey_side(Survey *survey, int side, rap_error *error) {
    const Plan *plan = survey->plan;
    const bool kept = survey->start && plan->settings.boundary[side] != RAP_DRIVEN;
    const BoundaryCells *cells = kept ? &survey->start->sides[side] : NULL;
    for (int64_t entry = 0; entry < GHOSTS * (side / 2 ? plan->block.nx : plan->block.ny); entry++) {
        GhostState ghost;
        TRY(state_of_ghost(plan, survey->problem, side, entry, plan->settings.time.start, &ghost, error));
        if (cells)
            cells->kind[entry] = (uint8_t)ghost.kind;
        if (ghost.kind == RAP_FIXED)
            keep_cell(survey, ghost.cell, ghost.state.tracer, cells ? cells->planes : NULL, entry);
    }
    return RAP_OK;
}

static rap_status survey_all(Survey *survey, rap_error *error) {
    if (!survey->problem->initial)
        return FAIL(error, RAP_BAD_INPUT, "the problem has no `initial` callback");
    TRY(survey_block(survey, error));
    for (int side = 0; side < 4; side++)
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
    return evaluate(problem, plan, NULL, error);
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
    TRY(plan_take_slab(&first, 0, ranks, error));
    TRY(check_plans(problem, &first, &whole, info, error));
    info->ranks = ranks;
    return RAP_OK;
}
