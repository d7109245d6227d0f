/* The Taub-Mathews gas: h = 5 theta / 2 + sqrt(9 theta^2 / 4 + 1). */
#include "physics/enthalpy.h"

INLINE Enthalpy taub_mathews_enthalpy(Gas gas, real theta) {
    (void)gas;
    const real scaled = SCALAR(2.25) * theta;
    const real radical = root(FUSED(scaled, theta, 1));
    const real inverse = 1 / radical;
    const Enthalpy enthalpy = {theta * (SCALAR(2.5) + scaled / (radical + 1)),
                               FUSED(scaled, inverse, SCALAR(2.5)), inverse};
    return enthalpy;
}
