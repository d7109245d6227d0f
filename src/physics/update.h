/* One cell through one Runge-Kutta stage. */
#ifndef RAPIDITY_PHYSICS_UPDATE_H
#define RAPIDITY_PHYSICS_UPDATE_H

#include "physics/cold.h"
#include "physics/geometry.h"
#include "physics/recovery.h"
#include "physics/sources.h"

/* How far from the edge of the admissible states a stage must leave a cell that is not yet wholly of first
 * order, as a heat share. */
#define FALLBACK_MARGIN BY_PRECISION(1e-14, 0x1p-21)

/* What a cell loses along one axis, from the fluxes of its two faces. */
INLINE Conserved flux_difference(Conserved low, Conserved high) {
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        high.of[c] = high.of[c] - low.of[c];
    }
    return high;
}

/* The turned fluxes of a cell's faces along each axis of the grid. */
typedef struct {
    Conserved low[MOMENTA], high[MOMENTA];
} CellFluxes;

/* U less its losses along each axis. A mirror changes the sign of a momentum's, so its own axis comes last.
 */
INLINE Conserved conserved_less(const Method *method, Conserved U, const Conserved loss[MOMENTA]) {
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        const real terms[] = {loss[0].of[c], loss[1].of[c], loss[LAST].of[c]};
        const int own = c < MOMENTUM_X ? 0 : c - MOMENTUM_X;
        U.of[c] = U.of[c] - (c >= MOMENTUM_X && has_axis(method, 2)
                                 ? (terms[other_axis(own, 0)] + terms[other_axis(own, 1)]) + terms[own]
                                 : axes_sum(method->dimensions, terms));
    }
    return U;
}

/* Where a cell lies in the block, and its first two momenta in the stage's input, whose rows are `pitch`
 * apart. */
typedef struct {
    Index at;
    int64_t pitch;
    const scalar *momentum[2];
    bool trial; /* the result will not be the cell's */
} Site;

/* Adds gravity, and keeps its work for the budget. */
INLINE Conserved conserved_pushed(const Method *method, Cell cell, Site site, Conserved euler, Push push,
                                  real first_order) {
    const real work = gravity_work(cell, euler, push, first_order);
    if (!site.trial)
        store(source_at(&method->gravity, GRAVITY_WORK, site.at), work);
    euler.of[ENERGY] = euler.of[ENERGY] + work;
    UNROLLED for (int k = 0; k < MOMENTA; k++) {
        euler.of[MOMENTUM_X + k] = euler.of[MOMENTUM_X + k] + push.of[k];
    }
    return euler;
}

/* Along a curved axis, for the cells that have a face of no area. `loss` is that of the momentum along the
 * axis, and `pushed` its gain from gravity, which must err as the loss does. */
INLINE real momentum_beside_axis(const Method *method, const Stage *stage, Cell cell, Site site, int axis,
                                 CellShape shape, real flux, real loss, real pushed, real m,
                                 real first_order) {
    const mask low = equal(shape.low, REAL(0.0)), beside = either(low, equal(shape.high, REAL(0.0)));
    if (!any_lane(beside))
        return m;
    const bool origin = axis == 0 && method->spherical;
    const real next = load(site.momentum[axis] + (any_lane(low) ? 1 : -1) * (axis ? site.pitch : 1));
    const real rough = larger(axis_roughness(cell.U.of[MOMENTUM_X + axis], next), first_order);
    const real defect =
        axis_loss_defect(origin, shape, loss, difference_beyond_rounding(flux, 2 * stage->mu[axis] * cell.p));
    /* A face of no area carries no dissipation, so nothing would stop gas that falls on the axis. Its
     * cell loses the share of its momentum that a wall's Lax-Friedrichs flux would take. */
    const real damping =
        rough * 2 * stage->mu[axis] * shape.per_width * cell_speed(method->gas, cell_turn(cell, axis));
    real mended = FUSED(rough - 1, defect, m);
    if (method->gravitates)
        mended = FUSED((rough - first_order) / SCALAR(11 - 2 * origin), pushed, mended);
    return pick(beside, FUSED(-damping, mended, mended), m);
}

