/* `bench divergence` on made-up flags, which replace the indicator in a smooth flow. */
#include "cli/bench/warps.h"

#include <math.h>
#include <stdlib.h>

enum { PATCH = 37 }; /* cells along a cluster's side; no multiple of a warp or a vector */

static const double SHARES[] = {0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 1};
enum { SHARE_COUNT = sizeof SHARES / sizeof *SHARES };

typedef struct {
    Bench *bench;
    rap_solver *solver;
    uint8_t *faces;
    int64_t side;
    Table warps, times, crossings;
} Trial;

static rap_status gentle_waves(void *context, rap_point at, rap_state *state, rap_error *error) {
    (void)context, (void)error;
    const double wave = sin(2 * M_PI * at.x) * cos(2 * M_PI * at.y);
    *state = (rap_state){.rho = 2 + 0.1 * wave, .vx = 0.3, .vy = -0.2, .p = 1 + 0.1 * wave};
    return RAP_OK;
}

/* In [0, 1), the same for a number every time. */
static double lot_of(uint64_t number) {
    for (int round = 0; round < 3; round++)
        number = (number ^ number >> 31U) * 6364136223846793005U + 1442695040888963407U;
    return (double)(number >> 11U) * 0x1p-53;
}

static void draw_flags(Trial *trial, double share, bool clustered) {
    const int64_t side = trial->side, width = clustered ? PATCH : 1;
    for (int64_t j = 0; j < side; j++)
        for (int64_t i = 0; i < side; i++)
            trial->faces[j * side + i] =
                lot_of((uint64_t)(j / width * side + i / width)) < share
                    ? RAP_FACE_X_LOW | RAP_FACE_X_HIGH | RAP_FACE_Y_LOW | RAP_FACE_Y_HIGH
                    : 0;
}

static cJSON *start_row(const Trial *trial, const Table *table, const char *pattern, int axis) {
    cJSON *row = table_add_row(table);
    json_string(row, "pattern", pattern);
    warps_add(row, axis, rap_count_warps(trial->faces, trial->side, trial->side, axis));
    return row;
}

static rap_status time_vectors(const Trial *trial, const char *pattern, double *ratio, rap_error *error) {
    const Bench *bench = trial->bench;
    rap_vector_times times[MOST_REPEATS];
    double compacted[MOST_REPEATS], masked[MOST_REPEATS];
    TRY(rap_solver_time_vectors(trial->solver, trial->faces, bench->repeats, times, error));
    for (int n = 0; n < bench->repeats; n++) {
        if (!times[n].same)
            return FAIL(error, COMPARISON_FAILED, "masked and compacted vectors gave different states");
        compacted[n] = times[n].compacted;
        masked[n] = times[n].masked;
    }
    const rap_warp_counts counts = rap_count_warps(trial->faces, trial->side, trial->side, 0);
    cJSON *row = table_add_row(&trial->times);
    *ratio = timing_median(bench, compacted) / timing_median(bench, masked);
    json_string(row, "pattern", pattern);
    json_string(row, "axis", "both");
    json_number(row, "troubled_fraction", (double)counts.troubled_faces / (double)counts.faces);
    timing_add(bench, row, "compact", compacted);
    timing_add(bench, row, "branch", masked);
    json_number(row, "ratio", *ratio);
    return RAP_OK;
}

static void add_crossing(Trial *trial, const char *pattern, const char *axis, double share,
                         const char *faster) {
    cJSON *row = table_add_row(&trial->crossings);
    json_string(row, "pattern", pattern);
    json_string(row, "axis", axis);
    json_number(row, "share", share);
    json_string(row, "faster", faster);
}

/* Where compact's time over branch's passes 1, by linear interpolation. Times within 3% count as a tie. The
 * first row names the strategy that is the first to win, and each later one a break-even share. */
static void add_crossings(Trial *trial, const char *pattern, const char *axis,
                          const double ratio[SHARE_COUNT]) {
    int last = -1;
    for (int n = 0; n < SHARE_COUNT; n++) {
        if (!(fabs(ratio[n] - 1) > 0.03))
            continue;
        const char *faster = ratio[n] < 1 ? "compact" : "branch";
        if (last < 0)
            add_crossing(trial, pattern, axis, SHARES[n], faster);
        else if ((ratio[last] < 1) != (ratio[n] < 1))
            add_crossing(trial, pattern, axis,
                         SHARES[last] +
                             (SHARES[n] - SHARES[last]) * (1 - ratio[last]) / (ratio[n] - ratio[last]),
                         faster);
        last = n;
    }
    if (last < 0)
        add_crossing(trial, pattern, axis, 0, "neither");
}

