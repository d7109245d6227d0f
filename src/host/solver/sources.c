/* Evaluates and checks a problem's gravity and injection. */
#include "solver/sources.h"

#include "backend/measures.h"
#include "backend/stepping.h"
#include "settings/grid.h"
#include "solver/precision.h"
#include "solver/states.h"
#include "support/error.h"
#include "team/team.h"

#include <float.h>
#include <stdlib.h>

static Box whole_block(const Plan *plan) {
    return (Box){{0, 0, 0}, plan_extent(plan)};
}

static rap_status table_make(const Method *method, Box box, int planes, SourceTable *table,
                             rap_error *error) {
    const Index extent = box_extent(box);
    const int64_t pitch = extent.i + 2 * (int64_t)SOURCE_MARGIN;
    *table = (SourceTable){box.first, box.end, pitch, pitch * extent.j * extent.k, NULL};
    table->values = calloc((size_t)(table->size * planes), method->single ? sizeof(float) : sizeof(double));
    return table->values ? RAP_OK
                         : FAIL(error, RAP_NO_MEMORY, "there is no memory for gravity and injection");
}

/* Gives the value as the table holds it. */
static double table_put(const Method *method, const SourceTable *table, int plane, Index at, double value) {
    const int64_t index = source_index(table, plane, at);
    if (method->single)
        return (double)(((float *)table->values)[index] = (float)value);
    return ((double *)table->values)[index] = value;
}

static rap_status refuse(const rap_problem *problem, const Plan *plan, Index at, const char *what,
                         double value, const char *rule, rap_error *error) {
    char place[160];
    plan_name_point(plan, plan_point(plan, at), place, sizeof place);
    return problem_named(
        problem, FAIL(error, RAP_BAD_INPUT, "%s is %g at %s, but it must be %s", what, value, place, rule),
        error);
}

static double cell_length(const Plan *plan, rap_point at, int axis) {
    const GridAxis along = grid_axis(&plan->settings, axis);
    return grid_width(&along, index_along((Index){at.i, at.j, at.k}, axis)) *
           (axis == 1 && plan->method.curved[1] ? at.x : 1);
}

/* In a step, gas at rest falls by at most cfl / 2 of its cell. Across an axis that the grid lacks, it is the
 * first that counts. */
static rap_status take_gravity(const rap_problem *problem, const Plan *plan, Index index, Sources *sources,
                               rap_error *error) {
    static const char *const names[] = {"gravity's gx", "gravity's gy", "gravity's gz"};
    const Method *method = &plan->method;
    const rap_point at = plan_point(plan, index);
    const int pulled = method->spherical && method->dimensions == 1 ? 1 : method->momenta;
    double g[AXES] = {0, 0, 0};
    TRY(problem->gravity(problem->context, at, g, error));
    for (int k = 0; k < AXES; k++) {
        if (!(fabs(g[k]) * method->length < (double)FLT_MAX))
            return refuse(problem, plan, index, names[k], g[k], "finite", error);
        if (g[k] == 0)
            continue;
        if (k >= pulled)
            return refuse(problem, plan, index, names[k], g[k], "0, since this gas has no such velocity",
                          error);
        sources->longest_step =
            fmin(sqrt(method->cfl * cell_length(plan, at, k < method->dimensions ? k : 0) / fabs(g[k])),
                 sources->longest_step);
        if (method->gravity.values)
            (void)table_put(method, &method->gravity, GRAVITY_PULL + k, index, g[k] * method->length);
    }
    return RAP_OK;
}

typedef struct {
    double rate, tracer;
    Cell cell; /* if the rate is not 0 */
} Feed;

static rap_status ask_feed(const rap_problem *problem, const Plan *plan, Index index, Feed *feed,
                           rap_error *error) {
    const rap_point at = plan_point(plan, index);
    rap_state state = {0};
    feed->rate = 0;
    TRY(problem->injection(problem->context, at, &feed->rate, &state, error));
    if (!(feed->rate >= 0 && feed->rate * plan->method.length < 0x1p60))
        return refuse(problem, plan, index, "the injection's rate", feed->rate, "finite, and 0 or more",
                      error);
    feed->tracer = state.tracer;
    return feed->rate > 0
               ? state_make_cell(plan, problem, "the injected state", at, state, &feed->cell, error)
               : RAP_OK;
}

static rap_status take_injection(const rap_problem *problem, const Plan *plan, Index index, Sources *sources,
                                 rap_error *error) {
    Feed feed;
    TRY(ask_feed(problem, plan, index, &feed, error));
    if (feed.rate == 0)
        return RAP_OK;
    reduce_speeds(&plan->method, feed.cell, sources->speed);
    sources->tracer_reach[0] = fmax(-feed.tracer, sources->tracer_reach[0]);
    sources->tracer_reach[1] = fmax(feed.tracer, sources->tracer_reach[1]);
    sources->densest = fmax(feed.rate * total_energy(feed.cell.U), sources->densest);
    Box *box = &sources->box;
    for (int axis = 0; axis < AXES; axis++) {
        const int64_t along = index_along(index, axis);
        if (along < index_along(box->first, axis))
            box->first = index_with(box->first, axis, along);
        if (along >= index_along(box->end, axis))
            box->end = index_with(box->end, axis, along + 1);
    }
    return RAP_OK;
}

