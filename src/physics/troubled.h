/* The flux of a troubled face. */
#ifndef RAPIDITY_PHYSICS_TROUBLED_H
#define RAPIDITY_PHYSICS_TROUBLED_H

#include "physics/cold.h"
#include "physics/sharp.h"

/* Where the gas is so cold that the eigenvectors would be warmed, `sharp` keeps the linear flux: its own
 * would be noisier still. */
INLINE Conserved flux_troubled(const Method *method, const Stencil *stencil, double mu) {
    Primitive mean = stencil_mean_state(stencil);
    const real p = method->safeguards ? warmed_pressure(stencil, mean) : mean.p;
    READ_AFRESH();
    if (method->scheme == SCHEME_SHARP)
        return flux_sharp(method->gas, stencil, below(mean.p, p), mu);
    mean.p = p;
    return flux_characteristic(method, stencil, mean, mu);
}

#endif
