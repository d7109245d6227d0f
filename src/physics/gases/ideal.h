/* The ideal gas: h = 1 + gamma theta / (gamma - 1). */
#include "physics/enthalpy.h"

INLINE Enthalpy ideal_enthalpy(Gas gas, real theta) {
    const double slope = gas.gamma * gas.heat;
    const Enthalpy enthalpy = {slope * theta, REAL(slope), REAL(1.0)};
    return enthalpy;
}
