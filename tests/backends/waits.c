/* Prints the steps for each wait of the host under gpu.strategy = "auto", trials included, for
 * tools/kernel_report.py. It calls the library, because the batches of `rapidity run` depend on the clock. */
#include "cli/verify/scenes.h"
#include "emulator.h"

#include <rapidity/solver.h>

#include <stdio.h>

enum { STEPS = 320, BATCH = 64 };

int main(void) {
    Scene scene = scene_make(FLOW_SMOOTH, 12, 8);
    scene.settings.gpu.strategy = RAP_FASTEST;
    const rap_problem problem = scene_problem(&scene);
    rap_solver *solver = NULL;
    rap_error error;
    rap_status status =
        rap_solver_create(&problem, &(rap_options){.backend = RAP_BACKEND_CUDA}, &solver, &error);
    const int64_t before = emulator_counts()->waits;
    rap_progress rows[BATCH];
    int steps = 0;
    for (int taken = 0; status == RAP_OK && steps < STEPS; steps += taken)
        status = rap_solver_steps(solver, 1e3, BATCH, rows, &taken, &error);
    if (status == RAP_OK)
        printf("%g\n", steps / (double)(emulator_counts()->waits - before));
    else
        fprintf(stderr, "%s\n", error.message);
    rap_solver_destroy(solver);
    return status != RAP_OK;
}
