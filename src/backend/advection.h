/* The tracer's three passes at one place of a state's planes, for any back end. */
#ifndef RAPIDITY_BACKEND_ADVECTION_H
#define RAPIDITY_BACKEND_ADVECTION_H

#include "backend/planes.h"
#include "physics/tracer.h"

typedef struct {
    const Method *method;
    const Stage *stage;
    const Layout *layout;
    const Planes *now;
    const TracerPlanes *planes;
} Advection;

/* The values on a cell's faces, from a plane for each axis. */
INLINE Around faces_around(const Advection *advection, scalar *const faces[AXES], int64_t at) {
    Around around;
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        const bool there = has_axis(advection->method, axis);
        around.low[axis] = there ? load(faces[axis] + at) : REAL(0.0);
        around.high[axis] = there ? load(faces[axis] + at + layout_step(advection->layout, axis)) : REAL(0.0);
    }
    return around;
}

/* The fluxes of D through a cell's faces, for a unit of its volume. */
INLINE Around advection_mass(const Advection *advection, Index index) {
    Around mass = faces_around(advection, advection->planes->mass, layout_index(advection->layout, index));
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        if (advection->method->uniform)
            continue;
        const CellShape shape = cell_shape(advection->method, axis, index);
        mass.low[axis] = shape.per_volume * (shape.low * mass.low[axis]);
        mass.high[axis] = shape.per_volume * (shape.high * mass.high[axis]);
    }
    return mass;
}

INLINE Budget advection_budget(const Advection *advection, Index index) {
    const int64_t at = layout_index(advection->layout, index);
    const scalar *X = advection->now->plane[PLANE_TRACER] + at;
    Around beside;
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        const int64_t step = has_axis(advection->method, axis) ? layout_step(advection->layout, axis) : 0;
        beside.low[axis] = load(X - step);
        beside.high[axis] = load(X + step);
    }
    return tracer_budget(advection->method, load(advection->now->plane[PLANE_D] + at), load(X),
                         advection_mass(advection, index), beside);
}

/* The budget of the first ghost cell beyond a cell that touches a side, which may be periodic. */
INLINE void advection_ghost_budget(const Layout *layout, const Planes *now, const TracerPlanes *planes,
                                   int side, bool periodic, Index touching) {
    const int64_t out = side_outward(layout, side), at = layout_index(layout, touching) + out,
                  from = at - layout_cells(layout, side / 2) * out;
    planes->base[at] = periodic ? planes->base[from] : now->plane[PLANE_TRACER][at];
    planes->room[at] = periodic ? planes->room[from] : TRACER_ROOM;
}

/* Value k of a stencil that starts at `first`, counted from the upwind end. */
INLINE real load_upwind(const scalar *first, int64_t step, mask forward, int k) {
#ifdef REAL_BYTES
    return pick(forward, load(first + k * step), load(first + (STENCIL - 1 - k) * step));
#else
    return first[(forward ? k : STENCIL - 1 - k) * step];
#endif
}

INLINE real advection_face(const Advection *advection, int axis, Index index) {
    const int64_t face = layout_index(advection->layout, index);
    const TracerPlanes *planes = advection->planes;
    const int64_t step = layout_step(advection->layout, axis);
    const real mass = load(planes->mass[axis] + face);
    const int64_t first = face - GHOSTS * step;
    const mask forward = positive(mass);
    scalar *const *now = advection->now->plane;
    real X[5];
    UNROLLED for (int k = 0; k < 5; k++) {
        X[k] = load_upwind(now[PLANE_TRACER] + first, step, forward, k);
    }
    const Budget left = {load(planes->base + face - step), load(planes->room + face - step)};
    const Budget right = {load(planes->base + face), load(planes->room + face)};
    real value = X[2] + 0; /* what the rest gives where X is uniform */
    if (any_lane(opposite(
            both(both(equal(X[0], X[2]), equal(X[1], X[2])), both(equal(X[3], X[2]), equal(X[4], X[2])))))) {
        const Estimate estimate = tracer_estimate(advection->stage, X);
        real g[5], per_z[5];
        UNROLLED for (int k = 0; k < 5; k++) {
            Cell cell = {{{REAL(0.0)}}, load_upwind(now[PLANE_P] + first, step, forward, k)};
            cell.U.of[MASS] = load_upwind(now[PLANE_D] + first, step, forward, k);
            cell.U.of[ENERGY] = load_upwind(now[PLANE_TAU] + first, step, forward, k);
            cell.U.of[MOMENTUM_X] = load_upwind(now[PLANE_MX + axis] + first, step, forward, k);
            per_z[k] = cell_enthalpy_density(cell);
            g[k] = cell.U.of[MASS] * cell.U.of[MOMENTUM_X];
        }
        invert_all(3, per_z);
        invert_all(2, per_z + 3);
        UNROLLED for (int k = 0; k < 5; k++) {
            g[k] = g[k] * per_z[k] * (X[k] - estimate.plain);
        }
        const real correction = axis_is_curved(advection->method, axis)
                                    ? metric_at(advection->method, axis, METRIC_CORRECTION, index)
                                    : REAL(0.0);
        value = tracer_correct(estimate, g, mass, advection->stage->mu[axis],
                               pick(forward, correction, -correction));
    }
    return tracer_limit(advection->stage, value, mass, left, right);
}

/* From X on the cell's faces and at the step's start, and the stage's new D. */
INLINE real advection_cell(const Advection *advection, Index index, Around face_tracer, real start,
                           real next_D) {
    const int64_t at = layout_index(advection->layout, index);
    scalar *const *now = advection->now->plane;
    const Method *method = advection->method;
    const bool fed = method->injects && source_covers(&method->injection, index);
    return tracer_advance(method, advection->stage, start, load(now[PLANE_TRACER] + at),
                          load(now[PLANE_D] + at), advection_mass(advection, index), face_tracer,
                          fed ? injected(method, advection->stage, MASS, index) : REAL(0.0),
                          fed ? load(source_at(&method->injection, INJECTION_TRACER, index)) : REAL(0.0),
                          next_D);
}

#endif
