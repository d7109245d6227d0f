/* The flux of a troubled face. */
#ifndef RAPIDITY_PHYSICS_TROUBLED_H
#define RAPIDITY_PHYSICS_TROUBLED_H

#include "physics/cold.h"
#include "physics/sharp.h"

/* `per_width` is `face_per_width`. */
INLINE Conserved flux_troubled(const Method *method, const Stencil *stencil, double mu, real per_width) {
    const Primitive mean = stencil_mean_state(stencil);
    const mask cold = method->safeguards ? face_is_cold(stencil, mean) : every_lane(false);
    const bool sharp = method->scheme == SCHEME_SHARP;
    Conserved flux = {{REAL(0.0)}};
    READ_AFRESH();
    if (!sharp && any_lane(opposite(cold)))
        flux = flux_characteristic(method, stencil, mean, mu);
    if (sharp)
        return flux_sharp(method->gas, stencil, cold, mu, per_width);
    if (any_lane(cold))
        flux = conserved_pick(cold, flux_sharp(method->gas, stencil, every_lane(true), mu, per_width), flux);
    return flux;
}

#endif
