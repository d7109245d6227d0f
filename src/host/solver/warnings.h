/* What a run cannot be trusted for. Each kind is noted once, at the first step that shows it. */
#ifndef RAPIDITY_SOLVER_WARNINGS_H
#define RAPIDITY_SOLVER_WARNINGS_H

#include "backend/plan.h"

/* Snapshots store the warnings in this order. */
enum { WARNING_CLOCK, WARNING_PRESSURE, WARNING_BEAM, WARNING_ORIGIN, WARNING_SINGLE, WARNINGS };

/* From a report of the whole grid. */
void warn_of_state(rap_error warnings[WARNINGS], const Plan *plan, const StepReport *report, double time);

/* By all ranks together. Whether a relativistic beam enters through the prescribed sides, in this slot of
 * their samples, or with -1 through their constant ghost cells: gas at a Lorentz factor of 2 or more, where
 * another part of the same side has no gas that is half as fast. */
bool sides_hold_beam(const Plan *plan, const BoundaryCells sides[SIDES], int64_t slot);

void warn_of_beam(rap_error warnings[WARNINGS], const Plan *plan);

#endif
