/* The Taub-Mathews gas: h = 5 theta / 2 + sqrt(9 theta^2 / 4 + 1). */
#include "physics/enthalpy.h"

INLINE Enthalpy taub_mathews_enthalpy(Gas gas, real theta) {
    (void)gas;
    const real scaled = SCALAR(2.25) * theta;
    const real radical = root(FUSED(scaled, theta, 1));
    real per[] = {radical, radical + 1};
    invert_all(2, per);
    const Enthalpy enthalpy = {theta * FUSED(scaled, per[1], SCALAR(2.5)), FUSED(scaled, per[0], SCALAR(2.5)),
                               per[0]};
    return enthalpy;
}
