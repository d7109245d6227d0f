/* The gas of Ryu, Chattopadhyay and Choi: h = 2 (6 theta^2 + 4 theta + 1) / (3 theta + 2). */
#include "physics/enthalpy.h"

INLINE Enthalpy ryu_enthalpy(Gas gas, real theta) {
    (void)gas;
    const real inverse = 1 / FUSED(3, theta, 2);
    const real square = inverse * inverse;
    const Enthalpy enthalpy = {theta * FUSED(-3, inverse, 4), FUSED(-6, square, 4),
                               FUSED(12, theta, 4) * square};
    return enthalpy;
}
