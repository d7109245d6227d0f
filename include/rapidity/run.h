/* A run: a solver stepped from start to stop, with its snapshots, frames and records in one folder. */
#ifndef RAPIDITY_RUN_H
#define RAPIDITY_RUN_H

#include <rapidity/case.h>
#include <rapidity/solver.h>

typedef struct rap_run rap_run;

/* All zero is the default, but for the folder of a new run. Callbacks are called on every rank. */
typedef struct {
    rap_options solver;
    const char *folder; /* made if it is missing. On resuming, NULL means the snapshot's own */
    bool force;         /* remove the files of another run from the folder; other files stay */
    /* Stop in time to have written a snapshot this many seconds after the run was created; 0: no limit. */
    double wall_seconds;
    void *context; /* passed to every callback */
    /* After each step. Returning false on any rank stops the run with a snapshot. */
    bool (*stepped)(void *context, const rap_progress *progress);
    /* After each snapshot. */
    void (*written)(void *context, const rap_progress *progress, const char *path);
    /* Once for each warning of the case, the solver or the output, as it arises. */
    void (*warned)(void *context, const char *message);
    /* On resuming a run that was made without a case and has RAP_DRIVEN sides or sources: the problem whose
     * callbacks go on driving them. It must outlive the run. */
    const rap_problem *driven;
    /* Lets a GPU take several steps, about a quarter of a second's worth at most, between two calls of
     * `stepped`. Without `stepped` it does so anyway. */
    bool batch_steps;
    /* Lets a thread write each snapshot while the steps go on, unless there is a team. `written` is then
     * called some steps later, on the caller's thread, with the snapshot's progress. HDF5 is not thread-safe:
     * until rap_run_execute returns, nothing in the process but `written` may use it. */
    bool write_behind;
} rap_run_options;

/* Makes the solver, then takes the folder. The problem or the case must outlive the run. */
RAP_API rap_status rap_run_create(const rap_problem *problem, const rap_run_options *options, rap_run **run,
                                  rap_error *error);
/* The same, and snapshots hold the case, so that a resumed run still knows its exact solution. */
RAP_API rap_status rap_run_create_from_case(const rap_case *loaded, const rap_run_options *options,
                                            rap_run **run, rap_error *error);

/* Goes on from a snapshot, or from the newest one in a folder. Overrides are "KEY=VALUE"; those that would
 * change the grid, the gas, the sides or the start are refused. */
RAP_API rap_status rap_run_resume(const char *path, const char *const *overrides, int override_count,
                                  const rap_run_options *options, rap_run **run, rap_error *error);

/* Steps to `time.stop` or `time.max_steps`. RAP_INTERRUPTED and RAP_STEP_FAILED leave a snapshot of the last
 * good state, even under `output.snapshots = false`. After RAP_INTERRUPTED it may be called again. */
RAP_API rap_status rap_run_execute(rap_run *run, rap_error *error);

/* Frees the solver and gives up the folder. */
RAP_API void rap_run_destroy(rap_run *run);

/* All valid until the run is executed again or destroyed. Do not step the solver yourself. */
RAP_API rap_solver *rap_run_solver(const rap_run *run);
RAP_API const char *rap_run_name(const rap_run *run);
RAP_API const char *rap_run_folder(const rap_run *run);
/* The path of the newest snapshot, or NULL. */
RAP_API const char *rap_run_snapshot(const rap_run *run);
/* The text of summary.json, or NULL before the run is executed. */
RAP_API const char *rap_run_summary(const rap_run *run);

#endif
