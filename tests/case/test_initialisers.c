/* A program for release 0.1, which names every member that its structs had then, and no other. */
#include "support/check.h"

#include <rapidity/rapidity.h>

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

static rap_status tube(void *context, rap_point at, rap_state *state, rap_error *error) {
    (void)context, (void)error;
    *state = (rap_state){.rho = 1, .p = at.x < 0.5 ? 10 : 1};
    return RAP_OK;
}

static const rap_problem problem = {
    .settings = {.grid = {.geometry = RAP_CARTESIAN, .x = {0, 1}, .y = {0, 1}, .nx = 32, .ny = 0},
                 .gas = {.eos = "ideal", .gamma = 1.4},
                 .boundary = {RAP_OUTFLOW, RAP_OUTFLOW, RAP_OUTFLOW, RAP_OUTFLOW},
                 .time = {.start = 0, .stop = 0.1, .cfl = 0.5, .step = RAP_STEP_CFL, .max_steps = 0},
                 .scheme = {.name = RAP_H2,
                            .indicator = RAP_RELATIVE,
                            .threshold = 10,
                            .splitting = RAP_GLOBAL,
                            .fallback = true},
                 .gpu = {.strategy = RAP_COMPACT, .device = RAP_AUTOMATIC, .graphs = true},
                 .output = {.every = 0, .snapshots = true},
                 .tracer = false},
    .name = "tube",
    .initial = tube};

static void later_members_mean_what_they_replaced(void **unused) {
    (void)unused;
    static const char *const rows[][2] = {{"grid.x_spacing", "uniform"},  {"grid.y_spacing", "uniform"},
                                          {"scheme.safeguards", "false"}, {"output.times", "{}"},
                                          {"output.keep", "0"},           {"frames.every", "0"},
                                          {"frames.fields", "auto"},      {"frames.stride", "1"}};
    assert_int_equal(rap_settings_check(&problem.settings, NULL), RAP_OK);
    for (size_t n = 0; n < sizeof rows / sizeof rows[0]; n++) {
        rap_value value;
        assert_int_equal(rap_settings_get(&problem.settings, rows[n][0], &value, NULL), RAP_OK);
        assert_string_equal(value.text, rows[n][1]);
    }
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *place) {
    (void)about, (void)kind, (void)place;
    return remove(path);
}

static void it_runs_and_resumes_with_frames(void **unused) {
    (void)unused;
    char folder[] = "initialisers_XXXXXX";
    assert_non_null(mkdtemp(folder));
    const rap_run_options options = {.solver = {.backend = RAP_BACKEND_CPU}, .folder = folder};
    const char *const further[] = {"time.stop=0.2", "frames.every=0.1"};
    rap_run *run = NULL;
    rap_error error;
    assert_int_equal(rap_run_create(&problem, &options, &run, &error), RAP_OK);
    assert_int_equal(rap_run_execute(run, &error), RAP_OK);
    rap_run_destroy(run);
    assert_int_equal(rap_run_resume(folder, further, 2, &options, &run, &error), RAP_OK);
    assert_int_equal(rap_run_execute(run, &error), RAP_OK);
    rap_run_destroy(run);
    assert_int_equal(nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(later_members_mean_what_they_replaced),
                                       cmocka_unit_test(it_runs_and_resumes_with_frames)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
