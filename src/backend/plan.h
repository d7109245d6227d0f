/* From settings to one rank's plan. The only place that splits the grid. */
#ifndef RAPIDITY_BACKEND_PLAN_H
#define RAPIDITY_BACKEND_PLAN_H

#include "backend/backend.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Checks the settings, and cuts the grid: into slabs along its last axis, or in 3D into pencils along x.
 * `options` may be NULL. */
rap_status plan_make(const rap_settings *settings, const rap_options *options, Plan *plan, rap_error *error);

/* Makes the plan that of one rank's block. */
rap_status plan_take_block(Plan *plan, int rank, int ranks, rap_error *error);

/* Completes the method, once, with the unit of density and the density of `cell_refill`. */
void plan_take_units(Plan *plan, double unit, double vacuum);

static inline int plan_planes(const Plan *plan) {
    return PLANE_MX + plan->method.momenta + plan->method.tracer;
}

/* Of gravity's table. That of the injection is not known before the problem is asked. */
static inline double plan_source_bytes(const Plan *plan) {
    const Method *method = &plan->method;
    const int64_t values = (plan->block.nx + 2 * (int64_t)SOURCE_MARGIN) * plan->block.ny * plan->block.nz *
                           (GRAVITY_PULL + method->momenta);
    return method->gravitates ? (double)values * (method->single ? 4 : 8) : 0;
}

/* Of the whole grid. */
int64_t plan_cells(const Plan *plan);
int64_t plan_faces(const Plan *plan);

static inline Index plan_extent(const Plan *plan) {
    const Index extent = {plan->block.nx, plan->block.ny, plan->block.nz};
    return extent;
}

static inline int64_t plan_block_cells(const Plan *plan) {
    return plan->block.nx * plan->block.ny * plan->block.nz;
}

/* Rows start at multiples of `alignment`. */
static inline Layout plan_layout(const Plan *plan, int64_t alignment) {
    return layout_make(plan_extent(plan), plan->method.dimensions, alignment);
}

static inline bool plan_is_cut(const Plan *plan, int axis) {
    const int side = 2 * axis;
    return plan->neighbour[side] >= 0 || plan->neighbour[side + 1] >= 0;
}

static inline bool plan_has_borders(const Plan *plan) {
    return plan_is_cut(plan, 0) || plan_is_cut(plan, 1) || plan_is_cut(plan, 2);
}

/* The most cells that cross one border with another rank; at least 1. */
int64_t plan_halo_cells(const Plan *plan);

/* The centre of a cell of the block. */
rap_point plan_point(const Plan *plan, Index at);

/* Says that the grid needs more bytes of `memory` than there are, and what would fit without more `units`. */
rap_status plan_refuse_size(const Plan *plan, double needed, double available, const char *memory,
                            const char *units, rap_error *error);

/* Writes "x = 0.25, y = 0.5 (cell 10, 20)", or the like for 1D and 3D. */
void plan_name_point(const Plan *plan, rap_point at, char *text, size_t size);

#ifdef __cplusplus
}
#endif

#endif
