/* Boundary functions that depend on time, and those that seem meant to. */
#include "harness.h"

#define ENGINE(parameters, value) WITH("boundary = { x_min = function(" parameters ") return " value " end }")
#define WALL(parameters) ENGINE(parameters, "'reflect'")

static Accepted accepted[] = {
    {WALL("x, y, t"), NULL, "boundary.x_min", "driven"},
    {WALL("x, y, t, ..."), NULL, "boundary.x_min", "driven"},
    {WALL("x, y"), NULL, "boundary.x_min", "custom"},
    {WALL("..."), NULL, "boundary.x_min", "custom"},
    {WALL("x, y, ..."), NULL, "boundary.x_min", "custom"},
    {WALL("x, y, t"), NULL, "tracer", "false"},
    {WITH(""), "boundary=function(x, y, t) return 'reflect' end", "boundary.x_max", "driven"},
    {WITH(""), "boundary=function(x, y, t) return 'reflect' end", "boundary.y_max", "outflow"},
    {ENGINE("x, y, t", "t > 0.5 and { rho = 1, p = 1, tracer = 1 } or 'reflect'"), NULL, "tracer", "true"},
    {0},
};

static Refused refused[] = {{WITH(""), "boundary.x_min=driven", "(x, y, t)"}, {0}};

static void an_engine_is_given_the_time_and_its_errors_name_it(void **state) {
    (void)state;
    rap_case *loaded =
        LOAD(ENGINE("x, y, t", "t < 0.5 and { rho = 1 + t, p = 1 } or t < 0.7 and 'reflect' or nil"));
    const rap_problem *problem = rap_case_problem(loaded);
    const rap_point at = rap_grid_point(&problem->settings, -1, 0);
    rap_boundary kind = RAP_OUTFLOW;
    rap_state ghost = {0};
    rap_error error;
    assert_ok(problem->driven_side(problem->context, RAP_X_MIN, at, 0.25, &kind, &ghost, &error), &error);
    assert_true(kind == RAP_FIXED && ghost.rho == 1.25);
    assert_ok(problem->driven_side(problem->context, RAP_X_MIN, at, 0.6, &kind, &ghost, &error), &error);
    assert_int_equal(kind, RAP_REFLECT);
    assert_refused(problem->driven_side(problem->context, RAP_X_MIN, at, 0.75, &kind, &ghost, &error),
                   RAP_BAD_INPUT, &error, "in boundary.x_min at x = -0.0625, t = 0.75");
    rap_case_destroy(loaded);
}

static void time_in_the_wrong_place_draws_a_warning(void **state) {
    (void)state;
    const struct {
        Sample sample;
        const char *words;
    } rows[] = {
        {{WALL("x, t"), {NULL}}, "second argument is y, which is always 0 in 1D; time is the third"},
        {{WALL("r, Time"), {"grid.ny=8"}}, "second argument is y; time is the third"},
        {{WALL("t"), {NULL}}, "first argument is x"},
        {{WITH("exact = function(x, t) end"), {NULL}}, "exact names a parameter 't'"},
        {{WALL("x, y"), {NULL}}, NULL},
        {{WALL("x, y, t"), {NULL}}, NULL},
        {{WALL("r, t"), {"grid.ny=8", "grid.geometry=spherical", "grid.x={1, 2}"}}, NULL},
    };
    for (size_t n = 0; n < COUNT(rows); n++) {
        rap_case *loaded = load_sample(rows[n].sample);
        const char *warning = rap_case_warning(loaded, 0);
        assert_true(rows[n].words ? warning && strstr(warning, rows[n].words) : !warning);
        assert_true(!rap_case_warning(loaded, 1) && !rap_case_warning(loaded, -1));
        rap_case_destroy(loaded);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {ACCEPTS(accepted), REFUSES(refused),
                                       cmocka_unit_test(an_engine_is_given_the_time_and_its_errors_name_it),
                                       cmocka_unit_test(time_in_the_wrong_place_draws_a_warning)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
