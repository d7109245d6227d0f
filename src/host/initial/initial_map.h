/* Places initial data on the case's grid. */
#ifndef RAPIDITY_INITIAL_INITIAL_MAP_H
#define RAPIDITY_INITIAL_INITIAL_MAP_H

#include "initial/initial_data.h"

/* Refuses data that cannot be placed, and warns if their coordinates and the grid disagree. */
rap_status map_check(InitialData *data, rap_error *error);

/* The state at a cell of the file, which must lie in its band. */
rap_state map_stored(const InitialData *data, int64_t i, int64_t j);
/* The index in the file of a point that is counted along the rising coordinate. */
int64_t map_index(const InitialData *data, int axis, int64_t index);

/* The state at any point of the grid. The band must hold the whole file. */
rap_status map_interpolate(const InitialData *data, rap_point at, rap_state *state, rap_error *error);

#endif
