/* The next step of a solver, as its present state allows it. */
#ifndef RAPIDITY_SOLVER_REQUEST_H
#define RAPIDITY_SOLVER_REQUEST_H

#include "solver/state.h"

/* By all ranks together. The step is not yet shortened for an output time. */
rap_status request_make(rap_solver *solver, StepRequest *request, rap_error *error);

/* For the steps that follow that one. */
Horizon request_horizon(const rap_solver *solver, double until, int steps);

#endif
