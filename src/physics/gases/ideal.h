/* The ideal gas: h = 1 + gamma theta / (gamma - 1). */
#include "physics/enthalpy.h"

INLINE Enthalpy ideal_enthalpy(Gas gas, real theta) {
    const scalar slope = scalar_of(gas.slope);
    const Enthalpy enthalpy = {slope * theta, REAL(slope), REAL(1.0)};
    return enthalpy;
}
