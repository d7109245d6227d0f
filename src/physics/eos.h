/* The equations of state, one for each file in gases/. The enthalpy is all that a gas needs. The ideal one
 * and that of Taub and Mathews also have quicker forms of their heat, their sound speed and their recovery.
 */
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
    const Gas gas = {law, constant_make(gamma), constant_make(heat), constant_make(gamma * heat)};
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

/* c^2 = theta h' / (h (h' - 1)), in terms that stay near 1 in hot gas. */
INLINE Fraction enthalpy_sound(Enthalpy enthalpy, real theta) {
    const real h = enthalpy.excess + 1, unit = inverse_power(h);
    const Fraction c2 = {unit * theta * enthalpy.slope, unit * h * (enthalpy.slope - 1)};
    return c2;
}

INLINE real sound_speed_squared(Enthalpy enthalpy, real theta) {
    const Fraction c2 = enthalpy_sound(enthalpy, theta);
    return c2.over / c2.under;
}

/* rho (h - 1) comes in two parts, so that a caller can share the division between them. First what is to be
 * inverted, from rho, its square and p. */
INLINE real heat_divisor(Gas gas, real rho, real rho2, real p) {
    return gas.law == GAS_TAUB_MATHEWS ? rho + root(FUSED(SCALAR(2.25) * p, p, rho2)) : rho;
}

INLINE real gas_heat(Gas gas, real rho, real p, real per_divisor) {
    if (gas.law == GAS_IDEAL)
        return scalar_of(gas.slope) * p;
    if (gas.law == GAS_TAUB_MATHEWS)
        return p * FUSED(SCALAR(2.25) * p, per_divisor, SCALAR(2.5));
    return rho * gas_enthalpy(gas, p * per_divisor).excess;
}

#endif
