/* From settings to one rank's plan. The only place that splits the grid. */
#ifndef RAPIDITY_SOLVER_PLAN_H
#define RAPIDITY_SOLVER_PLAN_H

#include "solver/backend.h"

/* Checks the settings, and cuts the grid into slabs along its last axis. `options` may be NULL. */
rap_status plan_make(const rap_settings *settings, const rap_options *options, Plan *plan, rap_error *error);

static inline int plan_planes(const Plan *plan) {
    return plan->method.tracer ? MAX_PLANES : FLOW_PLANES;
}

/* Of the whole grid. */
static inline int64_t plan_cells(const Plan *plan) {
    return plan->settings.grid.nx * (plan->method.dimensions == 2 ? plan->settings.grid.ny : 1);
}

/* Writes "x = 0.25, y = 0.5 (cell 10, 20)", or the like for 1D. */
void plan_name_point(const Plan *plan, rap_point at, char *text, size_t size);

#endif
