/* What the two halves of `bench divergence` put in their rows. */
#ifndef RAPIDITY_CLI_BENCH_WARPS_H
#define RAPIDITY_CLI_BENCH_WARPS_H

#include "cli/bench/bench.h"

/* After the column that names the row. */
#define WARP_COLUMNS                                                                                         \
    {"axis", "axis", 4, 0, 's'}, {"troubled_fraction", "troubled", 8, 1, '%'},                               \
        {"smooth_warps", "smooth", 9, 0, 'f'}, {"mixed_warps", "mixed", 9, 0, 'f'},                          \
        {"troubled_warps", "troubled", 9, 0, 'f'}, {"branch_efficiency", "branch", 7, 1, '%'}, {             \
        "compact_efficiency", "compact", 8, 1, '%'                                                           \
    }
#define KERNEL_COLUMNS                                                                                       \
    {"axis", "axis", 4, 0, 's'}, {"troubled_fraction", "troubled", 8, 1, '%'},                               \
        {"flags", "flags", 9, 2, 'e'}, {"compaction", "of it list", 10, 2, 'e'},                             \
        {"smooth", "smooth", 9, 2, 'e'}, {"troubled", "troubled", 9, 2, 'e'},                                \
        {"compact", "compact", 9, 2, 'e'}, {"compact_spread", "spread", 7, 1, '%'},                          \
        {"branch", "branch", 9, 2, 'e'}, {"branch_spread", "spread", 7, 1, '%'},                             \
        {"update", "update all", 10, 2, 'e'}, {"fused", "fused all", 9, 2, 'e'}, {                           \
        "fused_spread", "spread", 7, 1, '%'                                                                  \
    }

void warps_accumulate(rap_warp_counts *sum, rap_warp_counts counts);
void warps_add(cJSON *row, int axis, rap_warp_counts counts);

/* Times the GPU's kernels on one axis into `row`, and gives compact's time over branch's. `update` and
 * `fused` are for all axes. Fails unless all strategies give the same bits. */
rap_status kernels_add(const Bench *bench, cJSON *row, rap_solver *solver, const uint8_t *faces, int axis,
                       double *ratio, rap_error *error);

#endif