/* The forward-Euler state. `first_order` is the share of the first-order flux that the fallback has asked for
 * this cell. */
INLINE Conserved cell_euler(const Method *method, const Stage *stage, Cell cell, Site site,
                            const CellFluxes *fluxes, real first_order) {
    Conserved loss[MOMENTA];
    CellShape shape[MOMENTA] = {{REAL(0.0), REAL(0.0), REAL(0.0), REAL(0.0)}};
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        const Conserved low = fluxes->low[axis], high = fluxes->high[axis];
        if (!method->uniform)
            shape[axis] = cell_shape(method, axis, site.at);
        loss[axis] = conserved_turn(
            method->uniform ? flux_difference(low, high)
                            : shaped_loss(method, axis, shape[axis], stage->mu[axis], cell.p, low, high),
            axis);
    }
    Conserved euler = conserved_less(method, cell.U, loss);
    if (axis_is_curved(method, 1))
        euler = momentum_turned(euler, cell, stage->dt * metric_at(method, 0, METRIC_PER_RADIUS, site.at),
                                first_order);
    Push push = {{REAL(0.0)}};
    if (method->gravitates) {
        push = gravity_push(method, stage, cell, site.at);
        euler = conserved_pushed(method, cell, site, euler, push, first_order);
    }
    UNROLLED for (int axis = 0; axis < 2; axis++) {
        const int c = MOMENTUM_X + axis;
        if (axis_is_curved(method, axis))
            euler.of[c] = momentum_beside_axis(method, stage, cell, site, axis, shape[axis],
                                               fluxes->low[axis].of[MOMENTUM_X], loss[axis].of[c],
                                               push.of[axis], euler.of[c], first_order);
    }
    return method->injects && source_covers(&method->injection, site.at)
               ? conserved_fed(method, stage, euler, site.at)
               : euler;
}

/* The stage's result. In this form the weights sum to exactly one, and a steady cell keeps its bits. */
INLINE Conserved stage_blend(const Stage *stage, Conserved start, Conserved euler) {
    if (stage->weight == 1)
        return euler;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        euler.of[c] = FUSED(stage->weight, euler.of[c] - start.of[c], start.of[c]);
    }
    return euler;
}

/* Whether a stage leaves a cell as it is. A change within two roundings of D, of tau, and of the momentum and
 * pressure is none. Else the noise of rounding would run through uniform gas at three cells a stage, and
 * tails would decay into slow subnormal numbers. */
#define NEGLIGIBLE_CHANGE BY_PRECISION(0x1p-51, 0x1p-23)

INLINE mask cell_unchanged(Cell now, Conserved next) {
    const real *U = now.U.of;
    const mask mass = at_most(magnitude(next.of[MASS] - U[MASS]), NEGLIGIBLE_CHANGE * U[MASS]);
    if (!any_lane(mass))
        return mass;
    real push[MOMENTA], size[MOMENTA];
    UNROLLED for (int k = 0; k < MOMENTA; k++) {
        push[k] = magnitude(next.of[MOMENTUM_X + k] - U[MOMENTUM_X + k]);
        size[k] = magnitude(U[MOMENTUM_X + k]);
    }
    return both(both(mass, at_most(magnitude(next.of[ENERGY] - U[ENERGY]), NEGLIGIBLE_CHANGE * U[ENERGY])),
                at_most(axes_sum(MOMENTA, push), NEGLIGIBLE_CHANGE * (axes_sum(MOMENTA, size) + now.p)));
}

/* The stages end at the step's end, its middle and its end again, so the later two can foresee their pressure
 * to second order. That spares smooth flow a step of the recovery. No pressure exceeds the new `tau`, and the
 * powers of a guess far above it would overflow. */