static rap_status survey_block(const rap_problem *problem, const Plan *plan, Sources *sources,
                               rap_error *error) {
    const Method *method = &plan->method;
    const char *missing = method->gravitates && !problem->gravity  ? "gravity"
                          : method->injects && !problem->injection ? "injection"
                          : method->injects && plan->settings.sources.strength && !problem->strength
                              ? "strength"
                              : NULL;
    if (missing)
        return FAIL(error, RAP_BAD_INPUT, "sources.%s is set, but the problem has no `%s` callback", missing,
                    missing);
    FOR_EACH (index, whole_block(plan)) {
        if (method->gravitates)
            TRY(take_gravity(problem, plan, index, sources, error));
        if (method->injects)
            TRY(take_injection(problem, plan, index, sources, error));
    }
    double strength = 0;
    return sources_strength(problem, plan, plan->settings.time.start, &strength, error);
}

rap_status sources_survey(const rap_problem *problem, const Plan *plan, Sources *sources, rap_error *error) {
    *sources = (Sources){.longest_step = INFINITY,
                         .tracer_reach = {-INFINITY, -INFINITY},
                         .box = {plan_extent(plan), {0, 0, 0}}};
    if (!plan->method.gravitates && !plan->method.injects)
        return RAP_OK;
    rap_team *team = plan->options.team;
    TRY(rap_team_agree(team, survey_block(problem, plan, sources, error), error));
    double shortness = -sources->longest_step;
    team_max(team, &shortness, 1);
    sources->longest_step = -shortness;
    team_max(team, sources->speed, AXES);
    team_max(team, sources->tracer_reach, 2);
    team_max(team, &sources->densest, 1);
    if (plan->method.injects && sources->densest == 0)
        return problem_named(
            problem,
            FAIL(error, RAP_BAD_INPUT,
                 "the injection has a rate at the centre of no cell: widen it, or refine the grid"),
            error);
    return RAP_OK;
}

static double volume_of(const Plan *plan, rap_point at) {
    const rap_settings *settings = &plan->settings;
    return rap_grid_volume(settings, 0, at.i) * rap_grid_volume(settings, 1, at.j) *
           rap_grid_volume(settings, 2, at.k);
}

/* Leaves the largest D and tau that a cell gains in `most`. */
static rap_status fill_block(const rap_problem *problem, Plan *plan, Box box, double most[2],
                             rap_error *error) {
    Method *method = &plan->method;
    const int components = MOMENTUM_X + method->momenta;
    TRY(table_make(method, box, INJECTION_RATE + components, &method->injection, error));
    FOR_EACH (index, box) {
        Feed feed;
        TRY(ask_feed(problem, plan, index, &feed, error));
        if (feed.rate == 0)
            continue;
        (void)table_put(method, &method->injection, INJECTION_TRACER, index, feed.tracer);
        for (int c = 0; c < components; c++) {
            const double held = table_put(method, &method->injection, INJECTION_RATE + c, index,
                                          feed.rate * method->length * feed.cell.U.of[c] / method->unit);
            if (method->single && !(c == MASS ? isnormal((float)held) : isfinite(held)))
                return refuse(problem, plan, index, "the injected density", feed.rate * feed.cell.U.of[MASS],
                              "nearer to that of the grid's gas in single precision; " USE_DOUBLE, error);
            if (c <= ENERGY)
                most[c] = fmax(held * volume_of(plan, plan_point(plan, index)), most[c]);
        }
    }
    return RAP_OK;
}

/* Of component c, with the same bits on any number of ranks. */
static double total_rate(const Plan *plan, int c, double most) {
    const Method *method = &plan->method;
    const SourceTable *table = &method->injection;
    const SumBins bins = bins_make(most * (double)plan_cells(plan) / 256, plan_cells(plan));
    Sum sum = {0, 0};
    FOR_EACH (index, ((Box){table->first, table->end})) {
        const int64_t at = source_index(table, INJECTION_RATE + c, index);
        const double held =
            method->single ? (double)((const float *)table->values)[at] : ((const double *)table->values)[at];
        sum = sum_add(sum, bins, held * volume_of(plan, plan_point(plan, index)));
    }
    double parts[] = {sum.coarse, sum.fine};
    team_sum(plan->options.team, parts, 2);
    return (parts[0] + parts[1]) * method->unit / method->length;
}

rap_status sources_open(const rap_problem *problem, Plan *plan, Sources *sources, rap_error *error) {
    Method *method = &plan->method;
    if (method->gravitates)
        TRY(rap_team_agree(
            plan->options.team,
            table_make(method, whole_block(plan), GRAVITY_PULL + method->momenta, &method->gravity, error),
            error));
    TRY(sources_survey(problem, plan, sources, error));
    if (!method->injects)
        return RAP_OK;
    double most[2] = {0, 0};
    const bool fed = sources->box.end.i > 0;
    TRY(rap_team_agree(plan->options.team,
                       fed ? fill_block(problem, plan, sources->box, most, error) : RAP_OK, error));
    team_max(plan->options.team, most, 2);
    sources->D = total_rate(plan, MASS, most[MASS]);
    sources->tau = total_rate(plan, ENERGY, most[ENERGY]);
    return RAP_OK;
}

void sources_free(Method *method) {
    free(method->gravity.values);
    free(method->injection.values);
}

rap_status sources_strength(const rap_problem *problem, const Plan *plan, double time, double *strength,
                            rap_error *error) {
    *strength = 1;
    if (!plan->method.injects || !plan->settings.sources.strength)
        return RAP_OK;
    TRY(problem->strength(problem->context, time, strength, error));
    if (*strength >= 0 && isfinite(*strength))
        return RAP_OK;
    return problem_named(problem,
                         FAIL(error, RAP_BAD_INPUT,
                              "injection.strength is %g at t = %g, but it must be finite, and 0 or more",
                              *strength, time),
                         error);
}
