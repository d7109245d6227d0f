/* Initial states, sides, the tracer and exact solutions. */
#include "harness.h"

#include <glob.h>

#define PLANE(keys) "return { grid = { nx = 8, ny = 4, y = {0, 2} }, " TIME keys " }"
#define TUBE                                                                                                 \
    "return { " GRID "time = { start = 1, stop = 1.4 }, initial = { left = { rho = 1, p = 1000 }, right = "  \
    "{ rho = 1, p = 0.01 } } }"

static void a_function_gets_the_centre_of_the_cell(void **unused) {
    (void)unused;
    rap_case *loaded = LOAD(PLANE("initial = function(x, y) return { RHO = x, p = y, ux = 3, uy = -4 } end"));
    const rap_state state = initial_at(loaded, 1, 2),
                    expected = {.rho = 0.1875, .p = 1.25, .ux = 3, .uy = -4};
    assert_memory_equal(&state, &expected, sizeof state);
    assert_null(rap_case_problem(loaded)->exact);
    rap_case_destroy(loaded);
}

static rap_status try_side(const rap_case *loaded, rap_side side, rap_point at, rap_boundary *kind,
                           rap_state *state, rap_error *error) {
    const rap_problem *problem = rap_case_problem(loaded);
    return problem->side(problem->context, side, at, kind, state, error);
}

static void a_side_is_a_state_or_a_function(void **unused) {
    (void)unused;
    rap_case *loaded = LOAD(PLANE(
        GAS_AT_REST "boundary = { x_max = { rho = 2, p = 3 }, y_min = function(x) "
                    "return ({ { rho = 4, vy = 0.5, p = 1 }, 'Reflect', 'outflow', 'periodic' })[x] end }"));
    rap_boundary kind = RAP_CUSTOM;
    rap_state state = {0};
    rap_error error;
    assert_ok(try_side(loaded, RAP_X_MAX, (rap_point){0}, &kind, &state, &error), &error);
    assert_true(kind == RAP_FIXED && state.rho == 2 && state.p == 3);
    const rap_boundary kinds[] = {RAP_FIXED, RAP_REFLECT, RAP_OUTFLOW};
    for (int n = 0; n < 3; n++) {
        assert_ok(try_side(loaded, RAP_Y_MIN, (rap_point){.x = n + 1}, &kind, &state, &error), &error);
        assert_int_equal(kind, kinds[n]);
    }
    assert_true(state.rho == 4 && state.vy == 0.5);
    assert_refused(try_side(loaded, RAP_Y_MIN, (rap_point){.x = 4}, &kind, &state, &error), RAP_BAD_INPUT,
                   &error, "not \"periodic\" (in boundary.y_min at x = 4, y = 0)");
    assert_int_equal(try_side(loaded, RAP_Y_MIN, (rap_point){.x = 5}, &kind, &state, NULL), RAP_BAD_INPUT);
    rap_case_destroy(loaded);
}

static bool exact_at(const rap_case *loaded, double x, double time, rap_state *state) {
    const rap_problem *problem = rap_case_problem(loaded);
    bool known = true;
    rap_error error;
    assert_ok(problem->exact(problem->context, (rap_point){.x = x}, time, state, &known, &error), &error);
    return known;
}

static void exact_may_leave_cells_out(void **unused) {
    (void)unused;
    rap_case *loaded =
        LOAD(WITH("exact = function(x, y, t) if x < 0.5 then return { rho = t, p = 1 } end end"));
    rap_state state = {0};
    assert_true(exact_at(loaded, 0.2, 3, &state));
    assert_near(state.rho, 3, 0);
    assert_false(exact_at(loaded, 0.7, 3, &state));
    rap_case_destroy(loaded);
}

/* The star pressure is that of Marti and Mueller's second problem. */
static void a_tube_implies_its_exact_solution(void **unused) {
    (void)unused;
    rap_case *loaded = LOAD(TUBE, "initial.at=0.25");
    assert_near(initial_at(loaded, 1, 0).p, 1000, 0);
    assert_near(initial_at(loaded, 2, 0).p, 0.01, 0);
    rap_state state = {0};
    assert_true(exact_at(loaded, 0.25 + 0.4 * 0.9, 1.4, &state));
    assert_close(state.p, 18.59707868, 1e-8);
    assert_true(exact_at(loaded, 0.2, 1, &state));
    assert_close(state.p, 1000, 1e-15);
    rap_case_destroy(loaded);
}

static void sides_that_spoil_a_tube_take_its_exact_solution(void **unused) {
    (void)unused;
    const struct {
        const char *first, *second;
        bool holds;
    } rows[] = {{"boundary=reflect", NULL, true},
                {"boundary=fixed", NULL, true},
                {"time.stop=9", NULL, true},
                {"grid.ny=4", "boundary={ y_min = 'periodic', y_max = 'periodic' }", true},
                {"boundary=reflect", "time.stop=2", false},
                {"boundary=reflect", "initial.right.vx=0.1", false},
                {"boundary=periodic", NULL, false},
                {"grid.geometry=spherical", NULL, false}};
    for (size_t n = 0; n < COUNT(rows); n++) {
        rap_case *loaded = LOAD(TUBE, rows[n].first, rows[n].second);
        assert_int_equal(rap_case_problem(loaded)->exact != NULL, rows[n].holds);
        rap_case_destroy(loaded);
    }
}

