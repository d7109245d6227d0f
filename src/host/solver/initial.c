/* A problem's callbacks, evaluated and checked cell by cell. */
#include "backend/planes.h"
#include "solver/slabs.h"
#include "solver/start.h"
#include "solver/state.h"
#include "support/error.h"
#include "team/team.h"

/* Products of up to five densities must neither overflow nor vanish. */
#define LEAST_DENSITY 1e-50
#define LARGEST_DENSITY 1e55

typedef struct {
    const rap_problem *problem;
    const Plan *plan;
    StartState *start;      /* NULL to check without keeping */
    double tracer_reach[2]; /* the largest of -X and of X */
} Survey;

/* W, without losing 1 - v^2 to rounding near the speed of light. */
static double lorentz_factor(double vx, double vy) {
    const double fast = fmax(fabs(vx), fabs(vy)), slow = fmin(fabs(vx), fabs(vy));
    return 1 / sqrt(fma(-slow, slow, (1 - fast) * (1 + fast)));
}

static rap_status check_values(const Method *method, rap_state state, rap_error *why) {
    const struct {
        const char *name;
        double value;
    } values[] = {{"rho", state.rho}, {"p", state.p},   {"vx", state.vx},        {"vy", state.vy},
                  {"ux", state.ux},   {"uy", state.uy}, {"tracer", state.tracer}};
    for (size_t k = 0; k < sizeof values / sizeof *values; k++)
        if (!isfinite(values[k].value) || (k < 2 && values[k].value <= 0))
            return FAIL(why, RAP_BAD_INPUT, "%s = %g, but it must be %s", values[k].name, values[k].value,
                        k < 2 ? "positive and finite" : "finite");
    if ((state.vx != 0 || state.vy != 0) && (state.ux != 0 || state.uy != 0))
        return FAIL(why, RAP_BAD_INPUT, "give the velocity as vx, vy or as ux, uy, not both");
    if (!isfinite(lorentz_factor(state.vx, state.vy)))
        return FAIL(why, RAP_BAD_INPUT, "the speed is %.17g, but it must be below 1, the speed of light",
                    hypot(state.vx, state.vy));
    if (method->curvature == 2 && (state.vy != 0 || state.uy != 0))
        return FAIL(why, RAP_BAD_INPUT, "vy must be 0 in spherical geometry");
    if (fabs(state.tracer) > LARGEST_DENSITY)
        return FAIL(why, RAP_BAD_INPUT, "tracer = %g is beyond %g", state.tracer, LARGEST_DENSITY);
    return RAP_OK;
}

static rap_status make_cell(const Method *method, rap_state state, Cell *cell, rap_error *why) {
    TRY(check_values(method, state, why));
    const double lorentz = lorentz_factor(state.vx, state.vy);
    *cell = cell_make(method->gas, state.rho, state.ux + lorentz * state.vx, state.uy + lorentz * state.vy,
                      state.p);
    const double D = cell->U.of[MASS], E = cell->U.of[ENERGY];
    if (!(D >= LEAST_DENSITY && E <= LARGEST_DENSITY))
        return FAIL(why, RAP_BAD_INPUT,
                    "the mass density %g and energy density %g must lie between %g and %g; change the units",
                    D, E, LEAST_DENSITY, LARGEST_DENSITY);
    if (!conserved_admissible(cell->U, 0))
        return FAIL(why, RAP_BAD_INPUT,
                    "p = %g is lost in the rounding of the energy density %g; raise p or lower the speed",
                    state.p, E);
    return RAP_OK;
}

/* Checks a state, and stores it in `planes` if there are any. */
static rap_status take_state(Survey *survey, const char *what, rap_point at, rap_state state,
                             double *const *planes, int64_t index, rap_error *error) {
    const Method *method = &survey->plan->method;
    Cell cell;
    rap_error why;
    if (make_cell(method, state, &cell, &why) != RAP_OK) {
        const char *name = survey->problem->name;
        char place[128];
        plan_name_point(survey->plan, at, place, sizeof place);
        return FAIL(error, RAP_BAD_INPUT, "%s%s%s is not admissible at %s: %s", name ? name : "",
                    name ? ": " : "", what, place, why.message);
    }
    survey->tracer_reach[0] = larger(-state.tracer, survey->tracer_reach[0]);
    survey->tracer_reach[1] = larger(state.tracer, survey->tracer_reach[1]);
    if (planes)
        store_cell(planes, index, cell);
    if (planes && method->tracer)
        planes[PLANE_TRACER][index] = state.tracer;
    return RAP_OK;
}

static rap_status survey_block(Survey *survey, rap_error *error) {
    const rap_problem *problem = survey->problem;
    const rap_block block = survey->plan->block;
    for (int64_t j = 0; j < block.ny; j++)
        for (int64_t i = 0; i < block.nx; i++) {
            const rap_point at = rap_grid_point(&problem->settings, block.i0 + i, block.j0 + j);
            rap_state state = {0};
            TRY(problem->initial(problem->context, at, &state, error));
            TRY(take_state(survey, "the initial state", at, state,
                           survey->start ? survey->start->planes : NULL, j * block.nx + i, error));
        }
    return RAP_OK;
}

static rap_status survey_ghost(Survey *survey, int side, rap_point at, int64_t index, rap_error *error) {
    static const char *const names[] = {"boundary.x_min", "boundary.x_max", "boundary.y_min",
                                        "boundary.y_max"};
    const rap_problem *problem = survey->problem;
    rap_boundary kind = RAP_FIXED;
    rap_state state = {0};
    if (problem->settings.boundary[side] == RAP_FIXED)
        TRY(problem->initial(problem->context, at, &state, error));
    else if (problem->side)
        TRY(problem->side(problem->context, (rap_side)side, at, &kind, &state, error));
    else
        return FAIL(error, RAP_BAD_INPUT, "%s is custom, but the problem has no `side` callback",
                    names[side]);
    if (kind != RAP_FIXED && kind != RAP_OUTFLOW && kind != RAP_REFLECT)
        return FAIL(error, RAP_BAD_INPUT, "a ghost cell of %s must be outflow, reflect or a state",
                    names[side]);
    BoundaryCells *cells = survey->start ? &survey->start->sides[side] : NULL;
    if (cells)
        cells->kind[index] = (uint8_t)kind;
    if (kind != RAP_FIXED)
        return RAP_OK;
    return take_state(survey, names[side], at, state, cells ? cells->planes : NULL, index, error);
}

static rap_status survey_side(Survey *survey, int side, rap_error *error) {
    const rap_settings *settings = &survey->problem->settings;
    const rap_block block = survey->plan->block;
    const int64_t length = side / 2 ? block.nx : block.ny;
    for (int64_t depth = 0; depth < GHOSTS; depth++) {
        const int64_t across =
            side % 2 ? (side / 2 ? settings->grid.ny : settings->grid.nx) + depth : -1 - depth;
        for (int64_t along = 0; along < length; along++) {
            const rap_point at = side / 2 ? rap_grid_point(settings, block.i0 + along, across)
                                          : rap_grid_point(settings, across, block.j0 + along);
            TRY(survey_ghost(survey, side, at, depth * length + along, error));
        }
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
