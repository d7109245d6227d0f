/* The graded fallback. Each cell has a share of the first-order flux, which is 0 when a stage begins, and a
 * face takes the larger share of its two cells. The stage is done in passes. A cell whose result is bad
 * raises its share; all shares change together between passes, until none does. A cell that is bad with a
 * share of 1 fails the step.
 *
 * Cold gas often lacks only a trace of heat. To answer that with the whole first-order flux would kick it
 * into noise. */
#ifndef RAPIDITY_PHYSICS_FALLBACK_H
#define RAPIDITY_PHYSICS_FALLBACK_H

#include "physics/update.h"

/* Later passes raise a share to 1 at once, which bounds their number. */
enum { GRADED_PASSES = 3 };
/* A share is this much more than what would just do, since neighbours raise theirs too. */
#define FALLBACK_SAFETY 2
/* And at least this many times the one that has just failed. */
#define FALLBACK_GROWTH 4

/* E - sqrt(D^2 + m^2): the energy beyond that of gas with no pressure. */
INLINE real thermal_energy(Conserved U) {
    const real D = U.of[MASS], m2 = momentum_squared(U);
    return U.of[ENERGY] - m2 / (D + root(FUSED(D, D, m2)));
}

/* The next share of a cell that is bad with `share` in pass `pass`, counted from 0. U is the stage's result,
 * and `lowest` that with the first-order flux on all the cell's faces. Only a lack of heat in cold gas is
 * graded. */
INLINE real fallback_share(Conserved U, Conserved lowest, real share, int pass) {
    const real one = REAL(1.0);
    if (pass >= GRADED_PASSES)
        return one;
    const real heat = thermal_energy(U), offered = thermal_energy(lowest),
               lack = FUSED(2 * FALLBACK_MARGIN, U.of[ENERGY], -heat);
    const mask cold = below(offered * total_energy(lowest), lowest.of[MASS] * lowest.of[MASS]);
    const mask graded = both(both(positive(U.of[MASS]), positive(lack)), both(below(heat, offered), cold));
    return pick(graded,
                smaller(larger(FALLBACK_GROWTH * share, FALLBACK_SAFETY * lack / (offered - heat)), one),
                one);
}

/* The same from the first-order fluxes of the cell's faces, and what `cell_euler` and `cell_blend` take. */
INLINE real cell_fallback_share(const Method *method, const Stage *stage, Conserved start, Cell now,
                                Site site, const CellFluxes *first_order, Conserved U, real share, int pass) {
    site.trial = true;
    return fallback_share(
        U, stage_blend(stage, start, cell_euler(method, stage, now, site, first_order, REAL(1.0))), share,
        pass);
}

#endif
