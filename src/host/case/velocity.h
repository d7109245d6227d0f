/* What to tell someone who names a velocity component by its direction: vr, vz, u_theta, vx1, vel2. */
#ifndef RAPIDITY_CASE_VELOCITY_H
#define RAPIDITY_CASE_VELOCITY_H

#include <rapidity/settings.h>

typedef struct {
    char text[200]; /* empty if the name is not that of a velocity */
} VelocityAdvice;

VelocityAdvice velocity_advice(const char *name, rap_geometry geometry);

#endif
