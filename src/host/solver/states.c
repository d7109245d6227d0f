/* Checks states, and makes cells of them. */
#include "solver/states.h"

#include "physics/cold.h"
#include "solver/fields.h"
#include "solver/precision.h"
#include "support/error.h"

/* Products of up to five densities must neither overflow nor vanish. */
#define LEAST_DENSITY 1e-50
#define LARGEST_DENSITY 1e55

/* W, without losing 1 - v^2 to rounding near the speed of light. */
static double lorentz_factor(rap_state state) {
    const double x = fabs(state.vx), y = fabs(state.vy), z = fabs(state.vz);
    const double fast = fmax(fmax(x, y), z), middle = fmax(fmin(x, y), fmin(fmax(x, y), z)),
                 slow = fmin(fmin(x, y), z);
    return 1 / sqrt(fma(-slow, slow, fma(-middle, middle, (1 - fast) * (1 + fast))));
}

/* A program from before the third velocity may leave it unset. */
static rap_state with_own_momenta(const Plan *plan, rap_state state) {
    if (plan->method.momenta == 2)
        state.vz = state.uz = 0;
    return state;
}

static rap_status check_values(bool spherical_1d, rap_state state, rap_error *why) {
    const struct {
        const char *name;
        double value;
    } values[] = {{"rho", state.rho},       {"p", state.p},   {"vx", state.vx},
                  {"vy", state.vy},         {"ux", state.ux}, {"uy", state.uy},
                  {"tracer", state.tracer}, {"vz", state.vz}, {"uz", state.uz}};
    for (size_t k = 0; k < sizeof values / sizeof *values; k++)
        if (!isfinite(values[k].value) || (k < 2 && values[k].value <= 0))
            return FAIL(why, RAP_BAD_INPUT, "%s = %g, but it must be %s", values[k].name, values[k].value,
                        k < 2 ? "positive and finite" : "finite");
    if ((state.vx != 0 || state.vy != 0 || state.vz != 0) &&
        (state.ux != 0 || state.uy != 0 || state.uz != 0))
        return FAIL(why, RAP_BAD_INPUT, "give the velocity as vx, vy or as ux, uy, not both");
    if (!isfinite(lorentz_factor(state)))
        return FAIL(why, RAP_BAD_INPUT, "the speed is %.17g, but it must be below 1, the speed of light",
                    hypot(hypot(state.vx, state.vy), state.vz));
    if (spherical_1d && (state.vy != 0 || state.uy != 0))
        return FAIL(why, RAP_BAD_INPUT, "vy must be 0 in 1D spherical geometry");
    if (fabs(state.tracer) > LARGEST_DENSITY)
        return FAIL(why, RAP_BAD_INPUT, "tracer = %g is beyond %g", state.tracer, LARGEST_DENSITY);
    return RAP_OK;
}

rap_state state_with_four_velocity(const Plan *plan, rap_state state) {
    state = with_own_momenta(plan, state);
    const double lorentz = lorentz_factor(state);
    return (rap_state){.rho = state.rho,
                       .p = state.p,
                       .ux = state.ux + lorentz * state.vx,
                       .uy = state.uy + lorentz * state.vy,
                       .tracer = state.tracer,
                       .uz = state.uz + lorentz * state.vz};
}

static rap_status make_cell(const Plan *plan, rap_state state, Cell *cell, rap_error *why) {
    TRY(check_values(plan->settings.grid.geometry == RAP_SPHERICAL && plan->method.dimensions == 1,
                     with_own_momenta(plan, state), why));
    state = state_with_four_velocity(plan, state);
    *cell = cell_make(plan->method.gas, state.rho, (double[]){state.ux, state.uy, state.uz}, state.p);
    const double D = cell->U.of[MASS], E = total_energy(cell->U);
    TRY(precision_check_cell(plan, *cell, state.tracer, why));
    if (!(D >= LEAST_DENSITY && E <= LARGEST_DENSITY))
        return FAIL(why, RAP_BAD_INPUT,
                    "the mass density %g and energy density %g must lie between %g and %g; change the units",
                    D, E, LEAST_DENSITY, LARGEST_DENSITY);
    if (!conserved_admissible(cell->U, 0) &&
        !(plan->method.safeguards && conserved_may_owe(cell->U, cell->p, false)))
        return FAIL(why, RAP_BAD_INPUT,
                    "p = %g is lost in the rounding of the energy density %g; raise p or lower the speed",
                    state.p, cell->U.of[ENERGY]);
    return RAP_OK;
}

