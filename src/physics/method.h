/* The numbers and choices that the physics needs: those of a run, and those of one Runge-Kutta stage. Plain
 * data, which can be passed to a kernel. A back end may copy one and set a choice to a constant, to have the
 * inlined physics specialised. */
#ifndef RAPIDITY_PHYSICS_METHOD_H
#define RAPIDITY_PHYSICS_METHOD_H

#include "physics/eos.h"

enum { SCHEME_CHAR, SCHEME_COMP, SCHEME_H1, SCHEME_H2, SCHEME_H3 };
enum { STAGES = 3 };
enum { GHOSTS = 3 }; /* layers of ghost cells: half a stencil */

typedef struct {
    Gas gas;
    int dimensions, scheme;
    int curvature; /* a shell's area grows like x to this power: 0, 1 or 2 */
    bool relative, local, fallback, tracer;
    double spacing[2], cfl;
    double level[2];           /* 18 r K (spacing / L)^2: the indicator's threshold over lambda^2 */
    double x_middle, x_offset; /* see column_position */
    double volume;             /* see cell_volume */
    double tracer_range[2];
} Method;

typedef struct {
    double dt;
    double weight;   /* of the forward-Euler state against the step's start; 1 in the first stage */
    double speed[2]; /* the fastest wave of the stage's input, over all ranks and fixed ghost cells */
    double mu[2];    /* dt / (2 spacing) */
} Stage;

/* Stage 0, 1 or 2 of the third-order SSP Runge-Kutta method. */
INLINE Stage stage_make(const Method *method, int index, double dt, double speed_x, double speed_y) {
    const double later = index == 1 ? 0.25 : 2.0 / 3;
    const Stage stage = {dt,
                         index == 0 ? 1 : later,
                         {speed_x, speed_y},
                         {0.5 * dt / method->spacing[0], 0.5 * dt / method->spacing[1]}};
    return stage;
}

/* cfl / max(lambda_x / dx, lambda_y / dy); in 1D, lambda_y is 0. */
INLINE double stable_step(const Method *method, double speed_x, double speed_y) {
    const double along_x = speed_x / method->spacing[0], along_y = speed_y / method->spacing[1];
    return method->cfl / (along_x > along_y ? along_x : along_y);
}

/* The centre of column i of this rank's block. Counted from the grid's middle, so that it mirrors exactly. */
INLINE real column_position(const Method *method, real i) {
    return method->x_middle + (i + method->x_offset) * method->spacing[0];
}

/* The true volume of a cell in column i: a box, a ring or a shell. */
INLINE real cell_volume(const Method *method, real i) {
    if (method->curvature == 0)
        return REAL(method->volume);
    const real r = column_position(method, i);
    const double dr = method->spacing[0];
    return method->volume * (method->curvature == 1 ? r : FUSED(r, r, dr * dr / 12));
}

#endif
