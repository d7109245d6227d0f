/* Random Riemann problems of eight octants: they end, conserved, keep the 48 symmetries of the cube, and are
 * the 2D run where their data are planar.
 *
 *     test_three_d [PROBLEMS [FIRST_SEED]]
 */
#include "quadrants.h"

#include <stdlib.h>

enum { SIDE = 12, CELLS = SIDE * SIDE * SIDE };

static long problems = 24, first_seed = 0;

typedef struct {
    rap_settings settings;
    rap_state states[8]; /* bit `axis` of the index is set in the upper half along that axis */
} Octants;

typedef struct {
    rap_progress first, last;
    double of[RAP_FIELD_VZ + 1][CELLS];
} Cube;

/* A symmetry: axis a becomes axis to[a], reversed if bit a of `mirrors` is set. */
typedef struct {
    int to[3];
    unsigned mirrors;
} Turn;

static const rap_field momenta[] = {RAP_FIELD_MX, RAP_FIELD_MY, RAP_FIELD_MZ},
                       scalars[] = {RAP_FIELD_D, RAP_FIELD_TAU, RAP_FIELD_P, RAP_FIELD_TRACER};
static Cube original, image;

static double *velocity(rap_state *state, int axis) {
    return axis == 0 ? &state->ux : axis == 1 ? &state->uy : &state->uz;
}

static rap_status octant_state(void *context, rap_point at, rap_state *state, rap_error *error) {
    (void)error;
    const Octants *problem = context;
    const rap_settings *settings = &problem->settings;
    *state = problem->states[(2 * at.i >= settings->grid.nx) + 2 * (2 * at.j >= settings->grid.ny) +
                             4 * (settings->grid.nz && 2 * at.k >= settings->grid.nz)];
    return RAP_OK;
}

static rap_status create(Octants *octants, rap_solver **solver, rap_error *error) {
    const rap_problem problem = {.settings = octants->settings, .context = octants, .initial = octant_state};
    return rap_solver_create(&problem, &(rap_options){.backend = RAP_BACKEND_CPU, .threads = 1}, solver,
                             error);
}

static void solve(Octants *octants, Cube *cube) {
    rap_solver *solver = NULL;
    rap_error error;
    assert_ok(create(octants, &solver, &error), &error);
    cube->first = *rap_solver_progress(solver);
    assert_ok(rap_solver_advance(solver, octants->settings.time.stop, &error), &error);
    cube->last = *rap_solver_progress(solver);
    for (int field = 0; field <= RAP_FIELD_VZ; field++)
        assert_ok(rap_solver_read(solver, (rap_field)field, cube->of[field], &error), &error);
    rap_solver_destroy(solver);
}

/* The states of `quadrants_extreme`, tilted out of their plane. Every fifth problem is in single precision.
 */
static Octants octants_extreme(long seed, rap_boundary sides) {
    Random random = {(uint64_t)seed + 3000000};
    Quadrants pair = quadrants_extreme(&random, true);
    quadrants_vary(&pair, (int)seed);
    Octants problem = {.settings = pair.settings};
    rap_settings *settings = &problem.settings;
    settings->grid.nx = settings->grid.ny = settings->grid.nz = SIDE;
    settings->tracer = true;
    settings->scheme.precision = seed % 5 == 4 ? RAP_SINGLE : RAP_DOUBLE;
    for (int side = RAP_X_MIN; side <= RAP_Z_MAX; side++)
        settings->boundary[side] = sides;
    for (int n = 0; n < 8; n++) {
        rap_state state = quadrants_extreme(&random, true).states[0][0];
        const double tilt = random_between(&random, 0, 2 * M_PI);
        if (settings->scheme.precision == RAP_SINGLE) {
            const double slowing = fmin(1, 20 / hypot(state.ux, state.uy));
            state = (rap_state){.rho = state.rho,
                                .p = fmin(fmax(state.p, 0.01 * state.rho), 100 * state.rho),
                                .ux = slowing * state.ux,
                                .uy = slowing * state.uy,
                                .tracer = (double)(float)state.tracer};
        }
        state.uz = state.uy * sin(tilt);
        state.uy *= cos(tilt);
        problem.states[n] = state;
    }
    return problem;
}

static void extreme_problems_end_conserved(void **state) {
    (void)state;
    double drift[2] = {0, 0};
    for (long seed = first_seed; seed < first_seed + problems; seed++) {
        Octants problem = octants_extreme(seed, RAP_PERIODIC);
        solve(&problem, &image);
        for (int n = 0; n < CELLS; n++) {
            assert_true(image.of[RAP_FIELD_RHO][n] > 0 && image.of[RAP_FIELD_P][n] > 0);
            assert_true(image.of[RAP_FIELD_TRACER][n] >= 0 && image.of[RAP_FIELD_TRACER][n] <= 1);
        }
        const rap_totals a = image.first.totals, b = image.last.totals;
        const double changes[] = {b.D / a.D - 1,       b.tau / a.tau - 1,   (b.mx - a.mx) / a.E,
                                  (b.my - a.my) / a.E, (b.mz - a.mz) / a.E, (b.tracer - a.tracer) / a.D};
        const bool single = problem.settings.scheme.precision == RAP_SINGLE;
        for (size_t k = 0; k < sizeof changes / sizeof *changes; k++) {
            assert_near(changes[k], 0, single ? 2e-5 : 1e-12);
            drift[single] = fmax(drift[single], fabs(changes[k]));
        }
    }
    printf("%ld problems: totals within %.1e in double, %.1e in single\n", problems, drift[0], drift[1]);
}

