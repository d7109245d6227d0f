/* What must not change a solution: mirrors, transposition, units, and a tracer. */
#include "quadrants.h"

static Solution original, image;
static rap_precision precision;

static Quadrants random_problem(int trial, bool planar) {
    Random random = {(uint64_t)trial + 5000};
    Quadrants problem = quadrants_extreme(&random, planar);
    quadrants_vary(&problem, trial);
    problem.settings.time.stop = 0.15;
    problem.settings.tracer = true;
    for (int side = 0; side < (planar ? 4 : 2); side++)
        problem.settings.boundary[side] = (rap_boundary)(trial % 4);
    if (precision == RAP_SINGLE)
        quadrants_narrow(&problem, &random);
    return problem;
}

/* Makes the states moderate: rho within a decade, Lorentz factors under 2. */
static void tame(Quadrants *problem) {
    for (int n = 0; n < 4; n++) {
        rap_state *state = &problem->states[n / 2][n % 2];
        const double speed = 1 + hypot(state->ux, state->uy);
        *state = (rap_state){.rho = pow(state->rho, 0.125),
                             .p = pow(state->p, 0.1),
                             .ux = state->ux / speed,
                             .uy = state->uy / speed,
                             .tracer = state->tracer};
    }
}

static void mirrored_problems_give_mirrored_bits(void **state) {
    (void)state;
    for (int trial = 0; trial < 30; trial++) {
        Quadrants problem = random_problem(trial, trial % 2), mirrored = problem;
        for (int n = 0; n < 4; n++) {
            mirrored.states[n / 2][n % 2] = problem.states[n / 2][1 - n % 2];
            mirrored.states[n / 2][n % 2].ux *= -1;
        }
        quadrants_solve(&problem, &original);
        quadrants_solve(&mirrored, &image);
        const int nx = (int)problem.settings.grid.nx;
        for (int field = 0; field <= RAP_FIELD_TRACER; field++)
            for (int n = 0; n < quadrants_cells(&problem); n++)
                assert_near(image.of[field][n - n % nx + nx - 1 - n % nx],
                            (field == RAP_FIELD_MX ? -1 : 1) * original.of[field][n], 0);
    }
}

static void transposed_problems_give_transposed_bits(void **state) {
    (void)state;
    for (int trial = 0; trial < 20; trial++) {
        Quadrants problem = random_problem(trial, true), transposed = problem;
        const int nx = (int)problem.settings.grid.nx, ny = (int)problem.settings.grid.ny;
        transposed.settings.grid.nx = ny;
        transposed.settings.grid.ny = nx;
        for (int n = 0; n < 4; n++) {
            const rap_state from = problem.states[n % 2][n / 2];
            transposed.states[n / 2][n % 2] = from;
            transposed.states[n / 2][n % 2].ux = from.uy;
            transposed.states[n / 2][n % 2].uy = from.ux;
        }
        quadrants_solve(&problem, &original);
        quadrants_solve(&transposed, &image);
        for (int field = 0; field <= RAP_FIELD_TRACER; field++) {
            const int turned = field == RAP_FIELD_MX   ? RAP_FIELD_MY
                               : field == RAP_FIELD_MY ? RAP_FIELD_MX
                                                       : field;
            for (int n = 0; n < nx * ny; n++)
                assert_near(image.of[turned][n % nx * ny + n / nx], original.of[field][n], 0);
        }
    }
}

static void check_scaling(Quadrants problem, double scale, double tolerance) {
    quadrants_solve(&problem, &original);
    for (int n = 0; n < 4; n++) {
        problem.states[n / 2][n % 2].rho *= scale;
        problem.states[n / 2][n % 2].p *= scale;
    }
    quadrants_solve(&problem, &image);
    for (int n = 0; n < quadrants_cells(&problem); n++) {
        assert_close(image.of[RAP_FIELD_RHO][n] / scale, original.of[RAP_FIELD_RHO][n], tolerance);
        assert_close(image.of[RAP_FIELD_P][n] / scale, original.of[RAP_FIELD_P][n], tolerance);
        assert_near(image.of[RAP_FIELD_VX][n], original.of[RAP_FIELD_VX][n], tolerance);
    }
}

