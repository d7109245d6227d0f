/* How a solver comes to hold a state: from a problem's callbacks, or from a snapshot.
 *
 *     solver_open -> fill in the StartState -> solver_start
 */
#ifndef RAPIDITY_SOLVER_START_H
#define RAPIDITY_SOLVER_START_H

#include "backend/start_state.h"

/* Checks the settings, splits the grid, chooses the back end, refuses what does not fit in memory, and
 * allocates the start state. All ranks return the same status. */
rap_status solver_open(const rap_settings *settings, const rap_options *options, rap_solver **solver,
                       rap_error *error);

/* To fill in before solver_start, which frees `planes`. The rest stays, for snapshots to
 * store. */
StartState *solver_start_state(rap_solver *solver);

/* Keeps the callbacks of the sources, and of the sides that depend on time; solver_start refuses those
 * without them. */
void solver_drive(rap_solver *solver, const rap_problem *problem);

/* Checks every value of the start state and hands it to the back end. On failure, destroy the solver. */
rap_status solver_start(rap_solver *solver, rap_error *error);

/* Collective. Refuses, as bad input, a clock that is too late for the first step. */
rap_status solver_check_clock(rap_solver *solver, rap_error *error);

/* The warning of one kind, counted from 0, for snapshots to store and restore; NULL past the last kind. */
rap_error *solver_warning_of_kind(rap_solver *solver, int kind);

rap_team *solver_team(const rap_solver *solver);

#endif