static void resuming_opens_no_file(void **unused) {
    (void)unused;
    const char text[] = INITIAL("{ file = 'absent.h5' }");
    rap_case *loaded = NULL;
    rap_error error;
    rap_state state;
    assert_ok(rap_case_load(&(rap_case_input){.text = text, .length = strlen(text), .resuming = true},
                            &loaded, &error),
              &error);
    assert_refused(try_initial(loaded, 0, 0, &state, &error), RAP_BAD_INPUT, &error, "resumed");
    rap_case_destroy(loaded);
}

static void every_shipped_case_loads(void **unused) {
    (void)unused;
    glob_t found;
    assert_int_equal(glob(SOURCE_DIR "/cases/*.lua", 0, NULL, &found), 0);
    for (size_t n = 0; n < found.gl_pathc; n++) {
        rap_case *loaded = NULL;
        rap_error error;
        assert_ok(rap_case_load(&(rap_case_input){.path = found.gl_pathv[n]}, &loaded, &error), &error);
        assert_true(initial_at(loaded, 0, 0).rho > 0);
        rap_case_destroy(loaded);
    }
    globfree(&found);
}

#define OPTIONAL_TRACER STATE("rho = 1, p = 1, tracer = param('on', false) and 1 or nil")

static Accepted tracers[] = {
    {"-- no tracer\n" WITH(""), "grid.nx=1e6", "tracer", "false"},
    {STATE("rho = 1, p = 1, Tracer = 0"), NULL, "tracer", "true"},
    {STATE("rho = 1, p = 1, tracer = x > 0.9 and 1 or nil"), NULL, "tracer", "true"},
    {STATE("rho = 1, p = 1, tracer = x > 0.9 and 1 or nil"), "grid.nx=1e9", "tracer", "true"},
    {STATE("rho = 1, p = 1, tracer = x < 0 and 1 or nil"), "boundary=fixed", "tracer", "true"},
    {OPTIONAL_TRACER, NULL, "tracer", "false"},
    {OPTIONAL_TRACER, "param.on=true", "tracer", "true"},
    {WITH("boundary = { rho = 1, p = 1, tracer = 1 }"), NULL, "tracer", "true"},
    {PLANE(GAS_AT_REST "boundary = { y_max = function(x) return x > 0.9 and { rho = 1, p = 1, tracer = 1 } "
                       "or 'reflect' end }"),
     NULL, "tracer", "true"},
    {0},
};

static Refused bad_states[] = {
    {STATE("rho = 1"), NULL, "the state has no 'p' (in initial at x = 0.0625)"},
    {STATE("rho = 1, p = '1'"), NULL, "p must be a number, not a string"},
    {STATE("rho = 1, p = 1, vx = 0, uy = 1"), NULL, "not both"},
    {STATE("1, 0, 1"), NULL, "names its values"},
    {STATE("rho = 1, p = 1, ['trac' .. 'er'] = 1"), NULL, "some states have a tracer"},
    {INITIAL("function() end"), NULL, "is a 'return' missing?"},
    {INITIAL("function(x)\n return x.y end"), NULL, ":2: attempt to index"},
    {INITIAL("nil"), NULL, "initial is missing"},
    {INITIAL("{ left = { rho = 1, p = 1 } }"), NULL, "both 'left' and 'right'"},
    {INITIAL("{ file = 'a.h5', at = 1 }"), NULL, "'file' alone"},
    {INITIAL("{ file = 'absent.h5' }"), NULL, "folder/absent.h5"},
    {TUBE, "initial.at=2", "outside grid.x"},
    {TUBE, "initial.left.rh=2", "initial.left: unknown key 'rh'"},
    {WITH("exact = 3"), NULL, "exact must be a function"},
    {"return { " TIME GAS_AT_REST "}", NULL, "grid.nx is missing"},
    {"return { " GRID GAS_AT_REST "}", NULL, "time.stop is missing"},
    {0},
};

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_function_gets_the_centre_of_the_cell),
        cmocka_unit_test(a_side_is_a_state_or_a_function),
        cmocka_unit_test(exact_may_leave_cells_out),
        cmocka_unit_test(a_tube_implies_its_exact_solution),
        cmocka_unit_test(sides_that_spoil_a_tube_take_its_exact_solution),
        cmocka_unit_test(resuming_opens_no_file),
        cmocka_unit_test(every_shipped_case_loads),
        ACCEPTS(tracers),
        REFUSES(bad_states),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
