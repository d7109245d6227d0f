/* What hybrid switching costs on a GPU: how faces fall on warps, and how long the flux kernels take.
 *
 * Flags are as rap_solver_read_troubled gives them. Axis 0 is x, 1 is y and 2 is z. A face is
 * troubled if the cell above it has the LOW bit; the last face of a row or column, if the last cell has the
 * HIGH bit. */
#ifndef RAPIDITY_DIVERGENCE_H
#define RAPIDITY_DIVERGENCE_H

#include <rapidity/solver.h>

typedef struct {
    int64_t faces, troubled_faces;
    /* Warps of the kernels that visit every face, by the faces that they hold. */
    int64_t smooth_warps, mixed_warps, troubled_warps;
    /* Warps of the kernel that visits the compacted list. */
    int64_t compacted_warps;
    /* The share of lanes that work, in the warps that run the characteristic flux; 1 if none does. */
    double branch_efficiency, compact_efficiency;
    /* The same for the smooth flux, under either strategy. */
    double smooth_efficiency;
} rap_warp_counts;

/* Counts with the kernels' own mapping of threads to faces. Works in every build; ny is 1 in 1D. */
RAP_API rap_warp_counts rap_count_warps(const uint8_t *faces, int64_t nx, int64_t ny, int axis);
RAP_API rap_warp_counts rap_count_warps_3d(const uint8_t *faces, int64_t nx, int64_t ny, int64_t nz,
                                           int axis);

/* Sets the efficiencies from the counts, which may be sums over several states. */
RAP_API rap_warp_counts rap_rate_warps(rap_warp_counts counts);

/* Seconds between CUDA events. They are NaN where the device is emulated. */
typedef struct {
    double flags;          /* compact: split fluxes, indicator and compaction */
    double flags_unlisted; /* the same kernel without compaction; the difference is what compaction costs */
    double smooth;         /* compact: the smooth faces */
    double troubled;       /* compact: the listed faces */
    double branch;         /* branch: the one kernel that does all */
    bool same; /* whether compact and branch gave the same fluxes, in every bit, and fused the same cells */
    /* These two are for all axes together. */
    double update; /* compact and branch: from the stored fluxes to the new cells */
    double fused;  /* fused: the one kernel that does a whole stage */
} rap_kernel_times;

/* Runs the flux kernels of all strategies on the present state, which does not change: once to warm up, then
 * once for each of the `repeats` entries of `times`. If `faces` is not NULL, it replaces the verdicts of the
 * indicator, which is still computed. Needs the cuda back end, a hybrid scheme and no team. */
RAP_API rap_status rap_solver_time_kernels(rap_solver *solver, const uint8_t *faces, int axis, int repeats,
                                           rap_kernel_times *times, rap_error *error);

/* The seconds of one stage of the cpu back end, with troubled faces gathered into full vectors or left in
 * place. */
typedef struct {
    double compacted, masked;
    bool same; /* whether both gave the same state, in every bit */
} rap_vector_times;

/* The like of rap_solver_time_kernels on the CPU, for all axes at once. Needs h2 or sharp, and no team. */
RAP_API rap_status rap_solver_time_vectors(rap_solver *solver, const uint8_t *faces, int repeats,
                                           rap_vector_times *times, rap_error *error);

#endif
