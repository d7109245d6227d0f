/* `bench divergence` on real cases. */
#include "backend/layout.h"
#include "cli/bench/warps.h"
#include "settings/grid.h"

#include <stdlib.h>

enum { STEPS_A_SAMPLE = 8 };

#define RUN_COLUMNS                                                                                          \
    {"case", "case", 20, 0, 's'}, {"compact", "compact", 9, 3, 'f'},                                         \
        {"compact_spread", "spread", 7, 1, '%'}, {"branch", "branch", 9, 3, 'f'},                            \
        {"branch_spread", "spread", 7, 1, '%'}, {                                                            \
        "ratio", "ratio", 6, 3, 'f'                                                                          \
    }

typedef struct {
    Table warps, kernels, runs;
} Tables;

static rap_warp_counts count_warps(const rap_solver *solver, const uint8_t *faces, int axis) {
    const rap_block block = rap_solver_info(solver)->block;
    return rap_count_warps_3d(faces, block.nx, block.ny, block.nz, axis);
}

/* Counts the flags of every eighth step, and of the last. */
static rap_status count_run(const Bench *bench, rap_solver *solver, uint8_t *faces,
                            rap_warp_counts counts[AXES], rap_error *error) {
    while (!timed_runs_ended(bench, solver)) {
        TRY(rap_solver_step(solver, rap_solver_settings(solver)->time.stop, error));
        if (rap_solver_progress(solver)->step % STEPS_A_SAMPLE && !timed_runs_ended(bench, solver))
            continue;
        TRY(rap_solver_read_troubled(solver, faces, error));
        for (int axis = 0; axis < grid_dimensions(rap_solver_settings(solver)); axis++)
            warps_accumulate(&counts[axis], count_warps(solver, faces, axis));
    }
    return RAP_OK;
}

static rap_status add_axis(Tables *tables, const char *name, rap_solver *solver, const uint8_t *faces,
                           int axis, rap_warp_counts counts, rap_error *error) {
    const Bench *bench = tables->warps.bench;
    cJSON *row = table_add_row(&tables->warps);
    json_string(row, "case", name);
    warps_add(row, axis, counts);
    table_print_row(&tables->warps, row);
    if (bench->options.backend != RAP_BACKEND_CUDA)
        return RAP_OK;
    double ratio = 0;
    row = table_add_row(&tables->kernels);
    json_string(row, "case", name);
    warps_add(row, axis, count_warps(solver, faces, axis));
    return kernels_add(bench, row, solver, NULL, axis, &ratio, error);
}

static rap_status count_case(Bench *bench, const rap_case *loaded, Tables *tables, rap_error *error) {
    const rap_problem *problem = rap_case_problem(loaded);
    rap_solver *solver = NULL;
    TRY(rap_solver_create(problem, &bench->options, &solver, error));
    rap_warp_counts counts[AXES] = {{0}};
    uint8_t *faces = malloc((size_t)rap_solver_info(solver)->cells);
    rap_status status = faces ? count_run(bench, solver, faces, counts, error)
                              : FAIL(error, RAP_NO_MEMORY, "no memory for the flags");
    for (int axis = 0; axis < grid_dimensions(&problem->settings) && status == RAP_OK; axis++)
        status = add_axis(tables, rap_case_name(loaded), solver, faces, axis, counts[axis], error);
    free(faces);
    rap_solver_destroy(solver);
    return status;
}

static rap_status time_case(Bench *bench, const rap_case *loaded, Table *table, rap_error *error) {
    const int count = bench->options.backend == RAP_BACKEND_CUDA ? 3 : 2; /* the CPU has nothing like fused */
    Entry entries[3] = {{.problem = *rap_case_problem(loaded), .options = bench->options}};
    entries[0].problem.settings.gpu.strategy = RAP_COMPACT;
    entries[2] = entries[1] = entries[0];
    entries[2].problem.settings.gpu.strategy = RAP_FUSED;
    entries[1].problem.settings.gpu.strategy = RAP_BRANCH;
    entries[1].options.masked_vectors = true;
    double difference = 0;
    rap_status status = timed_runs_run(bench, entries, count, error);
    for (int n = 1; n < count && status == RAP_OK; n++)
        status = timed_runs_compare(&entries[n], &entries[0], 0, &difference, error);
    timed_runs_release(entries, count);
    TRY(status);
    cJSON *row = table_add_row(table);
    json_string(row, "case", rap_case_name(loaded));
    timing_add(bench, row, "compact", entries[0].seconds);
    timing_add(bench, row, "branch", entries[1].seconds);
    if (count == 3)
        timing_add(bench, row, "fused", entries[2].seconds);
    json_number(row, "ratio",
                timing_median(bench, entries[0].seconds) / timing_median(bench, entries[1].seconds));
    return RAP_OK;
}

static rap_status study(Bench *bench, const rap_case *loaded, void *context, rap_error *error) {
    Tables *tables = context;
    if (rap_case_problem(loaded)->settings.scheme.name < RAP_H1)
        return FAIL(error, RAP_BAD_INPUT, "only the hybrid schemes h1, h2 and h3 diverge");
    TRY(count_case(bench, loaded, tables, error));
    return bench->options.backend == RAP_BACKEND_REFERENCE ? RAP_OK
                                                           : time_case(bench, loaded, &tables->runs, error);
}

rap_status bench_divergence(Bench *bench, rap_error *error) {
    static const Column warps[] = {{"case", "case", 20, 0, 's'}, WARP_COLUMNS, {0}};
    static const Column kernels[] = {{"case", "case", 20, 0, 's'}, KERNEL_COLUMNS, {0}};
    static const Column runs[] = {RUN_COLUMNS, {0}};
    static const Column gpu_runs[] = {
        RUN_COLUMNS, {"fused", "fused", 9, 3, 'f'}, {"fused_spread", "spread", 7, 1, '%'}, {0}};
    const bool cuda = bench->options.backend == RAP_BACKEND_CUDA;
    static const char *const cases[] = {"riemann-2d-1",
                                        "riemann-2d-2",
                                        "riemann-2d-3",
                                        "riemann-2d-4",
                                        "shock-bubble-1",
                                        "shock-bubble-2",
                                        NULL};
    Tables tables = {
        table_start(bench, "warps",
                    "Counted in every eighth step: warps by kind, and the characteristic flux's active lanes",
                    warps),
        table_start(bench, "kernels", "Timed on the GPU: seconds of each kernel in the last state", kernels),
        table_start(bench, "runs",
                    cuda ? "Timed on the GPU: seconds of the whole run"
                         : "Timed on the CPU: seconds of the whole run; branch is masked vectors",
                    cuda ? gpu_runs : runs)};
    TRY(bench_each_case(bench, cases, study, &tables, error));
    table_print_times(&tables.kernels);
    table_print_times(&tables.runs);
    return bench_patterns(bench, error);
}
