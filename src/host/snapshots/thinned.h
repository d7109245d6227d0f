/* A grid thinned by a stride: each of its cells stands for `stride` cells of the run along each axis, or for
 * those that are left at the high end, and takes the values of the middle one. A stride of 1 is the grid. */
#ifndef RAPIDITY_SNAPSHOTS_THINNED_H
#define RAPIDITY_SNAPSHOTS_THINNED_H

#include <rapidity/settings.h>

typedef struct {
    const rap_settings *settings;
    int axis;
    int64_t stride;
    int64_t whole, cells; /* of the run's grid, and of this one */
} ThinnedAxis;

ThinnedAxis thinned_axis(const rap_settings *settings, int axis, int64_t stride);

/* The run's cell whose values this one takes. */
int64_t thinned_sample(const ThinnedAxis *along, int64_t cell);
/* The first cell whose sample is the run's cell `index` or a later one; `cells` if there is none. */
int64_t thinned_first_from(const ThinnedAxis *along, int64_t index);

/* The centre of the sample. */
double thinned_centre(const ThinnedAxis *along, int64_t cell);
double thinned_edge(const ThinnedAxis *along, int64_t edge);
double thinned_volume(const ThinnedAxis *along, int64_t cell);

#endif
