/* The tracer's three passes at one place of a state's planes, for any back end. `i` is the place's column. */
#ifndef RAPIDITY_SOLVER_CARRY_H
#define RAPIDITY_SOLVER_CARRY_H

#include "physics/tracer.h"
#include "solver/planes.h"

typedef struct {
    const Method *method;
    const Stage *stage;
    const Layout *layout;
    const Planes *now;
    const TracerPlanes *planes;
} Carry;

/* The values on a cell's faces, from a plane for each axis. */
INLINE Around carry_around(const Layout *layout, double *const faces[2], int64_t at) {
    Around around = {{load(faces[0] + at), REAL(0.0)}, {load(faces[0] + at + 1), REAL(0.0)}};
    if (layout->dimensions == 2) {
        around.low[1] = load(faces[1] + at);
        around.high[1] = load(faces[1] + at + layout->pitch);
    }
    return around;
}

INLINE real carry_carrier(const Carry *carry, real i, int64_t at) {
    return tracer_carrier(carry->method, carry->stage, load_cell(carry->now->plane, at), i);
}

INLINE Budget carry_budget(const Carry *carry, real i, int64_t at) {
    const double *X = carry->now->plane[PLANE_TRACER] + at;
    const int64_t row = layout_step(carry->layout, carry->layout->dimensions - 1);
    const Around beside = {{load(X - 1), load(X - row)}, {load(X + 1), load(X + row)}};
    return tracer_budget(carry->method, carry_carrier(carry, i, at), load(X),
                         carry_around(carry->layout, carry->planes->mass, at), beside);
}

/* The budget of the first ghost cell beyond a side, which may be periodic. */
INLINE void carry_ghost_budget(const Layout *layout, const Planes *now, const TracerPlanes *planes, int side,
                               bool periodic, int64_t along) {
    const int64_t at = layout_side_index(layout, side, -1, along), from = layout_side_index(layout, side ^ 1, 0, along);
    planes->base[at] = periodic ? planes->base[from] : now->plane[PLANE_TRACER][at];
    planes->room[at] = periodic ? planes->room[from] : TRACER_ROOM;
}

INLINE real carry_face(const Carry *carry, int axis, int64_t face) {
    const TracerPlanes *planes = carry->planes;
    const int64_t step = layout_step(carry->layout, axis);
    const real mass = load(planes->mass[axis] + face);
    real X[STENCIL];
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        X[k] = load(carry->now->plane[PLANE_TRACER] + face + (k - GHOSTS) * step);
    }
    real value = X[0] + 0.0; /* what `tracer_upwind` gives where X is uniform */
    if (any_lane(tracer_varies(X))) {
        real F[STENCIL];
        UNROLLED for (int k = 0; k < STENCIL; k++) {
            F[k] = cell_mass_flux(cell_turn(load_cell(carry->now->plane, face + (k - GHOSTS) * step), axis));
        }
        value = tracer_upwind(carry->method, X, F, mass, carry->stage->mu[axis]);
    }
    const Budget left = {load(planes->base + face - step), load(planes->room + face - step)};
    const Budget right = {load(planes->base + face), load(planes->room + face)};
    return tracer_limit(carry->method, value, mass, left, right);
}

/* From X at the step's start and the stage's new D. */
INLINE real carry_cell(const Carry *carry, real i, int64_t at, real start, real next_D) {
    return tracer_advance(carry->method, carry->stage, start, load(carry->now->plane[PLANE_TRACER] + at),
                          carry_carrier(carry, i, at), carry_around(carry->layout, carry->planes->mass, at),
                          carry_around(carry->layout, carry->planes->carried, at), next_D);
}

#endif
