/* What the `cuda` back end asks of the CUDA runtime, as the emulator counts it, and how it takes failures. */
#include "cli/verify/scenes.h"
#include "emulator.h"
#include "support/check.h"

#include <rapidity/solver.h>

#include <string.h>

enum { NX = 40, NY = 9 };

static rap_status create(Scene *scene, rap_solver **solver, rap_error *error) {
    const rap_problem problem = scene_problem(scene);
    return rap_solver_create(&problem, &(rap_options){.backend = RAP_BACKEND_CUDA}, solver, error);
}

static void a_step_is_one_graph_one_wait_and_a_few_scalars(void **state) {
    (void)state;
    for (int graphs = 0; graphs < 2; graphs++) {
        Scene scene = scene_make(FLOW_SMOOTH, NX, NY);
        scene.settings.gpu.strategy = RAP_FUSED;
        scene.settings.gpu.graphs = graphs;
        rap_solver *solver = NULL;
        rap_error error;
        assert_ok(create(&scene, &solver, &error), &error);
        const EmulatorCounts before = *emulator_counts(), *after = emulator_counts();
        for (int step = 0; step < 4; step++)
            assert_ok(rap_solver_step(solver, 1, &error), &error);
        assert_in_range(after->launches - before.launches, 1, 4 * 15);
        assert_int_equal(after->waits - before.waits, 4);
        assert_int_equal(after->graph_launches - before.graph_launches, 4 * graphs);
        assert_in_range(after->bytes_to_device - before.bytes_to_device, 1, 4 * 384);
        assert_in_range(after->bytes_to_host - before.bytes_to_host, 1, 4 * 512);
        assert_true(after->ranges > before.ranges && after->open_ranges == 0);
        assert_int_equal(after->device_bytes, rap_solver_info(solver)->bytes);
        rap_solver_destroy(solver);
        assert_int_equal(after->objects, 0);
    }
}

static void many_steps_take_one_wait_also_with_the_fallback(void **state) {
    (void)state;
    enum { STEPS = 96 };
    Scene scene = scene_make(FLOW_COLD, 12, 8);
    scene.settings.gpu.strategy = RAP_FUSED;
    rap_solver *solver = NULL;
    rap_error error;
    assert_ok(create(&scene, &solver, &error), &error);
    const EmulatorCounts before = *emulator_counts(), *after = emulator_counts();
    const rap_progress *progress = rap_solver_progress(solver);
    rap_progress rows[STEPS];
    for (int taken = 0; progress->step < STEPS;)
        assert_ok(rap_solver_steps(solver, scene.settings.time.stop, STEPS - (int)progress->step, rows,
                                   &taken, &error),
                  &error);
    assert_true(progress->fallback_cells > 0);
    assert_in_range(after->waits - before.waits, 1, STEPS / 16);
    rap_solver_destroy(solver);
}

/* Samples go to the device many steps ahead, in the stream of the steps, and about one for each step. */
static void an_engine_adds_no_wait_to_a_stage(void **state) {
    (void)state;
    enum { STEPS = 64 };
    Scene scene = scene_make(FLOW_BEAM, 12, 6);
    scene.settings.tracer = true;
    scene_set_sides(&scene, RAP_DRIVEN, RAP_OUTFLOW, RAP_DRIVEN, RAP_REFLECT);
    rap_solver *solver = NULL;
    rap_error error;
    assert_ok(create(&scene, &solver, &error), &error);
    const EmulatorCounts before = *emulator_counts(), *after = emulator_counts();
    for (int step = 0; step < STEPS; step++)
        assert_ok(rap_solver_step(solver, scene.settings.time.stop, &error), &error);
    const rap_progress *progress = rap_solver_progress(solver);
    assert_true(progress->entered_E > 0 && progress->retried_steps == 0);
    assert_in_range(after->waits - before.waits, STEPS,
                    STEPS + STEPS / 4); /* now and then the fallback needs more passes */
    const double sample_bytes = 3 * (12 + 6) * (1 + 6 * sizeof(double));
    assert_true((double)(after->bytes_to_device - before.bytes_to_device) < STEPS * (384 + 2 * sample_bytes));
    rap_solver_destroy(solver);
    assert_int_equal(after->objects, 0);
}

/* A step's kernels tell the strategy: three passes of 4, 10 or 6. */
static const char *const STRATEGY_NAMES[] = {"fused", "compact", "branch"};
static const int64_t KERNELS_A_STEP[] = {12, 30, 18};
static int fastest, timings[3], other_timings;

