/* Curved and stretched grids, in conservative form. Along an axis, with the area A = 1, r, r^2 or sin(theta),
 * a cell of volume V = A dx/di changes by
 *
 *     dU/dt = -[a+ (G+ - p e) - a- (G- - p e)] / V        G = F^ - (A1 - A0) (F1 - F0) / (12 a)
 *
 * where F^ is the Cartesian numerical flux of a face, a its area, 0 and 1 its two cells, and e the momentum
 * along the axis. The second term of G makes the product of area and flux of fourth order. On an r-theta grid
 * the polar terms have a further 1 / r, and the momentum turns with the unit vectors. */
#ifndef RAPIDITY_PHYSICS_GEOMETRY_H
#define RAPIDITY_PHYSICS_GEOMETRY_H

#include "physics/fluxes.h"

/* For a vector, the cells from `at` on along x. */
INLINE real metric_at(const Method *method, int axis, int row, Index at) {
    const scalar *entry = (const scalar *)method->metric.table[axis] + row * method->metric.stride[axis] +
                          index_along(at, axis);
    return axis ? REAL(*entry) : load(entry);
}

/* Of one over a width, which along theta is an angle. */
INLINE real metric_per_length(const Method *method, int axis, int row, Index at) {
    const real per_width = metric_at(method, axis, row, at);
    return MOMENTA == 2 && axis == 1 ? per_width * metric_at(method, 0, METRIC_PER_RADIUS, at) : per_width;
}

/* Of a cell along one axis. */
typedef struct {
    real low, high; /* the areas of its faces */
    real per_volume, per_width;
} CellShape;

INLINE CellShape cell_shape(const Method *method, int axis, Index at) {
    const CellShape shape = {metric_at(method, axis, METRIC_AREA, at),
                             metric_at(method, axis, METRIC_AREA, index_moved(at, axis, 1)),
                             metric_per_length(method, axis, METRIC_PER_VOLUME, at),
                             metric_per_length(method, axis, METRIC_PER_WIDTH, at)};
    return shape;
}

/* The mean spacing over the distance between the two cells of a face. */
INLINE real face_per_width(const Method *method, int axis, Index at) {
    return method->uniform ? REAL(1.0) : metric_per_length(method, axis, METRIC_PER_GAP, at);
}

/* Times the unit of density. */
INLINE wide cell_volume(const Method *method, Index at) {
    real volume = REAL(1.0);
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        if (!method->uniform)
            volume = volume * metric_at(method, axis, METRIC_VOLUME, at);
    }
    return method->volume * widened(volume);
}

INLINE real face_correction(const Method *method, int axis, Index at) {
    return axis_is_curved(method, axis) ? metric_at(method, axis, METRIC_CORRECTION, at) : REAL(0.0);
}

/* G from F^, for a face of a curved axis. F1 - F0 gains the share of the third difference that makes
 * the cells beside an axis or the origin exact for a cubic flux, but never more than half of itself, so that
 * no shock reaches ahead. Between mirror images, as at a wall, there is no second term: nothing may cross
 * there. */
INLINE Conserved flux_curved(const Method *method, int axis, Index at, const Stencil *stencil, scalar mu,
                             Conserved flux) {
    const Line *of = stencil->of;
    const real zero = REAL(0.0);
    real factor = -2 * mu * face_correction(method, axis, at);
    const mask opposed = equal(pair_sum(of[MOMENTUM_X].U, 2, 3), zero);
    if (any_lane(opposed))
        factor = pick(both(opposed, both(equal(pair_difference(of[MASS].U, 2, 3), zero),
                                         equal(pair_difference(of[ENERGY].U, 2, 3), zero))),
                      zero, factor);
    const scalar share = axis == 0 && method->spherical ? -SCALAR(1.0 / 6) : SCALAR(1.0 / 24);
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        const real first = pair_difference(of[c].F, 2, 3), room = SCALAR(0.5) * magnitude(first);
        const real third = FUSED(-3, first, pair_difference(of[c].F, 1, 4));
        flux.of[c] = FUSED(factor, first + clamp(share * third, -room, room), flux.of[c]);
    }
    return flux;
}

/* What a cell of pressure p loses along an axis, from the turned fluxes of its faces. Gas at rest loses
 * nothing, to the bit. */
