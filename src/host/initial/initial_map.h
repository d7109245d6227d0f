/* Places initial data on the case's grid. */
#ifndef RAPIDITY_INITIAL_INITIAL_MAP_H
#define RAPIDITY_INITIAL_INITIAL_MAP_H

#include "initial/initial_data.h"

/* Refuses data that cannot be placed, and warns if their coordinates and the grid disagree. */
rap_status map_check(InitialData *data, rap_error *error);

/* Whether the state at a point comes from the file, and not from `initial.outside`. */
bool map_covers(const InitialData *data, rap_point at);

/* The state at any point of the grid. */
rap_status map_interpolate(InitialData *data, rap_point at, rap_state *state, rap_error *error);

#endif
