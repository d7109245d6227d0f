/* The safeguard that keeps shock fronts flat, in 2D.
 *
 * The numerical structure of a fast shock that lies along the grid is unstable, and grows ripples about six
 * cells long. So a cell inside such a shock offers a share of the first-order flux to the two faces that lie
 * across the front, and a face takes the larger offer of its two cells. The faces that the shock crosses stay
 * as they are, so it stays as sharp. */
#ifndef RAPIDITY_PHYSICS_SHOCK_FRONT_H
#define RAPIDITY_PHYSICS_SHOCK_FRONT_H

#include "physics/fluxes.h"

/* The differences of pressure and of density across a cell, over their sums, at which the offer sets in; it
 * is whole at twice these. The density keeps it off the edges of cold gas, where the pressure alone jumps. */
#define FRONT_PRESSURE_JUMP SCALAR(0.3)
#define FRONT_DENSITY_JUMP SCALAR(0.05)
/* A shock also compresses D, by far more than this share of the two neighbours' sum. Asking for that too lets
 * a back end pass over all gentle pairs (shortcuts.h). */
#define FRONT_LEAST_COMPRESSION SCALAR(0.05)
/* The offer of a front that lies exactly along the grid. It vanishes for a diagonal one, which is stable. */
#define FRONT_LARGEST_OFFER SCALAR(0.5)

INLINE bool fronts_are_guarded(const Method *method) {
    return method->safeguards && method->dimensions == 2;
}

/* From the pressures of a cell's two neighbours along an axis. Where this is false for both axes, the offer
 * is 0. */
INLINE mask front_possible(real low, real high) {
    return below(FRONT_PRESSURE_JUMP * (low + high), magnitude(high - low));
}

/* From the cell's low and high neighbours along each axis, not turned. Positive for its x faces, negative for
 * its y faces. */
INLINE real front_offer(const Cell low[2], const Cell high[2]) {
    const real dx = total_energy(high[0].U) - total_energy(low[0].U),
               dy = total_energy(high[1].U) - total_energy(low[1].U);
    const real along_x = dx * dx, along_y = dy * dy;
    const mask normal_is_y = below(along_x, along_y);
    Cell cells[2];
    UNROLLED for (int side = 0; side < 2; side++) {
        const Cell x = (side ? high : low)[0], y = cell_turn((side ? high : low)[1], 1);
        cells[side].U = conserved_pick(normal_is_y, y.U, x.U);
        cells[side].p = pick(normal_is_y, y.p, x.p);
    }
    const real D[2] = {cells[0].U.of[MASS], cells[1].U.of[MASS]};
    const mask jumps = both(front_possible(cells[0].p, cells[1].p),
                            below(FRONT_LEAST_COMPRESSION * (D[0] + D[1]), magnitude(D[1] - D[0])));
    if (!any_lane(jumps))
        return REAL(0.0);
    const Primitive before = cell_primitive(cells[0]), after = cell_primitive(cells[1]);
    const real dp = after.p - before.p, drho = after.rho - before.rho,
               alignment = (along_y - along_x) / (along_y + along_x);
    const real strength =
        smaller(magnitude(dp) / (FRONT_PRESSURE_JUMP * (before.p + after.p)),
                pick(positive(dp), drho, -drho) / (FRONT_DENSITY_JUMP * (before.rho + after.rho))) -
        1;
    const mask shock = both(both(jumps, positive(strength)),
                            both(positive(magnitude(alignment)), below(after.vx, before.vx)));
    return pick(shock, FRONT_LARGEST_OFFER * alignment * magnitude(alignment) * smaller(strength, REAL(1.0)),
                REAL(0.0));
}

/* What a cell offers to its faces along `axis`, if that is positive. */
INLINE real front_share(int axis, real offer) {
    return axis ? -offer : offer;
}

/* The first-order flux that is offered has the speed of the face's own two cells. A far faster global speed
 * would outweigh the scheme's own dissipation, and since the offer depends on the front's direction, break a
 * slow oblique front into steps. */
INLINE Conserved flux_offered(Gas gas, const Stencil *stencil, scalar mu) {
    const real lambda =
        larger(cell_speed(gas, stencil_cell_at(stencil, 2)), cell_speed(gas, stencil_cell_at(stencil, 3)));
    Conserved flux;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        flux.of[c] = mu * line_first_order(&stencil->of[c], lambda);
    }
    return flux;
}

/* Where the gas is uniform along the stencil, the flux keeps its bits. */
INLINE Conserved flux_along_front(Conserved flux, Conserved first_order, real share) {
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        const real change = share * difference_beyond_rounding(first_order.of[c], flux.of[c]);
        flux.of[c] = pick(positive(magnitude(change)), flux.of[c] + change, flux.of[c]);
    }
    return flux;
}

#endif
