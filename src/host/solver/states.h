/* From the states that a problem's callbacks give to checked cells. */
#ifndef RAPIDITY_SOLVER_STATES_H
#define RAPIDITY_SOLVER_STATES_H

#include "backend/plan.h"
#include "physics/cell.h"

/* The same state, with its velocity as ux, uy and uz. */
rap_state state_with_four_velocity(const Plan *plan, rap_state state);

/* Puts the problem's name, if it has one, before the message of a refusal, and gives that `status`. */
rap_status problem_named(const rap_problem *problem, rap_status status, rap_error *error);

/* Refuses a state that is not admissible, naming the problem, `what` the state is, and the place. */
rap_status state_make_cell(const Plan *plan, const rap_problem *problem, const char *what, rap_point at,
                           rap_state state, Cell *cell, rap_error *error);

typedef struct {
    rap_boundary kind;
    rap_state state; /* this and the cell only for RAP_FIXED */
    Cell cell;
} GhostState;

/* The centre of a prescribed ghost cell, numbered as in BoundaryCells. */
rap_point ghost_point(const Plan *plan, int side, int64_t entry);

void ghost_keep(const BoundaryCells *cells, int64_t entry, const GhostState *ghost);

/* Asks for the prescribed ghost cell `entry`, numbered as in BoundaryCells, and checks it. */
rap_status state_of_ghost(const Plan *plan, const rap_problem *problem, int side, int64_t entry, double time,
                          GhostState *ghost, rap_error *error);

#endif
