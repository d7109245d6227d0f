/* The flux of a troubled face. */
#ifndef RAPIDITY_PHYSICS_TROUBLED_H
#define RAPIDITY_PHYSICS_TROUBLED_H

#include "physics/sharp.h"

typedef struct {
    Conserved flux;
    mask cold; /* these lanes are left to `flux_sharp` */
} WarmFlux;

/* Under every scheme but `sharp`. */
INLINE WarmFlux flux_where_warm(const Method *method, const Stencil *stencil, scalar mu) {
    const Primitive mean = stencil_mean_state(stencil);
    WarmFlux warm = {{{REAL(0.0)}}, gas_may_be_cold(method, mean.rho, mean.p)};
    if (any_lane(warm.cold)) {
        const mask resolved = cold_flow_is_resolved(stencil_third_difference(stencil));
        READ_AFRESH();
        FourVelocity motion[STENCIL];
        UNROLLED for (int k = 0; k < STENCIL; k++) {
            motion[k] = cell_four_velocity(stencil_cell_at(stencil, k));
        }
        warm.cold = both(warm.cold, face_is_cold(motion, mean.rho, mean.p, resolved));
    }
    READ_AFRESH();
    if (any_lane(opposite(warm.cold)))
        warm.flux = flux_characteristic(method, stencil, mean, mu);
    return warm;
}

/* `per_width` is `face_per_width`. */
INLINE Conserved flux_troubled(const Method *method, const Stencil *stencil, scalar mu, real per_width) {
    WarmFlux warm = {{{REAL(0.0)}}, every_lane(true)};
    if (method->scheme != SCHEME_SHARP)
        warm = flux_where_warm(method, stencil, mu);
    if (!any_lane(warm.cold))
        return warm.flux;
    READ_AFRESH();
    return conserved_pick(warm.cold, flux_sharp(method, stencil, mu, per_width), warm.flux);
}

#endif
