/* From settings to one rank's plan. The only place that splits the grid. */
#ifndef RAPIDITY_BACKEND_PLAN_H
#define RAPIDITY_BACKEND_PLAN_H

#include "backend/backend.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Checks the settings, and cuts the grid into slabs along its last axis. `options` may be NULL. */
rap_status plan_make(const rap_settings *settings, const rap_options *options, Plan *plan, rap_error *error);

/* Makes the plan that of one rank's slab. */
rap_status plan_take_slab(Plan *plan, int rank, int ranks, rap_error *error);

/* Completes the method, once, with the unit of density and the density of `cell_refill`. */
void plan_take_units(Plan *plan, double unit, double vacuum);

static inline int plan_planes(const Plan *plan) {
    return FLOW_PLANES + plan->method.tracer;
}

/* Of the whole grid. */
static inline int64_t plan_cells(const Plan *plan) {
    return plan->settings.grid.nx * (plan->method.dimensions == 2 ? plan->settings.grid.ny : 1);
}

static inline bool plan_has_borders(const Plan *plan) {
    return plan->neighbour[0] >= 0 || plan->neighbour[1] >= 0;
}

/* The cells along a border with another rank. */
static inline int64_t plan_border_length(const Plan *plan) {
    return plan->method.dimensions == 2 ? plan->block.nx : 1;
}

/* Says that the grid needs more bytes of `memory` than there are, and what would fit without more `units`. */
rap_status plan_refuse_size(const Plan *plan, double needed, double available, const char *memory,
                            const char *units, rap_error *error);

/* Writes "x = 0.25, y = 0.5 (cell 10, 20)", or the like for 1D. */
void plan_name_point(const Plan *plan, rap_point at, char *text, size_t size);

#ifdef __cplusplus
}
#endif

#endif