INLINE real pressure_foreseen(const Stage *stage, real start, real now, real tau) {
    if (stage->weight != 1)
        now = larger(FUSED(stage->index == 1 ? SCALAR(0.5) : 2, now - start, start), SCALAR(0.5) * now);
    return smaller(now, tau);
}

typedef struct {
    Cell cell;  /* its pressure is a guess where it is `open` */
    mask moved; /* and is not bad */
    mask open;  /* its pressure is to be recovered */
    mask bad;
} Blended;

/* Where gas leaves the origin or an axis, the first cells' density falls without end, until its powers
 * underflow. So at the end of a step, a cell with D under `method->vacuum` becomes cold gas at rest of that
 * density, provided that its energy is negligible too. */
#define VACUUM_SHARE(single) ((single) ? 0x1p-40 : 0x1p-80) /* of the least D at the start */
#define REFILL_HEAT 0x1p-30                                 /* tau over D */

INLINE Blended cell_refill(const Method *method, Blended blended) {
    const scalar D = scalar_of(method->vacuum);
    const mask empty = both(below(magnitude(blended.cell.U.of[MASS]), REAL(D)),
                            below(magnitude(blended.cell.U.of[ENERGY]), REAL(SCALAR(0x1p20) * D)));
    const scalar refilled[COMPONENTS] = {D, D * SCALAR(REFILL_HEAT)};
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        blended.cell.U.of[c] = pick(empty, REAL(refilled[c]), blended.cell.U.of[c]);
    }
    blended.cell.p = pick(empty, REAL(refilled[ENERGY]), blended.cell.p);
    blended.moved = either(blended.moved, empty);
    blended.open = either(blended.open, empty);
    blended.bad = unless(blended.bad, empty);
    return blended;
}

/* `cell_advance` up to the recovery. */
INLINE Blended cell_blend(const Method *method, const Stage *stage, Cell start, Cell now, Conserved euler,
                          real first_order) {
    Conserved next = stage_blend(stage, start.U, euler);
    const mask still = cell_unchanged(now, next);
    const real margin =
        pick(below(first_order, REAL(1.0)), REAL(method->fallback ? FALLBACK_MARGIN : 0), REAL(0.0));
    /* The tracer's bounds need the forward-Euler state to hold mass. */
    const mask massive = positive(euler.of[MASS]),
               admissible = both(conserved_admissible(next, margin), massive);
    const mask open = unless(admissible, still);
    Blended blended = {{conserved_pick(still, now.U, next),
                        pick(still, now.p, pressure_foreseen(stage, start.p, now.p, next.of[ENERGY]))},
                       open,
                       open,
                       opposite(either(admissible, still))};
    if (method->safeguards && any_lane(blended.bad)) {
        const mask owing =
            both(both(blended.bad, massive), conserved_may_owe(next, now.p, at_most(REAL(1.0), first_order)));
        blended.cell.p = pick(owing, owing_pressure(now, next), blended.cell.p);
        blended.moved = either(blended.moved, owing);
        blended.bad = unless(blended.bad, owing);
    }
    return axis_is_curved(method, 0) && stage->index == STAGES - 1 ? cell_refill(method, blended) : blended;
}

typedef struct {
    Cell cell;
    mask bad; /* `cell` then holds nothing of use */
} Advanced;

/* From the step's start (not read in the first stage), the stage's input and its forward-Euler state. */
INLINE Advanced cell_advance(const Method *method, const Stage *stage, Cell start, Cell now, Conserved euler,
                             real first_order) {
    const Blended blended = cell_blend(method, stage, start, now, euler, first_order);
    const Pressure pressure = pressure_recover(method->gas, blended.cell.U, blended.cell.p, blended.open);
    const Advanced advanced = {{blended.cell.U, pressure.p}, either(blended.bad, pressure.open)};
    return advanced;
}

#endif
