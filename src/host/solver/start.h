/* How a solver comes to hold a state: from a problem's callbacks, or from a snapshot.
 *
 *     solver_open -> fill in the StartState -> solver_start
 */
#ifndef RAPIDITY_SOLVER_START_H
#define RAPIDITY_SOLVER_START_H

#include "solver/layout.h"

#include <rapidity/solver.h>

/* The ghost cells beyond one side of this rank's block. Entry `depth * length + along` is the ghost cell
 * `depth` cells out from the side (0 touches it), beside row or column `along` of the block. */
typedef struct {
    int64_t length;
    /* RAP_OUTFLOW, RAP_REFLECT or RAP_FIXED. NULL unless the side is RAP_FIXED or RAP_CUSTOM and this rank's
     * block touches it. */
    uint8_t *kind;
    double *planes[MAX_PLANES]; /* the values of the RAP_FIXED entries; zero elsewhere */
} SideCells;

typedef struct {
    /* This rank's block, row by row, indexed by the first rap_field values: D, mx, my, E, p, and the tracer
     * if there is one. */
    double *planes[MAX_PLANES];
    SideCells sides[4];
    double tracer_range[2]; /* the least and largest tracer at time.start, sides included */
    rap_progress progress;  /* `totals` and `max_lorentz` are computed, not read */
} StartState;

/* Checks the settings, splits the grid, chooses the back end, refuses what does not fit in memory, and
 * allocates the start state. All ranks return the same status. */
rap_status solver_open(const rap_settings *settings, const rap_options *options, rap_solver **solver,
                       rap_error *error);

/* To fill in before solver_start, which frees `planes`. `sides` and `tracer_range` stay, for snapshots to
 * store. */
StartState *solver_start_state(rap_solver *solver);

/* Checks every value of the start state and hands it to the back end. On failure, destroy the solver. */
rap_status solver_start(rap_solver *solver, rap_error *error);

rap_team *solver_team(const rap_solver *solver);

#endif