INLINE Conserved shaped_loss(const Method *method, int axis, CellShape shape, scalar mu, real p,
                             Conserved low, Conserved high) {
    if (axis_is_curved(method, axis)) {
        low.of[MOMENTUM_X] = difference_beyond_rounding(low.of[MOMENTUM_X], 2 * mu * p);
        high.of[MOMENTUM_X] = difference_beyond_rounding(high.of[MOMENTUM_X], 2 * mu * p);
    }
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        high.of[c] = shape.per_volume * (shape.high * high.of[c] - shape.low * low.of[c]);
    }
    return high;
}

/* On an r-theta grid, the momentum turns by v_theta dt / r in a stage. The forward-Euler form of that
 * lengthens it, which cold gas cannot bear, so a cell's share `first_order` is turned rigidly instead. */
INLINE Conserved momentum_turned(Conserved euler, Cell cell, real dt_per_radius, real first_order) {
    const real angle = dt_per_radius * cell.U.of[MOMENTUM_Y] * cell_per_enthalpy(cell);
    const real radial = euler.of[MOMENTUM_X], polar = euler.of[MOMENTUM_Y];
    euler.of[MOMENTUM_X] = FUSED(angle, cell.U.of[MOMENTUM_Y], radial);
    euler.of[MOMENTUM_Y] = FUSED(-angle, cell.U.of[MOMENTUM_X], polar);
    const mask lowered = positive(first_order);
    if (any_lane(lowered)) {
        const real cosine = 1 / root(FUSED(angle, angle, 1));
        const real rigid[2] = {cosine * FUSED(angle, polar, radial), cosine * FUSED(-angle, radial, polar)};
        UNROLLED for (int k = 0; k < 2; k++) {
            const real m = euler.of[MOMENTUM_X + k];
            euler.of[MOMENTUM_X + k] = pick(lowered, FUSED(1 - first_order, m - rigid[k], rigid[k]), m);
        }
    }
    return euler;
}

/* 0 where the momentum along an axis grows smoothly from a face of no area, so that the first cell has a
 * third of the next one's; up to 1 where it does not. */
INLINE real axis_roughness(real first, real next) {
    const real own = 3 * first;
    return clamp(FUSED(8, magnitude(own - next) / (magnitude(own) + magnitude(next)), -1), REAL(0.0),
                 REAL(1.0));
}

/* What the first cell's loss of momentum along the axis lacks in smooth flow. The volume beside a cylinder's
 * axis or a pole is cut for the sake of the other components. At a sphere's origin the reconstructed area is
 * -1/11 of the next face's, not 0. */
INLINE real axis_loss_defect(bool origin, CellShape shape, real loss, real flux_less_pressure) {
    return origin ? (SCALAR(1.0 / 11)) * shape.per_volume * shape.high * flux_less_pressure
                  : (-SCALAR(1.0 / 12)) * loss;
}

/* How fast the widening of a cell carries its contents out, on top of what `area_rate` allows for. It
 * counts half as much again, since gas speeds up there within a step. */
INLINE real cell_drain(const Method *method, Conserved U, Index at) {
    real sum = REAL(0.0);
    UNROLLED for (int axis = 0; axis < 2; axis++) {
        if (!axis_is_curved(method, axis))
            continue;
        const CellShape shape = cell_shape(method, axis, at);
        sum = sum + larger(U.of[MOMENTUM_X + axis] * (shape.high - shape.low) * shape.per_volume *
                               scalar_of(method->drain_rate[axis]),
                           REAL(0.0));
    }
    return quotient(sum, total_energy(U));
}

/* In the cells where the equator of an r-theta grid meets its origin: the squared Mach number of the flow
 * along theta. No flux crosses the origin, so to such flow it is an obstacle. */
INLINE real origin_crossing(const Method *method, Cell cell, Index at) {
    if (at.i > 0 || at.j < method->equator_rows[0] || at.j >= method->equator_rows[1])
        return REAL(0.0);
    const real v = cell.U.of[MOMENTUM_Y] * cell_per_enthalpy(cell);
    const mask first =
        equal(metric_at(method, 0, METRIC_AREA, at), REAL(*(const scalar *)method->metric.table[0]));
    return pick(first, v * v / cell_sound_speed_squared(method->gas, cell), REAL(0.0));
}

#endif
