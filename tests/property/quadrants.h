/* Random Riemann problems in 1D and 2D, and their images under the symmetries of the equations. */
#ifndef RAPIDITY_TESTS_PROPERTY_QUADRANTS_H
#define RAPIDITY_TESTS_PROPERTY_QUADRANTS_H

#include "support/check.h"
#include "support/random.h"

#include <rapidity/solver.h>

#include <stdio.h>
#include <string.h>

enum { MOST_CELLS = 32 * 32 };

typedef struct {
    rap_settings settings;
    rap_state states[2][2]; /* by half in y, and in x */
} Quadrants;

typedef struct {
    rap_progress first, last;
    double of[RAP_FIELD_VY + 1][MOST_CELLS];
} Solution;

/* rho over 8 decades, p / rho from 1e-10 to 1e4, and Lorentz factors to 1000, in a periodic box. */
static inline Quadrants quadrants_extreme(Random *random, bool planar) {
    Quadrants problem = {.settings = rap_settings_default()};
    problem.settings.grid.nx = planar ? 32 : 200;
    problem.settings.grid.ny = planar ? 24 : 0;
    problem.settings.time.stop = 0.4;
    for (int side = 0; side < (planar ? 4 : 2); side++)
        problem.settings.boundary[side] = RAP_PERIODIC;
    for (int n = 0; n < 4; n++) {
        rap_state *state = &problem.states[n / 2][n % 2];
        const double lorentz = random_decades(random, 1, 1000), angle = random_between(random, 0, 2 * M_PI);
        const double speed = sqrt(lorentz * lorentz - 1) * (random_between(random, 0, 1) < 0.15 ? 1e-3 : 1);
        const bool oblique = planar || random_between(random, 0, 1) < 0.5;
        state->rho = random_decades(random, 1e-4, 1e4);
        state->p = state->rho * random_decades(random, 1e-10, 1e4);
        state->ux = oblique ? speed * cos(angle) : copysign(speed, cos(angle));
        state->uy = oblique ? speed * sin(angle) : 0;
        state->tracer = random_between(random, 0, 1);
    }
    return problem;
}

/* Goes through the schemes, gases and splittings as `choice` counts up. `sharp` has two turns in seven: a
 * period of six would tie each scheme to one gas. */
static inline void quadrants_vary(Quadrants *problem, int choice) {
    const char *const gases[] = {"ideal", "taub-mathews", "ryu"};
    problem->settings.scheme.name = (rap_scheme)(choice % 7 < RAP_SHARP ? choice % 7 : RAP_SHARP);
    problem->settings.scheme.splitting = (rap_splitting)(choice / 2 % 2);
    (void)snprintf(problem->settings.gas.eos, sizeof problem->settings.gas.eos, "%s", gases[choice % 3]);
}

/* Goes through the geometries and spacings as `choice` counts up. Boundaries are walls but for the outer
 * radius, which every other problem leaves open. */
static inline void quadrants_curve(Quadrants *problem, int choice) {
    static double mapping[2 * 24 + 1];
    rap_settings *settings = &problem->settings;
    settings->grid.geometry = (rap_geometry)(choice % 3);
    if (settings->grid.geometry == RAP_CARTESIAN || choice / 3 % 2) {
        settings->grid.x_spacing = RAP_LOG;
        settings->grid.x[0] = 0.1;
    }
    for (int side = 0; side < 4; side++)
        settings->boundary[side] = side == RAP_X_MAX && choice / 6 % 2 ? RAP_OUTFLOW : RAP_REFLECT;
    if (settings->grid.ny && choice / 12 % 2) {
        for (int k = 0; k <= 2 * 24; k++)
            mapping[k] = expm1(k / 48.0) / expm1(1);
        settings->grid.y_spacing = RAP_MAPPED;
        settings->grid.y_mapping = mapping;
    }
    if (settings->grid.geometry != RAP_SPHERICAL)
        return;
    settings->grid.y[1] = choice / 24 % 2 ? M_PI / 2 : M_PI;
    if (settings->grid.ny && settings->grid.x[0] == 0)
        settings->time.stop = 0.1; /* the cells around the origin are narrow */
    for (int n = 0; n < 4 && !settings->grid.ny; n++)
        problem->states[n / 2][n % 2].uy = 0;
}

static inline rap_status quadrants_initial(void *context, rap_point at, rap_state *state, rap_error *error) {
    (void)error;
    const Quadrants *problem = context;
    *state = problem->states[at.y > 0.5 * problem->settings.grid.y[1]][at.x > 0.5];
    if (!problem->settings.tracer)
        state->tracer = 0;
    return RAP_OK;
}

static inline int quadrants_cells(const Quadrants *problem) {
    return (int)(problem->settings.grid.nx * (problem->settings.grid.ny ? problem->settings.grid.ny : 1));
}

/* Makes the problem one in single precision, and draws its states again until they are accepted. */
static inline void quadrants_narrow(Quadrants *quadrants, Random *random) {
    quadrants->settings.scheme.precision = RAP_SINGLE;
    const bool radial = quadrants->settings.grid.geometry == RAP_SPHERICAL && !quadrants->settings.grid.ny;
    const rap_problem problem = {
        .settings = quadrants->settings, .context = quadrants, .initial = quadrants_initial};
    for (rap_solver *solver = NULL;;) {
        rap_error error;
        const rap_options options = {.backend = RAP_BACKEND_REFERENCE};
        if (rap_solver_create(&problem, &options, &solver, &error) == RAP_OK) {
            rap_solver_destroy(solver);
            return;
        }
        assert_non_null(strstr(error.message, "scheme.precision = \"double\""));
        const Quadrants drawn = quadrants_extreme(random, quadrants->settings.grid.ny);
        memcpy(quadrants->states, drawn.states, sizeof quadrants->states);
        for (int n = 0; n < 4 && radial; n++)
            quadrants->states[n / 2][n % 2].uy = 0;
    }
}

static inline void quadrants_solve(Quadrants *quadrants, Solution *solution) {
    const rap_problem problem = {
        .settings = quadrants->settings, .context = quadrants, .initial = quadrants_initial};
    rap_solver *solver = NULL;
    rap_error error;
    assert_ok(rap_solver_create(&problem, &(rap_options){.backend = RAP_BACKEND_CPU, .threads = 1}, &solver,
                                &error),
              &error);
    solution->first = *rap_solver_progress(solver);
    assert_ok(rap_solver_advance(solver, problem.settings.time.stop, &error), &error);
    solution->last = *rap_solver_progress(solver);
    for (int field = 0; field <= RAP_FIELD_VY; field++)
        if (field != RAP_FIELD_TRACER || problem.settings.tracer)
            assert_ok(rap_solver_read(solver, (rap_field)field, solution->of[field], &error), &error);
    rap_solver_destroy(solver);
}

#endif
