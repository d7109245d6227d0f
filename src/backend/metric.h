/* The tables of areas and volumes of a rank's block, as physics/geometry.h reads them. */
#ifndef RAPIDITY_BACKEND_METRIC_H
#define RAPIDITY_BACKEND_METRIC_H

#include "backend/backend.h"

/* For a block of so many cells along an axis. A vector that starts on the last face reads on behind it. */
static inline int64_t metric_stride(int64_t cells) {
    return cells + 32;
}

/* Sets the method's `metric`, `least_width`, `area_rate` and `equator_rows`, unless the grid is uniform.
 * `*memory` is to be freed after the plan's last use, also after a failure. */
rap_status metric_create(Plan *plan, double **memory, rap_error *error);

#endif
