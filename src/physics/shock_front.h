/* The safeguard that keeps shock fronts flat, in 2D and 3D.
 *
 * The numerical structure of a fast shock that lies along the grid is unstable, and grows ripples about six
 * cells long. So a cell inside such a shock offers a share of the first-order flux to the two faces that lie
 * across the front, and a face takes the largest offer of its two cells, in each plane that holds its axis.
 * The faces that the shock crosses stay as they are, so it stays as sharp. */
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
    return method->safeguards && method->dimensions > 1;
}

/* From the pressures of a cell's two neighbours along an axis. Where this is false, no front has that normal.
 */
INLINE mask front_possible(real low, real high) {
    return below(FRONT_PRESSURE_JUMP * (low + high), magnitude(high - low));
}

/* What a cell offers to its faces along one axis, for a front whose normal is another. `along` is the change
 * of E between its neighbours on the first axis; `low` and `high` are those on the second, turned. */
INLINE real front_offer(real along, Cell low, Cell high) {
    const real normal = total_energy(high.U) - total_energy(low.U), along2 = along * along,
               normal2 = normal * normal;
    const real D[2] = {low.U.of[MASS], high.U.of[MASS]};
    const mask jumps = both(both(below(along2, normal2), front_possible(low.p, high.p)),
                            below(FRONT_LEAST_COMPRESSION * (D[0] + D[1]), magnitude(D[1] - D[0])));
    if (!any_lane(jumps))
        return REAL(0.0);
    const Primitive before = cell_primitive(low), after = cell_primitive(high);
    const real dp = after.p - before.p, drho = after.rho - before.rho,
               alignment = (normal2 - along2) / (normal2 + along2);
    const real strength =
        smaller(magnitude(dp) / (FRONT_PRESSURE_JUMP * (before.p + after.p)),
                pick(positive(dp), drho, -drho) / (FRONT_DENSITY_JUMP * (before.rho + after.rho))) -
        1;
    const mask shock =
        both(both(jumps, positive(strength)), both(positive(alignment), below(after.v[0], before.v[0])));
    return pick(shock, FRONT_LARGEST_OFFER * alignment * alignment * smaller(strength, REAL(1.0)), REAL(0.0));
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
