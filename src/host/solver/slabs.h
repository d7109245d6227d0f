/* A grid's slabs for a given number of ranks, which need not be running. */
#ifndef RAPIDITY_SOLVER_SLABS_H
#define RAPIDITY_SOLVER_SLABS_H

#include <rapidity/solver.h>

/* As `rap_problem_check`, by one process and with no team. `info` tells of the first slab, the largest. */
rap_status problem_check_for_ranks(const rap_problem *problem, const rap_options *options, int ranks,
                                   rap_info *info, rap_error *error);

#endif
