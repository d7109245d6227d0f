/* What a case says about its file of initial data, and the room for a warning in return. */
#ifndef RAPIDITY_INITIAL_INITIAL_OPTIONS_H
#define RAPIDITY_INITIAL_INITIAL_OPTIONS_H

#include <rapidity/settings.h>

enum { INITIAL_WARNING_BYTES = 512 };

typedef struct {
    bool interpolate;
    bool has_geometry;
    rap_geometry geometry; /* in which the file's coordinates are meant */
} InitialOptions;

#endif