static Turn turn_numbered(int number) {
    const int first = number / 16, step = 1 + number / 8 % 2;
    return (Turn){{first, (first + step) % 3, (first + 2 * step) % 3}, (unsigned)number % 8};
}

static int turn_sign(Turn turn, int axis) {
    return turn.mirrors >> (unsigned)axis & 1U ? -1 : 1;
}

/* Of a cube with so many cells along each side. */
static int turn_cell(Turn turn, int side, int cell) {
    const int strides[] = {1, side, side * side};
    int turned = 0;
    for (int axis = 0; axis < 3; axis++, cell /= side)
        turned += strides[turn.to[axis]] * (turn_sign(turn, axis) < 0 ? side - 1 - cell % side : cell % side);
    return turned;
}

static Octants turn_problem(Turn turn, Octants problem) {
    Octants turned = problem;
    for (int n = 0; n < 8; n++) {
        rap_state *state = &turned.states[turn_cell(turn, 2, n)];
        *state = problem.states[n];
        for (int axis = 0; axis < 3; axis++)
            *velocity(state, turn.to[axis]) = turn_sign(turn, axis) * *velocity(&problem.states[n], axis);
    }
    return turned;
}

/* `original` repeats after so many cells. */
static void check_image(Turn turn, int period) {
    assert_int_equal(image.last.step, original.last.step);
    for (int n = 0; n < CELLS; n++) {
        const int there = turn_cell(turn, SIDE, n);
        for (size_t k = 0; k < sizeof scalars / sizeof *scalars; k++)
            assert_near(image.of[scalars[k]][there], original.of[scalars[k]][n % period], 0);
        for (int axis = 0; axis < 3; axis++)
            assert_near(image.of[momenta[turn.to[axis]]][there],
                        turn_sign(turn, axis) * original.of[momenta[axis]][n % period], 0);
    }
}

/* Each problem meets the three turns that generate the group, and a share of all 48. */
static void all_symmetries_of_the_cube_keep_the_bits(void **state) {
    (void)state;
    for (int trial = 0; trial < 16; trial++) {
        Octants problem = octants_extreme(trial, (rap_boundary)(trial % 4));
        problem.settings.time.stop = 0.1;
        solve(&problem, &original);
        const int numbers[] = {1, 8, 16, trial, trial + 16, trial + 32};
        for (size_t k = 0; k < sizeof numbers / sizeof *numbers; k++) {
            Octants turned = turn_problem(turn_numbered(numbers[k]), problem);
            solve(&turned, &image);
            check_image(turn_numbered(numbers[k]), CELLS);
        }
    }
}

/* Waves across the plane are never the fastest, so the new axis does not set the step. */
static void planar_data_in_each_plane_give_the_bits_of_2d(void **state) {
    (void)state;
    for (int trial = 0; trial < 21; trial++) {
        Octants solid = octants_extreme(trial, trial % 2 ? RAP_PERIODIC : RAP_OUTFLOW);
        solid.settings.time.stop = 0.2;
        solid.settings.time.cfl = 0.3;
        solid.settings.scheme.threshold = 0.05;
        for (int n = 0; n < 4; n++) {
            solid.states[n].uz = 0;
            solid.states[n + 4] = solid.states[n];
        }
        Octants flat = solid;
        flat.settings.grid.nz = 0;
        flat.settings.boundary[RAP_Z_MIN] = flat.settings.boundary[RAP_Z_MAX] = RAP_OUTFLOW;
        solve(&flat, &original);
        for (int number = 0; number < 48; number += 16) {
            const Turn turn = turn_numbered(number);
            Octants turned = turn_problem(turn, solid);
            solve(&turned, &image);
            check_image(turn, SIDE * SIDE);
        }
    }
}

int main(int count, char **arguments) {
    if (count > 1)
        problems = strtol(arguments[1], NULL, 10);
    if (count > 2)
        first_seed = strtol(arguments[2], NULL, 10);
    const struct CMUnitTest tests[] = {cmocka_unit_test(extreme_problems_end_conserved),
                                       cmocka_unit_test(all_symmetries_of_the_cube_keep_the_bits),
                                       cmocka_unit_test(planar_data_in_each_plane_give_the_bits_of_2d)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