static rap_status try_pattern(Trial *trial, bool clustered, rap_error *error) {
    const char *pattern = clustered ? "clustered" : "scattered";
    const rap_backend backend = trial->bench->options.backend;
    double ratio[2][SHARE_COUNT] = {{0}};
    for (int n = 0; n < SHARE_COUNT; n++) {
        draw_flags(trial, SHARES[n], clustered);
        for (int axis = 0; axis < 2; axis++) {
            table_print_row(&trial->warps, start_row(trial, &trial->warps, pattern, axis));
            if (backend == RAP_BACKEND_CUDA)
                TRY(kernels_add(trial->bench, start_row(trial, &trial->times, pattern, axis), trial->solver,
                                trial->faces, axis, &ratio[axis][n], error));
        }
        if (backend == RAP_BACKEND_CPU)
            TRY(time_vectors(trial, pattern, &ratio[0][n], error));
    }
    if (backend == RAP_BACKEND_CPU)
        add_crossings(trial, pattern, "both", ratio[0]);
    for (int axis = 0; axis < 2 && backend == RAP_BACKEND_CUDA && trial->bench->timed; axis++)
        add_crossings(trial, pattern, axis ? "y" : "x", ratio[axis]);
    return RAP_OK;
}

rap_status bench_patterns(Bench *bench, rap_error *error) {
    static const Column warps[] = {{"pattern", "pattern", 10, 0, 's'}, WARP_COLUMNS, {0}};
    static const Column kernels[] = {{"pattern", "pattern", 10, 0, 's'}, KERNEL_COLUMNS, {0}};
    static const Column vectors[] = {
        {"pattern", "pattern", 10, 0, 's'},  {"troubled_fraction", "troubled", 8, 1, '%'},
        {"compact", "compacted", 9, 2, 'e'}, {"compact_spread", "spread", 7, 1, '%'},
        {"branch", "masked", 9, 2, 'e'},     {"branch_spread", "spread", 7, 1, '%'},
        {"ratio", "ratio", 6, 3, 'f'},       {0}};
    static const Column crossings[] = {{"pattern", "pattern", 10, 0, 's'},
                                       {"axis", "axis", 4, 0, 's'},
                                       {"share", "share", 7, 1, '%'},
                                       {"faster", "faster from there on", 20, 0, 's'},
                                       {0}};
    const bool cuda = bench->options.backend == RAP_BACKEND_CUDA;
    Trial trial = {
        .bench = bench,
        .side = bench->cell_count      ? bench->cells[0]
                : cuda && bench->timed ? 2048
                                       : 512,
        .warps = table_start(
            bench, "pattern_warps",
            "Counted on made-up flags: warps by kind, and the characteristic flux's active lanes", warps),
        .times = table_start(bench, "pattern_times",
                             cuda ? "Timed on the GPU: seconds of each kernel"
                                  : "Timed on the CPU: seconds of a stage",
                             cuda ? kernels : vectors),
        .crossings = table_start(bench, "break_even", "Break-even shares of troubled faces", crossings)};
    rap_problem problem = {.settings = rap_settings_default(), .initial = gentle_waves};
    problem.settings.grid.nx = problem.settings.grid.ny = trial.side;
    problem.settings.time.stop = 1;
    for (int side = 0; side < 4; side++)
        problem.settings.boundary[side] = RAP_PERIODIC;
    json_integer(bench->report, "pattern_side", trial.side);
    TRY(rap_solver_create(&problem, &bench->options, &trial.solver, error));
    trial.faces = malloc((size_t)(trial.side * trial.side));
    rap_status status = trial.faces ? RAP_OK : FAIL(error, RAP_NO_MEMORY, "no memory for the flags");
    for (int clustered = 0; clustered < 2 && status == RAP_OK; clustered++)
        status = try_pattern(&trial, clustered, error);
    free(trial.faces);
    rap_solver_destroy(trial.solver);
    TRY(status);
    table_print_times(&trial.times);
    table_print_times(&trial.crossings);
    return RAP_OK;
}
