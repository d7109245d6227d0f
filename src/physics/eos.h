/* The equations of state, one for each file in gases/. */
#ifndef RAPIDITY_PHYSICS_EOS_H
#define RAPIDITY_PHYSICS_EOS_H

#include "gas_list.h"

#include <string.h>

#define GAS_CONSTANT(constant, function, name) constant,
enum { FOR_EACH_GAS(GAS_CONSTANT) GAS_COUNT };
#undef GAS_CONSTANT

static inline int gas_count(void) {
    return GAS_COUNT;
}

static inline const char *gas_name(int law) {
#define GAS_NAME(constant, function, name) name,
    static const char *const names[] = {FOR_EACH_GAS(GAS_NAME)};
#undef GAS_NAME
    return names[law];
}

/* -1 if there is no such gas. */
static inline int gas_find(const char *name) {
    for (int law = 0; law < GAS_COUNT; law++)
        if (strcmp(name, gas_name(law)) == 0)
            return law;
    return -1;
}

INLINE Gas gas_make(int law, double gamma) {
    const double heat = 1 / (gamma - 1);
    const Gas gas = {law, constant_make(gamma), constant_make(1 / gamma), constant_make(heat),
                     constant_make(gamma * heat)};
    return gas;
}

/* Tests for equality would become an indirect jump, through a table in a GPU's constant memory. */
INLINE Enthalpy gas_enthalpy(Gas gas, real theta) {
#define GAS_CALL(constant, function, name)                                                                   \
    if (gas.law <= (constant))                                                                               \
        return function(gas, theta);
    FOR_EACH_GAS(GAS_CALL)
#undef GAS_CALL
    return ideal_enthalpy(gas, theta);
}

/* c^2 = theta h' / (h (h' - 1)) */
INLINE real sound_speed_squared(Enthalpy enthalpy, real theta) {
    return theta * enthalpy.slope / ((enthalpy.excess + 1) * (enthalpy.slope - 1));
}

#endif
