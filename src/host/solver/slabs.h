/* A grid's slabs for a given number of ranks, which need not be running. */
#ifndef RAPIDITY_SOLVER_SLABS_H
#define RAPIDITY_SOLVER_SLABS_H

#include "solver/plan.h"

/* Makes the plan that of one rank's slab. */
rap_status plan_take_slab(Plan *plan, int rank, int ranks, rap_error *error);

/* As `rap_problem_check`, by one process and with no team. `info` tells of the first slab, the largest. */
rap_status problem_check_for_ranks(const rap_problem *problem, const rap_options *options, int ranks,
                                   rap_info *info, rap_error *error);

#endif
