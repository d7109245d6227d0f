/* A boundary that depends on time is sampled only where it does. */
#include "harness.h"

#include <stdio.h>

#define GAS "{ rho = 1, p = 1 }"

static bool varies(const char *body, bool as_override) {
    char function[256], text[512];
    (void)snprintf(function, sizeof function, "boundary.x_min=function(x, y, t)\n%s\nend", body);
    (void)snprintf(text, sizeof text,
                   "function same(a, b)\nreturn a == b\nend\nkind = type\n" WITH("boundary = { x_min =%s }"),
                   as_override ? "nil" : strchr(function, '=') + 1);
    rap_case *loaded = LOAD(text, as_override ? function : NULL);
    const rap_problem *problem = rap_case_problem(loaded);
    const bool found =
        problem->side_varies(problem->context, RAP_X_MIN, rap_grid_point(&problem->settings, -1, 0));
    rap_case_destroy(loaded);
    return found;
}

static void every_use_of_the_time_is_seen(void **unused) {
    (void)unused;
    static const char *const bodies[] = {
        "return t < 1 and " GAS " or 'reflect'",
        "return { rho = 1 + t, p = 1 }",
        "return { rho = exp(t), p = 1 }",
        "return { rho = t, p = 1 }",
        "return t == 0 and " GAS " or 'reflect'",
        "if 0 ~=\n\nt\n\nthen return 'reflect' end return " GAS,
        "return same(t, 0) and " GAS " or 'reflect'",
        "return ({ [0] = " GAS " })[t] or 'reflect'",
        "local on = { 1 } if on[\nt\n]\nthen return " GAS " end return 'reflect'",
        "return kind(t) == 'number' and " GAS " or 'reflect'",
        "return math.type(t) and " GAS " or 'reflect'",
        "return tonumber(t) and " GAS " or 'reflect'",
        "return { rho = #tostring(t), p = 1 }",
        "return pcall(function() return t + 1 end) and " GAS " or 'reflect'",
        "now = t return { rho = (function() return now * 2 end)(), p = 1 }",
        "for _ = 1, t do return " GAS " end return 'reflect'",
    };
    for (size_t n = 0; n < COUNT(bodies); n++)
        if (!varies(bodies[n], false) || !varies(bodies[n], true))
            fail_msg("taken for constant: %s", bodies[n]);
}

static void a_cell_that_leaves_the_time_alone_is_constant(void **unused) {
    (void)unused;
    static const char *const bodies[] = {
        "return (x < 0 or t > 1) and 'reflect' or " GAS,
        "if abs(x) < 1 then return " GAS " end\nreturn t == 0 and " GAS " or 'reflect'",
        "local function jet(r, time) return r > 0 and { rho = time, p = 1 } or 'outflow' end return jet(x, "
        "t)",
        "local shape = { 'round' } if shape[1] == 'round' then return 'reflect' end",
    };
    for (size_t n = 0; n < COUNT(bodies); n++)
        if (varies(bodies[n], false))
            fail_msg("taken to vary: %s", bodies[n]);
}

static rap_problem original;
static int64_t calls;

static rap_status count_call(void *context, rap_side side, rap_point at, double time, rap_boundary *kind,
                             rap_state *state, rap_error *error) {
    calls++;
    return original.driven_side(context, side, at, time, kind, state, error);
}

enum { ACROSS = 16, CELLS = ACROSS * ACROSS * 4 };

/* Returns the calls that the steps make. */
static int64_t run(bool sorted, double energy[CELLS]) {
    rap_case *loaded =
        LOAD("return { grid = { nx = 16, ny = 16, nz = 4, z = {0, 0.25} }, " TIME GAS_AT_REST
             "boundary = { z_min = function(x, y, z, t)\n"
             "if x > 0.5 then return { rho = 2, p = 3, vx = 0.1, vz = 0.7, tracer = 2 } end\n"
             "return max(x, y) < 0.125 and { rho = 1 + t, p = 1, uz = 1, tracer = 1 } or 'reflect' end } }");
    rap_problem problem = original = *rap_case_problem(loaded);
    problem.driven_side = count_call;
    problem.side_varies = sorted ? problem.side_varies : NULL;
    rap_solver *solver = NULL;
    rap_error error;
    assert_ok(rap_solver_create(&problem, &(rap_options){.backend = RAP_BACKEND_CPU, .threads = 1}, &solver,
                                &error),
              &error);
    calls = 0;
    assert_ok(rap_solver_advance(solver, 0.1, &error), &error);
    assert_ok(rap_solver_read(solver, RAP_FIELD_E, energy, &error), &error);
    rap_solver_destroy(solver);
    rap_case_destroy(loaded);
    return calls;
}

static void a_nozzle_costs_by_its_size_and_keeps_the_bits(void **unused) {
    (void)unused;
    static double whole[CELLS], sorted[CELLS];
    const int64_t of_side = run(false, whole), of_nozzle = run(true, sorted);
    assert_true(of_nozzle > 0);
    assert_int_equal(of_nozzle * ACROSS * ACROSS, of_side * 2 * 2);
    assert_memory_equal(whole, sorted, sizeof whole);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_use_of_the_time_is_seen),
                                       cmocka_unit_test(a_cell_that_leaves_the_time_alone_is_constant),
                                       cmocka_unit_test(a_nozzle_costs_by_its_size_and_keeps_the_bits)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
