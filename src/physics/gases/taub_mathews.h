/* The Taub-Mathews gas: h = 5 theta / 2 + sqrt(9 theta^2 / 4 + 1). */
#include "physics/enthalpy.h"

INLINE Enthalpy taub_mathews_enthalpy(Gas gas, real theta) {
    (void)gas;
    const real scaled = 2.25 * theta;
    const real radical = root(FUSED(scaled, theta, 1.0));
    const real inverse = 1.0 / radical;
    const Enthalpy enthalpy = {theta * (2.5 + scaled / (radical + 1.0)), FUSED(scaled, inverse, 2.5),
                               inverse};
    return enthalpy;
}
