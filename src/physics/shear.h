/* What keeps a relativistic shear layer under `sharp`.
 *
 * Gas that crosses such a layer turns its kinetic energy into heat, which can be thousands of times the
 * pressure. HLL's mixing would raise the pressure, and so ask for more HLL. And the heat of what crosses in
 * one stage would push the contact back harder than it came, so that gas crosses both ways. */
#ifndef RAPIDITY_PHYSICS_SHEAR_H
#define RAPIDITY_PHYSICS_SHEAR_H

#include "physics/face_states.h"

/* Any value from 10 to 1,000 does as well. */
#define SHEAR_HLL_PENALTY 10

/* The heat of mixing, for each unit of volume that crosses: r max(w0 / W1, w1 / W0), with w = D h and the
 * Lorentz factor 1 + r of one cell's sliding against the other's. It vanishes as dx^2 in smooth flow. */
INLINE real shear_heat(const SharpCell *low, const SharpCell *high) {
    real change[ACROSS];
    UNROLLED for (int k = 0; k < ACROSS; k++) {
        change[k] = high->q.b[k] - low->q.b[k];
    }
    const real db = ACROSS == 1 ? change[0] : root(across_dot(change, change)), dB = high->B - low->B;
    return SCALAR(0.5) * larger((db - dB) * (db + dB), REAL(0.0)) * larger(low->z, high->z) *
           (low->per_W * high->per_W);
}

/* The share of the contact's speed that is lost when the push of that heat is taken implicitly. `courant` is
 * dt / dx. */
INLINE real shear_braking(const SharpCell *low, const SharpCell *high, real heat, real courant) {
    const real push = 2 * courant * heat, impedances = low->z * low->sound + high->z * high->sound;
    return quotient(push, push + impedances);
}

#endif
