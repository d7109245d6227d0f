/* Counts how flagged faces fall on warps. It needs no GPU, and is part of every build. */
#include "backend/flags.h"
#include "device/tiles.h"

#include <rapidity/divergence.h>

static double efficiency(int64_t lanes, int64_t warps) {
    return warps ? (double)lanes / (double)(warps * WARP) : 1;
}

rap_warp_counts rap_count_warps(const uint8_t *faces, int64_t nx, int64_t ny, int axis) {
    return rap_count_warps_3d(faces, nx, ny, 1, axis);
}

rap_warp_counts rap_count_warps_3d(const uint8_t *faces, int64_t nx, int64_t ny, int64_t nz, int axis) {
    const Index cells = {nx, ny, nz};
    const Box all = {{0, 0, 0}, index_moved(cells, axis, 1)};
    rap_warp_counts counts = {.faces = box_count(all)};
    FOR_EACH_VECTOR (first, all, WARP) {
        const int64_t lanes = all.end.i - first.i < WARP ? all.end.i - first.i : WARP;
        int64_t troubled = 0;
        for (int64_t lane = 0; lane < lanes; lane++)
            troubled += face_is_flagged(faces, cells, axis, index_moved(first, 0, lane));
        counts.troubled_faces += troubled;
        counts.smooth_warps += troubled == 0;
        counts.troubled_warps += troubled == lanes;
        counts.mixed_warps += troubled > 0 && troubled < lanes;
    }
    counts.compacted_warps = groups_of(counts.troubled_faces, WARP);
    return rap_rate_warps(counts);
}

rap_warp_counts rap_rate_warps(rap_warp_counts counts) {
    counts.branch_efficiency = efficiency(counts.troubled_faces, counts.mixed_warps + counts.troubled_warps);
    counts.compact_efficiency = efficiency(counts.troubled_faces, counts.compacted_warps);
    counts.smooth_efficiency =
        efficiency(counts.faces - counts.troubled_faces, counts.mixed_warps + counts.smooth_warps);
    return counts;
}
