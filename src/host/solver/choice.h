/* Which back end runs a plan, and whether the plan fits in memory. */
#ifndef RAPIDITY_SOLVER_CHOICE_H
#define RAPIDITY_SOLVER_CHOICE_H

#include "backend/plan.h"

typedef struct {
    const Backend *backend;
    Needs needs;
    rap_error reason; /* why RAP_BACKEND_AUTO chose it, and whether ranks share a GPU */
} Choice;

/* By all ranks together, which get the same back end and status. */
rap_status choice_make(const Plan *plan, Choice *choice, rap_error *error);

/* Its texts point into `choice`. */
rap_info choice_describe(const Plan *plan, const Choice *choice);

#endif
