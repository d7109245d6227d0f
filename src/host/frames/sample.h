/* A frame's fields, from the cells of one rank. */
#ifndef RAPIDITY_FRAMES_SAMPLE_H
#define RAPIDITY_FRAMES_SAMPLE_H

#include "settings/lists.h"
#include "snapshots/thinned.h"

/* Fills those `fields` that are not NULL on a block of the thinned grid, whose samples this rank holds. Adds
 * to `spoilt` the fields that leave the range of a float. */
rap_status sample_fields(rap_solver *solver, const ThinnedGrid *grid, rap_block block,
                         float *const fields[FRAME_FIELDS], unsigned *spoilt, rap_error *error);

#endif
