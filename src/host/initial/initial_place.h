/* Where a point of the grid lies in the file's coordinates, and how the two sets of axes meet there. */
#ifndef RAPIDITY_INITIAL_INITIAL_PLACE_H
#define RAPIDITY_INITIAL_INITIAL_PLACE_H

#include "initial/initial_data.h"

enum { NO_AXIS = -1 };

typedef struct {
    double at[DATA_AXES];      /* along the file's axes */
    double unit[2][DATA_AXES]; /* if turned: the directions of the file's two velocities, along the grid's
                                  axes */
    double from_pole, height;  /* of a sphere on a 3D grid: the angle to the nearer pole, and z */
} Location;

/* On a 2D Cartesian grid, the profile of a cylinder is seen along its axis. */
bool place_is_cross_section(const InitialData *data);
/* Whether the file's first coordinate is the distance from the grid's origin. */
bool place_file_is_polar(const InitialData *data);
/* Whether the file's axes point in other directions than the grid's. */
bool place_is_turned(const InitialData *data);
/* The axis of the grid that has the same coordinate as one of the file's, or NO_AXIS. */
int place_grid_axis(const InitialData *data, int axis);

Location place_of(const InitialData *data, rap_point point);
/* Gives the four-velocity along the grid's axes. */
rap_state place_turn(const Location *place, rap_state state);

#endif
