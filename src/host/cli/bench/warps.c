/* The rows of `bench divergence` that count warps. */
#include "cli/bench/warps.h"

void warps_accumulate(rap_warp_counts *sum, rap_warp_counts counts) {
    sum->faces += counts.faces;
    sum->troubled_faces += counts.troubled_faces;
    sum->smooth_warps += counts.smooth_warps;
    sum->mixed_warps += counts.mixed_warps;
    sum->troubled_warps += counts.troubled_warps;
    sum->compacted_warps += counts.compacted_warps;
    *sum = rap_rate_warps(*sum);
}

void warps_add(cJSON *row, int axis, rap_warp_counts counts) {
    json_string(row, "axis", (char[]){"xyz"[axis], '\0'});
    json_number(row, "troubled_fraction", (double)counts.troubled_faces / (double)counts.faces);
    json_integer(row, "smooth_warps", counts.smooth_warps);
    json_integer(row, "mixed_warps", counts.mixed_warps);
    json_integer(row, "troubled_warps", counts.troubled_warps);
    json_integer(row, "compacted_warps", counts.compacted_warps);
    json_number(row, "branch_efficiency", counts.branch_efficiency);
    json_number(row, "compact_efficiency", counts.compact_efficiency);
    json_number(row, "smooth_efficiency", counts.smooth_efficiency);
}

rap_status kernels_add(const Bench *bench, cJSON *row, rap_solver *solver, const uint8_t *faces, int axis,
                       double *ratio, rap_error *error) {
    enum { FLAGS, COMPACTION, SMOOTH, TROUBLED, COMPACT, BRANCH, UPDATE, FUSED, PARTS };
    static const char *const keys[] = {"flags",   "compaction", "smooth", "troubled",
                                       "compact", "branch",     "update", "fused"};
    rap_kernel_times times[MOST_REPEATS];
    TRY(rap_solver_time_kernels(solver, faces, axis, bench->repeats, times, error));
    if (!times[0].same)
        return FAIL(error, COMPARISON_FAILED,
                    "the strategies compact, branch and fused gave different results");
    double seconds[PARTS][MOST_REPEATS];
    for (int n = 0; n < bench->repeats; n++) {
        seconds[FLAGS][n] = times[n].flags;
        seconds[COMPACTION][n] = times[n].flags - times[n].flags_unlisted;
        seconds[SMOOTH][n] = times[n].smooth;
        seconds[TROUBLED][n] = times[n].troubled;
        seconds[COMPACT][n] = times[n].flags + times[n].smooth + times[n].troubled;
        seconds[BRANCH][n] = times[n].branch;
        seconds[UPDATE][n] = times[n].update;
        seconds[FUSED][n] = times[n].fused;
    }
    for (int part = 0; part < PARTS; part++)
        timing_add(bench, row, keys[part], seconds[part]);
    *ratio = timing_median(bench, seconds[COMPACT]) / timing_median(bench, seconds[BRANCH]);
    return RAP_OK;
}
