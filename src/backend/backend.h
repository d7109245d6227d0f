/* What the solver asks of a back end. The `reference` back end defines every bit of the answers. */
#ifndef RAPIDITY_BACKEND_BACKEND_H
#define RAPIDITY_BACKEND_BACKEND_H

#include "backend/stepping.h"

#include <rapidity/divergence.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What lies beyond one side of this rank's block. */
typedef enum {
    BOUNDARY_OUTFLOW,  /* every ghost cell is the cell that touches the side */
    BOUNDARY_REFLECT,  /* ghost cell g is cell g inside, with its normal momentum negated */
    BOUNDARY_GIVEN,    /* as the start state's BoundaryCells say, ghost cell by ghost cell */
    BOUNDARY_PERIODIC, /* this block's own cells at the opposite side */
    BOUNDARY_RANK      /* the cells of another rank */
} BoundaryKind;

/* Whether cells of the grid lie beyond it. Only those make offers to the safeguard for shock fronts. */
INLINE bool boundary_is_shared(BoundaryKind kind) {
    return kind == BOUNDARY_PERIODIC || kind == BOUNDARY_RANK;
}

/* One rank's share of a problem. It outlives the back end. */
typedef struct {
    rap_settings settings; /* resolved */
    rap_options options;
    Method method; /* its tables, `unit` and `vacuum` are set by the time of `create` */
    rap_block block;
    BoundaryKind boundary[SIDES];
    int neighbour[SIDES]; /* the rank beyond each side, or -1 */
    /* Whether this rank counts the troubled faces on the high side of each axis; those on the low side it
     * always counts. The whole grid has n + 1 faces a line, also if it is periodic. */
    bool counts_high[AXES];
    double fixed_speed[AXES]; /* the fastest wave in all ranks' fixed ghost cells and steady injection */
} Plan;

typedef struct {
    char device[256];
    int threads, lanes;
    double host_bytes, device_bytes;
    double device_room; /* the bytes that the GPU has left for grids */
    char uuid[16];      /* of the GPU; unlike its number, the same in every process */
    bool compiles;      /* the build has no machine code for the GPU, so its driver compiles the kernels */
    int weak_lanes;     /* the GPU's lanes for FP64, if it runs that at an eighth of FP32 or less; else 0 */
} Needs;

typedef struct {
    Step step;
    double speed[AXES];   /* of the present state: the first stage's */
    SumBins bins[TOTALS]; /* for the totals of the new state */
} StepRequest;

/* Of this rank's block, but for `failed`. The solver joins the ranks' reports. */
typedef struct {
    /* The same on all ranks: a cell was bad at first order, or without the fallback any cell. The back end
     * then keeps the state from before the step, and only `failed_cell` is read. */
    bool failed;
    int64_t failed_cell; /* the least `cell_number` of such cells in the block, or INT64_MAX */
    int64_t troubled_faces, fallback_cells; /* summed over the stages */
    int64_t raised_cells; /* for the back end itself: those whose share the last pass of the fallback has
                             raised */
    /* Of the new state. */
    double speed[AXES]; /* the largest `cell_speed` along each axis of the grid, fixed ghost cells included */
    double peaks[PEAKS];
    double sums[TOTALS][2]; /* coarse and fine */
} StepReport;

INLINE double reduced_total(const StepReport *report, int k) {
    return report->sums[k][0] + report->sums[k][1];
}

/* Whether a step has brought in so much that its totals, though right to rounding, may depend on the order of
 * the sum. Up to that point they do not, so every back end gives the same answer. */
INLINE bool bins_are_outgrown(const SumBins bins[TOTALS], const StepReport *report) {
    const double D = reduced_total(report, MASS), tau = reduced_total(report, ENERGY);
    return 4 * D > bins[MASS].coarse || 4 * fabs(tau) > bins[ENERGY].coarse ||
           4 * (D + tau) > bins[MOMENTUM_X].coarse;
}

/* How far a back end may go on by itself. */
typedef struct {
    int steps;                 /* at most MOST_STEPS_AT_ONCE */
    double start, time, until; /* time.start, the present time, and the one not to pass */
    double longest;            /* see step_size */
    int64_t cells;
    int64_t samples_end; /* the first sample of the driven boundaries that is not at hand */
    SamplePeaks peaks[SAMPLE_SLOTS];
} Horizon;

typedef struct {
    Step step;
    int halvings;
    StepReport report;
} StepRecord;

typedef struct {
    const char *name;
    /* Whether the plan can run here, and what it takes. Allocates nothing, and does not talk to other ranks.
     */
    rap_status (*probe)(const Plan *plan, Needs *needs, rap_error *error);
    /* Copies `start->planes`; `start->sides` outlives the back end. Does not talk to other ranks. `*self` is
     * destroyed also after a failure, unless it is NULL. */
    rap_status (*create)(const Plan *plan, const StartState *start, void **self, rap_error *error);
    /* One attempt at a step, by all ranks together. The later stages take their speeds from `team_max` over
     * the ranks' cells and `fixed_speed`. */
    rap_status (*advance)(void *self, const StepRequest *request, StepReport *report, rap_error *error);
    /* Right after an `advance` that has not failed: returns to the state from before it. */
    void (*take_back)(void *self);
    /* Optional, and only without other ranks. Takes the requested step and those that follow, with their
     * retries, and records them. Stops before one that fails, outgrows its bins, or needs other samples or
     * care for the clock. */
    rap_status (*advance_many)(void *self, const StepRequest *request, const Horizon *horizon,
                               StepRecord *records, int *count, rap_error *error);
    /* Optional: the strategy in use, which is never RAP_FASTEST. */
    rap_strategy (*strategy)(const void *self);
    /* Copies a box of one plane, in the block's own indices, row by row, in the problem's units. */
    rap_status (*fetch)(void *self, int plane, Box part, double *values, rap_error *error);
    /* As rap_solver_read_troubled, by all ranks together, before the step that `request` asks for. */
    rap_status (*flag)(void *self, const StepRequest *request, uint8_t *faces, rap_error *error);
    /* Slots of the start state's driven sides have changed. NULL if the back end reads them where they are.
     */
    rap_status (*load_samples)(void *self, const BoundaryCells sides[SIDES], int first_slot, int count,
                               rap_error *error);
    void (*destroy)(void *self);
    /* As rap_solver_time_kernels and rap_solver_time_vectors, before that step. Either may be NULL. */
    rap_status (*time_kernels)(void *self, const StepRequest *request, const uint8_t *faces, int axis,
                               int repeats, rap_kernel_times *times, rap_error *error);
    void (*time_vectors)(void *self, const StepRequest *request, const uint8_t *faces, int repeats,
                         rap_vector_times *times);
} Backend;

extern const Backend ALL_VARIANTS(reference_backend), ALL_VARIANTS(cpu_backend), ALL_VARIANTS(cuda_backend);

/* The newest CUDA that the driver runs, and the one that this build has, as in 12040; 0 for none. */
void cuda_versions(int *driver, int *toolkit);

#ifdef __cplusplus
}
#endif

#endif