/* A power of two changes no rounding, so even extreme flows keep their bits. */
static void units_of_density_do_not_matter(void **state) {
    (void)state;
    Random random = {10};
    for (int trial = 0; trial < 20; trial++) {
        Quadrants problem = random_problem(trial, trial % 2);
        check_scaling(problem, trial % 4 < 2 ? 0x1p140 : 0x1p-150, 0);
        if (precision == RAP_SINGLE)
            continue;
        tame(&problem);
        check_scaling(problem,
                      trial < 4 ? pow(1e30, trial < 2 ? 1 : -1) : random_decades(&random, 1e-30, 1e30), 1e-9);
    }
}

static void a_tracer_leaves_the_flow_alone_and_stays_uniform(void **state) {
    (void)state;
    for (int trial = 0; trial < 10; trial++) {
        Quadrants problem = random_problem(trial, trial % 2);
        for (int n = 0; n < 4; n++)
            problem.states[n / 2][n % 2].tracer = (double)0.3F;
        quadrants_solve(&problem, &image);
        problem.settings.tracer = false;
        quadrants_solve(&problem, &original);
        for (int n = 0; n < quadrants_cells(&problem); n++) {
            assert_near(image.of[RAP_FIELD_TRACER][n], (double)0.3F, 0);
            for (int field = 0; field < RAP_FIELD_TRACER; field++)
                assert_near(image.of[field][n], original.of[field][n], 0);
        }
    }
}

static void gas_at_rest_stays_at_rest_in_curved_geometry(void **state) {
    (void)state;
    for (int trial = 0; trial < 48; trial++) {
        Quadrants problem = random_problem(trial, trial % 5);
        quadrants_curve(&problem, trial);
        const rap_state rest = {.rho = problem.states[0][0].rho, .p = problem.states[0][0].p};
        for (int n = 0; n < 4; n++)
            problem.states[n / 2][n % 2] = rest;
        problem.settings.time.stop = (problem.settings.grid.ny ? 1 : 100) / sqrt(1 + 1e4 * rest.p / rest.rho);
        quadrants_solve(&problem, &image);
        for (int n = 0; n < quadrants_cells(&problem); n++) {
            assert_near(hypot(image.of[RAP_FIELD_VX][n], image.of[RAP_FIELD_VY][n]), 0, 0);
            assert_near(image.of[RAP_FIELD_P][n], precision == RAP_SINGLE ? (double)(float)rest.p : rest.p,
                        0);
        }
    }
}

static void a_sphere_mirrors_about_its_equator(void **state) {
    (void)state;
    for (int trial = 0; trial < 6; trial++) {
        Quadrants problem = random_problem(trial, true);
        quadrants_curve(&problem, 5);
        problem.settings.time.stop = 0.1;
        Quadrants mirrored = problem;
        for (int n = 0; n < 4; n++) {
            mirrored.states[n / 2][n % 2] = problem.states[1 - n / 2][n % 2];
            mirrored.states[n / 2][n % 2].uy *= -1;
        }
        quadrants_solve(&problem, &original);
        quadrants_solve(&mirrored, &image);
        const int nx = (int)problem.settings.grid.nx, ny = (int)problem.settings.grid.ny;
        for (int field = 0; field <= RAP_FIELD_TRACER; field++)
            for (int n = 0; n < nx * ny; n++)
                assert_near(image.of[field][(ny - 1 - n / nx) * nx + n % nx],
                            (field == RAP_FIELD_MY ? -1 : 1) * original.of[field][n], 0);
    }
}

static void the_rule_for_vacuum_has_no_units(void **state) {
    (void)state;
    Quadrants problem = random_problem(3, false);
    quadrants_curve(&problem, 2);
    problem.settings.time.stop = 1;
    for (int n = 0; n < 4; n++)
        problem.states[n / 2][n % 2] =
            (rap_state){.rho = 1, .ux = 10, .p = precision == RAP_SINGLE ? 2e-4 : 1e-4};
    check_scaling(problem, 0x1p60, 0);
    assert_true(image.last.vacuum_cells > 0);
    assert_int_equal(image.last.vacuum_cells, original.last.vacuum_cells);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(mirrored_problems_give_mirrored_bits),
                                       cmocka_unit_test(transposed_problems_give_transposed_bits),
                                       cmocka_unit_test(units_of_density_do_not_matter),
                                       cmocka_unit_test(a_tracer_leaves_the_flow_alone_and_stays_uniform),
                                       cmocka_unit_test(gas_at_rest_stays_at_rest_in_curved_geometry),
                                       cmocka_unit_test(a_sphere_mirrors_about_its_equator),
                                       cmocka_unit_test(the_rule_for_vacuum_has_no_units)};
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    precision = RAP_SINGLE;
    return failures + cmocka_run_group_tests(tests, NULL, NULL);
}
