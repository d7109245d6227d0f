/* A problem: its settings, and callbacks for what varies with position. */
#ifndef RAPIDITY_PROBLEM_H
#define RAPIDITY_PROBLEM_H

#include <rapidity/settings.h>

/* The gas at one point. Give the velocity as (vx, vy, vz) or as the four-velocity (ux, uy, uz), not both. */
typedef struct {
    double rho, vx, vy, p;
    double ux, uy;
    double tracer;
    double vz, uz; /* read only in 3D, or with the setting `vz` */
} rap_state;

/* The centre of a cell of the whole grid. Ghost cells have an index below 0 or past the last cell. */
typedef struct {
    double x, y;
    int64_t i, j;
    double z;
    int64_t k;
} rap_point;

/* Lets several threads evaluate a problem's initial state at once, in any order. If anything fails in a
 * thread, all cells are evaluated again on the caller's, so the error is that of the first bad cell. */
typedef struct {
    /* The leave holds only while this is the problem's `initial`. */
    rap_status (*initial)(void *context, rap_point at, rap_state *state, rap_error *error);
    /* Optional, as a pair, and called by each of the `threads`. `open` makes a context for that thread alone,
     * or fails with NULL. `close` frees it, and fails with false. */
    void *(*open)(void *context, int threads);
    bool (*close)(void *own_context);
} rap_concurrency;

/* Callbacks are called with `state` zeroed; from one thread, row by row, but for `concurrent`. */
typedef struct {
    rap_settings settings;
    const char *name; /* stands before messages about the problem's states; may be NULL */
    void *context;    /* passed to every callback */
    rap_status (*initial)(void *context, rap_point at, rap_state *state, rap_error *error);
    /* For RAP_CUSTOM sides, once for each ghost cell. Sets `kind` to RAP_OUTFLOW, RAP_REFLECT, or RAP_FIXED
     * together with `state`. */
    rap_status (*side)(void *context, rap_side side, rap_point at, rap_boundary *kind, rap_state *state,
                       rap_error *error);
    /* Optional. Clearing `known` leaves the cell out of the error norms. */
    rap_status (*exact)(void *context, rap_point at, double time, rap_state *state, bool *known,
                        rap_error *error);
    /* For RAP_DRIVEN sides: like `side`, at times about a step apart, which may lie some steps ahead of the
     * solver. It must depend on its arguments alone, and it and `context` must outlive the solver. */
    rap_status (*driven_side)(void *context, rap_side side, rap_point at, double time, rap_boundary *kind,
                              rap_state *state, rap_error *error);
    rap_concurrency concurrent;
    /* Optional: whether `driven_side` depends on time at this ghost cell. The others are asked once, and take
     * no samples. */
    bool (*side_varies)(void *context, rap_side side, rap_point at);
    /* Each of these is called only if `settings.sources` names it. */
    /* Once for each cell: the acceleration, -grad(Phi), whose components follow the grid. It starts as 0. */
    rap_status (*gravity)(void *context, rap_point at, double g[3], rap_error *error);
    /* Twice for each cell: in a unit of time, the cell gains `rate` times the state's conserved variables.
     * The rate starts as 0, for which the state is not read. */
    rap_status (*injection)(void *context, rap_point at, double *rate, rap_state *state, rap_error *error);
    /* What multiplies every rate, 0 or more. It is sampled like `driven_side`, and its context must live as
     * long. */
    rap_status (*strength)(void *context, double time, double *strength, rap_error *error);
} rap_problem;

#endif
