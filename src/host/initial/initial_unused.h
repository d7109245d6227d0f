/* No list of the names of a velocity is complete, so what was not read is named if one is missing. */
#ifndef RAPIDITY_INITIAL_INITIAL_UNUSED_H
#define RAPIDITY_INITIAL_INITIAL_UNUSED_H

#include "initial/initial_data.h"

/* Whether a component of the velocity is taken as zero. Both need `cells`. */
bool unused_matters(const InitialData *data);
/* `nonzero` marks the names under which the reader has found something. A frame draws the warning even
 * without any, since its run had a velocity. */
void unused_warn(InitialData *data, const bool nonzero[MOST_NAMES], bool frame);

#endif
