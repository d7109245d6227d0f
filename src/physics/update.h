/* One cell through one Runge-Kutta stage. */
#ifndef RAPIDITY_PHYSICS_UPDATE_H
#define RAPIDITY_PHYSICS_UPDATE_H

#include "physics/cold.h"
#include "physics/geometry.h"
#include "physics/recovery.h"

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

/* The turned fluxes of a cell's faces along each axis. In 1D those of y are not read. */
typedef struct {
    Conserved low[2], high[2];
} CellFluxes;

/* U less its turned losses. */
INLINE Conserved conserved_less(const Method *method, Conserved U, Conserved loss_x, Conserved loss_y) {
    loss_y = conserved_turn(loss_y, 1);
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        U.of[c] = U.of[c] - (method->dimensions == 2 ? loss_x.of[c] + loss_y.of[c] : loss_x.of[c]);
    }
    return U;
}

/* Where a cell lies: its column and row in the block, and its two momenta in the stage's input, whose rows
 * are `pitch` apart. */
typedef struct {
    int64_t i, j, pitch;
    const scalar *momentum[2];
} Site;

/* The forward-Euler state. `first_order` is the share of the first-order flux that the fallback has asked for
 * this cell. */
INLINE Conserved cell_euler(const Method *method, const Stage *stage, Cell cell, Site site,
                            const CellFluxes *fluxes, real first_order) {
    if (method->uniform)
        return conserved_less(method, cell.U, flux_difference(fluxes->low[0], fluxes->high[0]),
                              flux_difference(fluxes->low[1], fluxes->high[1]));
    const CellShape shape[2] = {cell_shape(method, 0, site.i, site.j), cell_shape(method, 1, site.i, site.j)};
    const Conserved loss[2] = {
        shaped_loss(method, 0, shape[0], stage->mu[0], cell.p, fluxes->low[0], fluxes->high[0]),
        shaped_loss(method, 1, shape[1], stage->mu[1], cell.p, fluxes->low[1], fluxes->high[1])};
    Conserved euler = conserved_less(method, cell.U, loss[0], loss[1]);
    if (method->curved[1])
        euler = momentum_turned(euler, cell, stage->dt * metric_at(method, 0, METRIC_PER_RADIUS, site.i),
                                first_order);
    UNROLLED for (int axis = 0; axis < 2; axis++) {
        const mask low = equal(shape[axis].low, REAL(0.0)),
                   beside = either(low, equal(shape[axis].high, REAL(0.0)));
        if (!any_lane(beside))
            continue;
        const real next = load(site.momentum[axis] + (any_lane(low) ? 1 : -1) * (axis ? site.pitch : 1));
        const real rough = larger(axis_roughness(cell.U.of[MOMENTUM_X + axis], next), first_order);
        const real defect = axis_loss_defect(
            axis == 0 && method->spherical, shape[axis], loss[axis].of[MOMENTUM_X],
            difference_beyond_rounding(fluxes->low[axis].of[MOMENTUM_X], 2 * stage->mu[axis] * cell.p));
        /* A face of no area carries no dissipation, so nothing would stop gas that falls on the axis. Its
         * cell loses the share of its momentum that a wall's Lax-Friedrichs flux would take. */
        const real damping = rough * 2 * stage->mu[axis] * shape[axis].per_width *
                             cell_speed(method->gas, cell_turn(cell, axis));
        const real m = FUSED(rough - 1, defect, euler.of[MOMENTUM_X + axis]);
        euler.of[MOMENTUM_X + axis] = pick(beside, FUSED(-damping, m, m), euler.of[MOMENTUM_X + axis]);
    }
    return euler;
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
    const real push =
        magnitude(next.of[MOMENTUM_X] - U[MOMENTUM_X]) + magnitude(next.of[MOMENTUM_Y] - U[MOMENTUM_Y]);
    const mask mass = at_most(magnitude(next.of[MASS] - U[MASS]), NEGLIGIBLE_CHANGE * U[MASS]);
    if (!any_lane(mass))
        return mass;
    return both(
        both(mass, at_most(magnitude(next.of[ENERGY] - U[ENERGY]), NEGLIGIBLE_CHANGE * U[ENERGY])),
        at_most(push, NEGLIGIBLE_CHANGE * (magnitude(U[MOMENTUM_X]) + magnitude(U[MOMENTUM_Y]) + now.p)));
}

typedef struct {
    Cell cell;  /* its pressure is the last one, or that of a cell that owes heat */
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
    const scalar refilled[COMPONENTS] = {D, 0, 0, D * SCALAR(REFILL_HEAT)};
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        blended.cell.U.of[c] = pick(empty, REAL(refilled[c]), blended.cell.U.of[c]);
    }
    blended.moved = either(blended.moved, empty);
    blended.open = either(blended.open, empty);
    blended.bad = unless(blended.bad, empty);
    return blended;
}

/* `cell_advance` up to the recovery. */
INLINE Blended cell_blend(const Method *method, const Stage *stage, Conserved start, Cell now,
                          Conserved euler, real first_order) {
    Conserved next = stage_blend(stage, start, euler);
    const mask still = cell_unchanged(now, next);
    const real margin =
        pick(below(first_order, REAL(1.0)), REAL(method->fallback ? FALLBACK_MARGIN : 0), REAL(0.0));
    /* The tracer's bounds need the forward-Euler state to hold mass. */
    const mask massive = positive(euler.of[MASS]),
               admissible = both(conserved_admissible(next, margin), massive);
    Blended blended = {{conserved_pick(still, now.U, next), now.p},
                       unless(admissible, still),
                       unless(admissible, still),
                       opposite(either(admissible, still))};
    if (method->safeguards && any_lane(blended.bad)) {
        const mask owing =
            both(both(blended.bad, massive), conserved_may_owe(next, now.p, at_most(REAL(1.0), first_order)));
        blended.cell.p = pick(owing, owing_pressure(now, next), now.p);
        blended.moved = either(blended.moved, owing);
        blended.bad = unless(blended.bad, owing);
    }
    return method->curved[0] && stage->index == STAGES - 1 ? cell_refill(method, blended) : blended;
}

typedef struct {
    Cell cell;
    mask bad; /* `cell` then holds nothing of use */
} Advanced;

/* From the step's start (not read in the first stage), the stage's input and its forward-Euler state. */
INLINE Advanced cell_advance(const Method *method, const Stage *stage, Conserved start, Cell now,
                             Conserved euler, real first_order) {
    const Blended blended = cell_blend(method, stage, start, now, euler, first_order);
    const Pressure pressure = pressure_recover(method->gas, blended.cell.U, blended.cell.p, blended.open);
    const Advanced advanced = {{blended.cell.U, pressure.p}, either(blended.bad, pressure.open)};
    return advanced;
}

#endif
