/* Counts how flagged faces fall on warps. It needs no GPU, and is part of every build. */
#include "backend/flags.h"
#include "device/tiles.h"

#include <rapidity/divergence.h>

static double efficiency(int64_t lanes, int64_t warps) {
    return warps ? (double)lanes / (double)(warps * WARP) : 1;
}

rap_warp_counts rap_count_warps(const uint8_t *faces, int64_t nx, int64_t ny, int axis) {
    const Extent extent = all_faces(nx, ny, axis);
    rap_warp_counts counts = {.faces = extent.columns * extent.rows};
    for (int64_t j = 0; j < extent.rows; j++) {
        for (int64_t first = 0; first < extent.columns; first += WARP) {
            const int64_t lanes = extent.columns - first < WARP ? extent.columns - first : WARP;
            int64_t troubled = 0;
            for (int64_t lane = 0; lane < lanes; lane++)
                troubled += face_is_flagged(faces, nx, ny, axis, first + lane, j);
            counts.troubled_faces += troubled;
            counts.smooth_warps += troubled == 0;
            counts.troubled_warps += troubled == lanes;
            counts.mixed_warps += troubled > 0 && troubled < lanes;
        }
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
