/* The solver's planes of doubles, and the public fields that they hold. */
#ifndef RAPIDITY_SOLVER_FIELDS_H
#define RAPIDITY_SOLVER_FIELDS_H

#include "backend/layout.h"

#include <rapidity/solver.h>

static inline rap_field plane_field(int plane) {
    static const rap_field fields[MAX_PLANES] = {RAP_FIELD_P,  RAP_FIELD_D,  RAP_FIELD_TAU,   RAP_FIELD_MX,
                                                 RAP_FIELD_MY, RAP_FIELD_MZ, RAP_FIELD_TRACER};
    return fields[plane];
}

/* -1 for a field that is derived. */
static inline int field_plane(rap_field field) {
    int plane = MAX_PLANES - 1;
    while (plane >= 0 && plane_field(plane) != field)
        plane--;
    return plane;
}

/* The plane of mz may be NULL. */
static inline Cell cell_get(double *const planes[MAX_PLANES], int64_t at) {
    Cell cell = {.p = planes[PLANE_P][at]};
    for (int c = 0; c < COMPONENTS; c++)
        cell.U.of[c] = planes[PLANE_D + c] ? planes[PLANE_D + c][at] : 0;
    return cell;
}

static inline void cell_put(double *const planes[MAX_PLANES], int64_t at, Cell cell) {
    planes[PLANE_P][at] = cell.p;
    for (int c = 0; c < COMPONENTS; c++)
        if (planes[PLANE_D + c])
            planes[PLANE_D + c][at] = cell.U.of[c];
}

/* Copies a field on a part of this rank's block, in the block's own indices, row by row. */
rap_status solver_read_part(rap_solver *solver, rap_field field, rap_block part, double *values,
                            rap_error *error);

#endif
