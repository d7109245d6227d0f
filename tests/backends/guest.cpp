// The cuda back end as a guest in another program's process, and when `auto` takes it.
extern "C" {
#include "cli/verify/scenes.h"
#include "support/check.h"

#include <rapidity/devices.h>
#include <rapidity/solver.h>
}

#include "emulator.h"

#include <cuda_runtime.h>

static rap_solver *create(int64_t side, rap_backend backend, int threads, int device = RAP_AUTOMATIC) {
    Scene scene = scene_make(FLOW_SMOOTH, side, side);
    scene.settings.gpu.device = device;
    const rap_problem problem = scene_problem(&scene);
    rap_options options = {};
    options.backend = backend;
    options.threads = threads;
    rap_solver *solver = nullptr;
    rap_error error;
    assert_ok(rap_solver_create(&problem, &options, &solver, &error), &error);
    return solver;
}

static int reset(void **) {
    *emulator_settings() = emulator_defaults();
    return 0;
}

static void assert_current(int expected) {
    int current = -1;
    assert_int_equal(cudaGetDevice(&current), cudaSuccess);
    assert_int_equal(current, expected);
}

static void the_callers_gpu_stays_current(void **) {
    emulator_settings()->devices = 3;
    assert_int_equal(cudaSetDevice(2), cudaSuccess);
    rap_solver *solver = create(8, RAP_BACKEND_CUDA, 1, 1);
    assert_current(2);
    rap_error error;
    assert_ok(rap_solver_step(solver, 1, &error), &error);
    assert_int_equal(emulator_counts()->launch_device, 1);
    assert_current(2);
    double values[64];
    assert_ok(rap_solver_read(solver, RAP_FIELD_RHO, values, &error), &error);
    rap_device description;
    assert_ok(rap_device_describe(0, &description, &error), &error);
    rap_solver_destroy(solver);
    assert_current(2);
    assert_int_equal(cudaSetDevice(0), cudaSuccess);
}

static void assert_choice(rap_solver *solver, const char *backend, const char *reason) {
    assert_string_equal(rap_solver_info(solver)->backend, backend);
    assert_non_null(strstr(rap_solver_info(solver)->reason, reason));
    rap_solver_destroy(solver);
}

static void a_small_grid_does_not_start_cuda(void **) {
    const int64_t before = emulator_counts()->starts;
    assert_choice(create(16, RAP_BACKEND_AUTO, 1), "cpu", "too few");
    assert_int_equal(emulator_counts()->starts, before);
}

static void auto_weighs_the_rate_of_fp64(void **) {
    emulator_settings()->multiprocessors = 14;
    assert_choice(create(160, RAP_BACKEND_AUTO, 32), "cuda", "usable");
    emulator_settings()->fp64_ratio = 32;
    assert_choice(create(160, RAP_BACKEND_AUTO, 32), "cpu", "slower in double precision");
    assert_choice(create(160, RAP_BACKEND_AUTO, 2), "cuda", "usable");
    assert_choice(create(160, RAP_BACKEND_AUTO, 32, 0), "cuda", "usable");
}

static void kernels_are_compiled_before_the_first_step_and_that_is_said(void **) {
    const int64_t before = emulator_counts()->loads;
    rap_solver *solver = create(8, RAP_BACKEND_CUDA, 1);
    assert_true(emulator_counts()->loads - before >= 20); // those of all three strategies
    assert_string_equal(rap_solver_info(solver)->reason, "");
    rap_solver_destroy(solver);
    emulator_settings()->major = 9;
    assert_choice(create(8, RAP_BACKEND_CUDA, 1), "cuda", "the driver first compiles");
}

int main() {
    const CMUnitTest tests[] = {
        cmocka_unit_test_setup(the_callers_gpu_stays_current, reset),
        cmocka_unit_test_setup(a_small_grid_does_not_start_cuda, reset),
        cmocka_unit_test_setup(auto_weighs_the_rate_of_fp64, reset),
        cmocka_unit_test_setup(kernels_are_compiled_before_the_first_step_and_that_is_said, reset)};
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
