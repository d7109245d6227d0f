/* A run whose boundary is a C function of time, stopped and restarted. */
#include "support/check.h"

#include <rapidity/run.h>
#include <rapidity/snapshot.h>

#include <string.h>

static rap_status at_rest(void *context, rap_point at, rap_state *state, rap_error *error) {
    (void)context, (void)at, (void)error;
    *state = (rap_state){.rho = 1, .p = 1};
    return RAP_OK;
}

static rap_status piston(void *context, rap_side side, rap_point at, double time, rap_boundary *kind,
                         rap_state *state, rap_error *error) {
    (void)context, (void)side, (void)at, (void)error;
    *kind = RAP_FIXED;
    *state = (rap_state){.rho = 1, .vx = 0.5, .p = 1 + time};
    return RAP_OK;
}

static void execute(rap_run *run) {
    assert_int_equal(rap_run_execute(run, NULL), RAP_OK);
    rap_run_destroy(run);
}

static void the_function_is_asked_for_and_then_drives_on(void **unused) {
    (void)unused;
    rap_problem problem = {.settings = rap_settings_default(), .initial = at_rest, .driven_side = piston};
    problem.settings.grid.nx = 32;
    problem.settings.time.stop = 0.4;
    problem.settings.output.every = 0.2;
    problem.settings.boundary[RAP_X_MIN] = RAP_DRIVEN;
    rap_run_options options = {
        .solver.backend = RAP_BACKEND_REFERENCE, .folder = "restart-whole", .force = true};
    rap_run *run = NULL;
    assert_int_equal(rap_run_create(&problem, &options, &run, NULL), RAP_OK);
    execute(run);

    const char *middle = "restart-whole/snapshot_0001.h5";
    options.folder = "restart-half";
    rap_error error;
    assert_int_equal(rap_run_resume(middle, NULL, 0, &options, &run, &error), RAP_BAD_INPUT);
    assert_non_null(strstr(error.message, "rap_run_options.driven"));
    options.driven = &problem;
    assert_int_equal(rap_run_resume(middle, NULL, 0, &options, &run, &error), RAP_OK);
    execute(run);

    rap_comparison comparison;
    assert_int_equal(rap_snapshot_compare("restart-whole", "restart-half", &comparison, NULL), RAP_OK);
    assert_true(comparison.same && comparison.time[1] == 0.4);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_function_is_asked_for_and_then_drives_on)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
