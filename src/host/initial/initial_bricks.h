/* The states in a file's cells, of which memory holds only the bricks that are in use. */
#ifndef RAPIDITY_INITIAL_INITIAL_BRICKS_H
#define RAPIDITY_INITIAL_INITIAL_BRICKS_H

#include "initial/initial_data.h"

enum { BRICK_CELLS = 1 << 16 };

/* Settles the size of a brick. With `deep`, z is not the slowest dimension of some array. */
rap_status bricks_plan(InitialData *data, bool deep, rap_error *error);
/* The state at a cell, counted along the rising coordinates. Loads its brick if need be. */
rap_status bricks_state(InitialData *data, const int64_t cell[DATA_AXES], rap_state *state, rap_error *error);

#endif
