/* Cells in and out of a state's planes, one double at a time. */
#ifndef RAPIDITY_SOLVER_PLANES_H
#define RAPIDITY_SOLVER_PLANES_H

#include "physics/cell.h"
#include "solver/layout.h"

INLINE Cell planes_read(double *const planes[], int64_t at) {
    const Cell cell = {
        {{planes[PLANE_D][at], planes[PLANE_MX][at], planes[PLANE_MY][at], planes[PLANE_E][at]}},
        planes[PLANE_P][at]};
    return cell;
}

INLINE void planes_write(double *const planes[], int64_t at, Cell cell) {
    for (int c = 0; c < COMPONENTS; c++)
        planes[c][at] = cell.U.of[c];
    planes[PLANE_P][at] = cell.p;
}

#endif
