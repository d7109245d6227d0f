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

INLINE Around mass_fluxes(const Advection *advection, Index index) {
    return faces_around(advection, advection->planes->mass, layout_index(advection->layout, index));
}

/* The fluxes of D through a cell's faces, for a unit of its volume. */
INLINE Around mass_for_volume(const Advection *advection, Index index, Around mass) {
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        if (advection->method->uniform)
            continue;
        const CellShape shape = cell_shape(advection->method, axis, index);
        mass.low[axis] = shape.per_volume * (shape.low * mass.low[axis]);
        mass.high[axis] = shape.per_volume * (shape.high * mass.high[axis]);
    }
    return mass;
}

INLINE Budget advection_budget(const Advection *advection, Index index, Around mass) {
    const int64_t at = layout_index(advection->layout, index);
    const scalar *X = advection->now->plane[PLANE_TRACER] + at;
    Around beside;
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        const int64_t step = has_axis(advection->method, axis) ? layout_step(advection->layout, axis) : 0;
        beside.low[axis] = load(X - step);
        beside.high[axis] = load(X + step);
    }
    return tracer_budget(advection->method, load(advection->now->plane[PLANE_D] + at), load(X),
                         mass_for_volume(advection, index, mass), beside);
}

/* The budget of the first ghost cell beyond a cell that touches a side, which may be periodic. */
INLINE void advection_ghost_budget(const Layout *layout, const TracerPlanes *planes, int side, bool periodic,
                                   Index touching) {
    const int64_t out = side_outward(layout, side), at = layout_index(layout, touching) + out,
                  from = at - layout_cells(layout, side / 2) * out;
    planes->room[at] = periodic ? planes->room[from] : TRACER_ROOM;
    if (planes->room[at] < 0)
        planes->base[at] = planes->base[from];
}

/* Only a flushed cell's base is kept, since any other's is its X. */
INLINE void store_budget(const TracerPlanes *planes, int64_t at, Budget budget) {
    store(planes->room + at, budget.room);
    if (any_lane(below(budget.room, REAL(0.0))))
        store(planes->base + at, budget.base);
}

/* What is `wanted` on a face, within the budgets of its two cells. */
INLINE real advection_limit(const Advection *advection, int axis, int64_t face, real wanted) {
    const TracerPlanes *planes = advection->planes;
    const scalar *X = advection->now->plane[PLANE_TRACER];
    const int64_t low = face - layout_step(advection->layout, axis);
    Budget left = {load(X + low), load(planes->room + low)},
           right = {load(X + face), load(planes->room + face)};
    if (any_lane(below(smaller(left.room, right.room), REAL(0.0)))) {
        left.base = pick(below(left.room, REAL(0.0)), load(planes->base + low), left.base);
        right.base = pick(below(right.room, REAL(0.0)), load(planes->base + face), right.base);
    }
    return tracer_limit(advection->stage, wanted, load(planes->mass[axis] + face), left, right);
}

/* From X on the cell's faces and at the step's start, and the stage's new D. */
INLINE real advection_unsettled(const Advection *advection, Index index, Around face_tracer, real start,
                                real next_D) {
    const int64_t at = layout_index(advection->layout, index);
    scalar *const *now = advection->now->plane;
    const Method *method = advection->method;
    const bool fed = method->injects && source_covers(&method->injection, index);
    return tracer_advance(
        method, advection->stage, start, load(now[PLANE_TRACER] + at), load(now[PLANE_D] + at),
        mass_for_volume(advection, index, mass_fluxes(advection, index)), face_tracer,
        fed ? injected(method, advection->stage, MASS, index) : REAL(0.0),
        fed ? load(source_at(&method->injection, INJECTION_TRACER, index)) : REAL(0.0), next_D);
}

#ifndef REAL_BYTES
INLINE real advection_face(const Advection *advection, int axis, Index index) {
    const int64_t face = layout_index(advection->layout, index), step = layout_step(advection->layout, axis);
    const real mass = load(advection->planes->mass[axis] + face);
    const int64_t downwind = mass > 0 ? step : -step,
                  first = mass > 0 ? face - GHOSTS * step : face + (GHOSTS - 1) * step;
    scalar *const *now = advection->now->plane;
    real X[5], F[5];
    UNROLLED for (int k = 0; k < 5; k++) {
        X[k] = now[PLANE_TRACER][first + k * downwind];
    }
    real wanted = X[2] + 0; /* what the rest gives where X is uniform */
    if (X[0] != X[2] || X[1] != X[2] || X[3] != X[2] || X[4] != X[2]) {
        const scalar span = tracer_span(advection->stage);
        const TracerWeights weights = tracer_weights(span, X);
        const Estimate estimate = tracer_estimate(span, X[2], &weights);
        UNROLLED for (int k = 0; k < 5; k++) {
            Cell cell = {{{REAL(0.0)}}, now[PLANE_P][first + k * downwind]};
            cell.U.of[MASS] = now[PLANE_D][first + k * downwind];
            cell.U.of[ENERGY] = now[PLANE_TAU][first + k * downwind];
            cell.U.of[MOMENTUM_X] = now[PLANE_MX + axis][first + k * downwind];
            F[k] = cell_flux(cell, cell_per_enthalpy(cell)).of[MASS];
        }
        wanted = tracer_correct(estimate, X, F, mass, advection->stage->mu[axis],
                                face_correction(advection->method, axis, index));
    }
    return advection_limit(advection, axis, face, wanted);
}

INLINE real advection_cell(const Advection *advection, Index index, Around face_tracer, real start,
                           real next_D) {
    return tracer_settle(advection->stage,
                         load(advection->now->plane[PLANE_TRACER] + layout_index(advection->layout, index)),
                         advection_unsettled(advection, index, face_tracer, start, next_D));
}
#endif

#endif
