/* The scheme `sharp`: a flux for troubled faces that keeps contacts. Each of the face's two cells gives a
 * state on the face, and an HLLC flux joins the two. That is of second order on nonlinear flow, so where the
 * flow is resolved the face returns to the linear flux. Cold faces take the same path under every scheme. */
#ifndef RAPIDITY_PHYSICS_SHARP_H
#define RAPIDITY_PHYSICS_SHARP_H

#include "physics/shear.h"

/* Times the stencil's relative range of pressure: from a tenth on, the flux is HLL's, since HLLC leaves
 * odd-even stripes behind shocks. */
#define SHARP_SHOCK_SENSITIVITY 10

/* Of the stencil's pressures. */
typedef struct {
    real jump; /* the largest over the least, less 1 */
    real keep; /* see SharpSwitches */
} Compression;

INLINE Compression stencil_compression(const Stencil *stencil, const SharpCell cells[STENCIL], real sound) {
    real p[STENCIL];
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        p[k] = load(stencil->p[k]);
    }
    const real inner = larger(larger(p[1], p[2]), larger(p[3], p[4]));
    const real least = smaller(smaller(smaller(p[0], p[1]), smaller(p[2], p[3])), smaller(p[4], p[5]));
    const real per_sound = 1 / sound, per_inner = 1 / inner;
    /* A shock is slow if a sound wave's speed changes sign across it. */
    const real mach_in = cells[1].u * per_sound, mach_out = cells[4].u * per_sound;
    const real from_left = smaller(2 * smaller(mach_in - 1, 1 - mach_out), FUSED(-p[1], per_inner, 1));
    const real from_right = smaller(2 * smaller(mach_in + 1, -1 - mach_out), FUSED(-p[4], per_inner, 1));
    const Compression compression = {larger(larger(p[0], p[5]), inner) / least - 1,
                                     1 - larger(larger(from_left, from_right), REAL(0.0))};
    return compression;
}

/* `resolved` is the share of the linear flux. `per_width` is the mean spacing over the distance of the face's
 * two cells. */
INLINE Conserved flux_sharp(Gas gas, const Stencil *stencil, mask cold, real resolved, scalar mu,
                            real per_width) {
    const real one = REAL(1.0), zero = REAL(0.0);
    if (!any_lane(below(resolved, one)))
        return flux_linear(stencil, mu);
    READ_AFRESH();
    SharpCell cells[STENCIL];
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        cells[k] = sharp_cell(gas, stencil_cell_at(stencil, k));
    }
    const real sound = larger(cells[2].sound, cells[3].sound);
    const Compression compression = stencil_compression(stencil, cells, sound);
    const SharpSwitches switches = {cold, larger(1 - compression.jump, zero), compression.keep};
    const FaceState left = sharp_reconstruct(gas, cells, 0, switches),
                    right = sharp_reconstruct(gas, cells, 1, switches);
    const real heat = shear_heat(&cells[2], &cells[3]), shock = SHARP_SHOCK_SENSITIVITY * compression.jump,
               p = smaller(load(stencil->p[2]), load(stencil->p[3]));
    const real hll_share = smaller(shock * shock, one) * (p / FUSED(SHEAR_HLL_PENALTY, heat, p));
    Conserved flux = flux_hllc(&left, &right, sound, pick(cold, one, hll_share),
                               shear_braking(&cells[2], &cells[3], heat, 2 * mu * per_width));
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        flux.of[c] = 2 * mu * flux.of[c];
    }
    if (!any_lane(positive(resolved)))
        return flux;
    READ_AFRESH();
    return flux_blended(flux, flux_linear(stencil, mu), resolved);
}

#endif
