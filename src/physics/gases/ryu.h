/* The gas of Ryu, Chattopadhyay and Choi: h = 2 (6 theta^2 + 4 theta + 1) / (3 theta + 2). */
#include "physics/enthalpy.h"

INLINE Enthalpy ryu_enthalpy(Gas gas, real theta) {
    (void)gas;
    const real inverse = 1.0 / FUSED(3.0, theta, 2.0);
    const real square = inverse * inverse;
    const Enthalpy enthalpy = {theta * FUSED(-3.0, inverse, 4.0), FUSED(-6.0, square, 4.0),
                               FUSED(12.0, theta, 4.0) * square};
    return enthalpy;
}
