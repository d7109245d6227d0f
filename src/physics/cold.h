/* The safeguard for smooth cold flow.
 *
 * The left eigenvectors grow as 1 / theta, where theta = p / rho. In cold gas, WENO's unequal weights for the
 * waves then turn differences of velocity into errors of density, and ejecta or infall into noise. So
 * troubled faces take their eigenvectors at a temperature whose sound speed is above the velocity differences
 * that the whole stencil shows. The fluxes and wave speeds stay those of the true gas. */
#ifndef RAPIDITY_PHYSICS_COLD_H
#define RAPIDITY_PHYSICS_COLD_H

#include "physics/fluxes.h"

/* Times the squared difference of velocity between neighbours: sound then outruns that difference about
 * sevenfold. */
#define COLD_SOUND_MARGIN 30.0
/* From this temperature on the eigenvectors are well conditioned, and warming them would only blur shocks. */
#define WARMEST_EIGENVECTORS 0.1

/* The least squared difference of velocity between neighbours. It vanishes beside a shock that runs into
 * uniform gas. */
INLINE real stencil_least_shear(const Stencil *stencil) {
    real least = REAL(INFINITY), u = REAL(0.0), v = REAL(0.0);
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        const Cell cell = stencil_cell_at(stencil, k);
        const real per_z = cell_per_enthalpy(cell), next_u = cell.U.of[MOMENTUM_X] * per_z,
                   next_v = cell.U.of[MOMENTUM_Y] * per_z;
        if (k > 0)
            least = smaller(FUSED(next_u - u, next_u - u, (next_v - v) * (next_v - v)), least);
        u = next_u;
        v = next_v;
    }
    return least;
}

/* The pressure at which to take the eigenvectors of a troubled face with this mean state. */
INLINE real warmed_pressure(const Stencil *stencil, Primitive mean) {
    const real warmest = WARMEST_EIGENVECTORS * mean.rho;
    if (!any_lane(below(mean.p, warmest)))
        return mean.p;
    const real per_lorentz_squared = FUSED(-mean.vy, mean.vy, FUSED(-mean.vx, mean.vx, 1.0));
    return larger(
        smaller(COLD_SOUND_MARGIN * mean.rho * stencil_least_shear(stencil) / per_lorentz_squared, warmest),
        mean.p);
}

#endif