/* The fastest strategy is the slowest at first, as if its kernels had to be loaded. */
static float made_up_milliseconds(int64_t kernels) {
    for (int n = 0; n < 3; n++)
        if (kernels == KERNELS_A_STEP[n])
            return timings[n]++ == 0 && n == fastest ? 100.0F : n == fastest ? 1.0F : 2.0F;
    other_timings++;
    return 0;
}

/* Gives the bytes on the device after the trials. */
static int64_t expect_choice(rap_strategy strategy, bool graphs, const char *expected) {
    enum { STEPS = 16 };
    Scene scene = scene_make(FLOW_SMOOTH, 12, 8);
    scene.settings.gpu.strategy = strategy;
    scene.settings.gpu.graphs = graphs;
    timings[0] = timings[1] = timings[2] = other_timings = 0;
    emulator_set_stopwatch(made_up_milliseconds);
    rap_solver *solver = NULL;
    rap_error error;
    assert_ok(create(&scene, &solver, &error), &error);
    rap_progress rows[4];
    for (int taken = 0; rap_solver_progress(solver)->step < STEPS;)
        assert_ok(rap_solver_steps(solver, 1e3, 4, rows, &taken, &error), &error);
    assert_string_equal(rap_solver_info(solver)->strategy, expected);
    assert_int_equal(other_timings, 0); /* so no idle pass was timed */
    const int64_t bytes = emulator_counts()->device_bytes;
    rap_solver_destroy(solver);
    emulator_set_stopwatch(NULL);
    return bytes;
}

static void auto_tries_all_strategies_alike_and_keeps_the_fastest(void **state) {
    (void)state;
    for (fastest = 0; fastest < 3; fastest++) {
        expect_choice(RAP_FASTEST, fastest != 0, STRATEGY_NAMES[fastest]);
        assert_true(timings[0] > 1 && timings[1] == timings[0] && timings[2] == timings[0]);
    }
}

static void auto_stays_with_fused_where_the_others_do_not_fit(void **state) {
    (void)state;
    fastest = 1;
    const int64_t least = expect_choice(RAP_FUSED, true, "fused");
    emulator_settings()->memory = expect_choice(RAP_COMPACT, true, "compact") - 1;
    assert_int_equal(expect_choice(RAP_FASTEST, true, "fused"), least);
    assert_int_equal(timings[1] + timings[2], 0);
    emulator_settings()->memory = emulator_defaults().memory;
}

static rap_status whole_life(Scene *scene, rap_error *error) {
    rap_solver *solver = NULL;
    double values[NX * NY];
    uint8_t faces[NX * NY];
    rap_status status = create(scene, &solver, error);
    if (status == RAP_OK)
        status = rap_solver_step(solver, 1, error);
    if (status == RAP_OK)
        status = rap_solver_read(solver, RAP_FIELD_P, values, error);
    if (status == RAP_OK)
        status = rap_solver_read_troubled(solver, faces, error);
    rap_solver_destroy(solver);
    return status;
}

/* Fails the first call, then the second, and so on to the last. */
static void every_failing_call_is_reported_and_nothing_leaks(void **state) {
    (void)state;
    Scene scene = scene_make(FLOW_SMOOTH, 5, 4);
    scene.settings.tracer = true;
    scene_set_sides(&scene, RAP_FIXED, RAP_DRIVEN, RAP_REFLECT, RAP_OUTFLOW);
    int unreported = 0, call = 1;
    for (;; call++) {
        rap_error error = {""};
        emulator_settings()->fail_call = call;
        const rap_status status = whole_life(&scene, &error);
        assert_int_equal(emulator_counts()->objects, 0);
        if (emulator_settings()->fail_call > 0)
            break;
        unreported += status == RAP_OK;
        assert_true(status == RAP_OK || strstr(error.message, "the CUDA call cuda"));
    }
    emulator_settings()->fail_call = 0;
    assert_true(call > 100);
    assert_in_range(unreported, 0, 2); /* rap_solver_destroy has no status: its cudaSetDevice */
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_step_is_one_graph_one_wait_and_a_few_scalars),
        cmocka_unit_test(an_engine_adds_no_wait_to_a_stage),
        cmocka_unit_test(many_steps_take_one_wait_also_with_the_fallback),
        cmocka_unit_test(auto_tries_all_strategies_alike_and_keeps_the_fastest),
        cmocka_unit_test(auto_stays_with_fused_where_the_others_do_not_fit),
        cmocka_unit_test(every_failing_call_is_reported_and_nothing_leaks)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
