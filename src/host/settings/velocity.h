/* What to tell someone who names a velocity component by its direction: vr, vz, u_theta, vx1, vel2. */
#ifndef RAPIDITY_SETTINGS_VELOCITY_H
#define RAPIDITY_SETTINGS_VELOCITY_H

#include <rapidity/settings.h>

typedef struct {
    char text[200]; /* empty if the name is not that of a velocity */
} VelocityAdvice;

VelocityAdvice velocity_advice(const char *name, rap_geometry geometry);

/* 'x', 'y' or 'z' for the name of a velocity, '-' if the geometry lacks that component, and 0 for other
 * names. */
char velocity_axis(const char *name, rap_geometry geometry);

#endif
