/* A grid thinned by a stride: each of its cells stands for `stride` cells of the run along each axis, or for
 * those that are left at the high end, and takes the values of the middle one. A stride of 1 is the grid.
 * Across a slice, it has one cell of the run. */
#ifndef RAPIDITY_SNAPSHOTS_THINNED_H
#define RAPIDITY_SNAPSHOTS_THINNED_H

#include "physics/axes.h"
#include "support/block.h"

typedef struct {
    const rap_settings *settings;
    int axis;
    int64_t stride;
    int64_t first, end; /* the run's cells that it covers */
    int64_t cells;
} ThinnedAxis;

typedef struct {
    ThinnedAxis along[AXES];
} ThinnedGrid;

ThinnedAxis thinned_axis(const rap_settings *settings, int axis, int64_t stride);
/* A slice lies at the settings' `frames.slice_at`. */
ThinnedGrid thinned_grid(const rap_settings *settings, int64_t stride, rap_slice slice);
/* All of its cells. */
rap_block thinned_cells(const ThinnedGrid *grid);

/* The run's cell whose values this one takes. */
int64_t thinned_sample(const ThinnedAxis *along, int64_t cell);
/* The cells whose samples lie among these cells of the run; there may be none. */
BlockSpan thinned_within(const ThinnedAxis *along, BlockSpan span);

/* The centre of the sample. */
double thinned_centre(const ThinnedAxis *along, int64_t cell);
double thinned_edge(const ThinnedAxis *along, int64_t edge);
double thinned_volume(const ThinnedAxis *along, int64_t cell);

#endif