rap_status problem_named(const rap_problem *problem, rap_status status, rap_error *error) {
    if (error && problem->name)
        error_write(error, "%s: %s", problem->name, error->message);
    return status;
}

rap_status state_make_cell(const Plan *plan, const rap_problem *problem, const char *what, rap_point at,
                           rap_state state, Cell *cell, rap_error *error) {
    rap_error why;
    if (make_cell(plan, state, cell, &why) == RAP_OK)
        return RAP_OK;
    char place[128];
    plan_name_point(plan, at, place, sizeof place);
    return problem_named(
        problem, FAIL(error, RAP_BAD_INPUT, "%s is not admissible at %s: %s", what, place, why.message),
        error);
}

rap_point ghost_point(const Plan *plan, int side, int64_t entry) {
    const Layout layout = plan_layout(plan, 8);
    const int64_t length = side_length(&layout, side);
    return plan_point(plan, index_with(side_cell(&layout, side, entry % length), side / 2,
                                       side_across(&layout, side, -1 - entry / length)));
}

void ghost_keep(const BoundaryCells *cells, int64_t entry, const GhostState *ghost) {
    cells->kind[entry] = (uint8_t)ghost->kind;
    if (ghost->kind != RAP_FIXED)
        return;
    cell_put(cells->planes, entry, ghost->cell);
    if (cells->planes[PLANE_TRACER])
        cells->planes[PLANE_TRACER][entry] = ghost->state.tracer;
}

rap_status state_of_ghost(const Plan *plan, const rap_problem *problem, int side, int64_t entry, double time,
                          GhostState *ghost, rap_error *error) {
    static const char *const names[] = {"boundary.x_min", "boundary.x_max", "boundary.y_min",
                                        "boundary.y_max", "boundary.z_min", "boundary.z_max"};
    const rap_point at = ghost_point(plan, side, entry);
    const rap_boundary given = plan->settings.boundary[side];
    *ghost = (GhostState){.kind = RAP_FIXED};
    if (given == RAP_FIXED)
        TRY(problem->initial(problem->context, at, &ghost->state, error));
    else if (given == RAP_CUSTOM && problem->side)
        TRY(problem->side(problem->context, (rap_side)side, at, &ghost->kind, &ghost->state, error));
    else if (given == RAP_DRIVEN && problem->driven_side)
        TRY(problem->driven_side(problem->context, (rap_side)side, at, time, &ghost->kind, &ghost->state,
                                 error));
    else
        return FAIL(error, RAP_BAD_INPUT,
                    given == RAP_CUSTOM
                        ? "%s has a custom boundary condition, but the problem has no `side` callback"
                        : "%s depends on time, but the problem has no `driven_side` callback",
                    names[side]);
    if (ghost->kind == RAP_OUTFLOW || ghost->kind == RAP_REFLECT)
        return RAP_OK;
    if (ghost->kind != RAP_FIXED)
        return FAIL(error, RAP_BAD_INPUT, "a ghost cell of %s must be outflow, reflect or a state",
                    names[side]);
    const rap_status status =
        state_make_cell(plan, problem, names[side], at, ghost->state, &ghost->cell, error);
    if (status != RAP_OK && given == RAP_DRIVEN && error)
        error_write(error, "%s (at t = %g)", error->message, time);
    return status;
}
