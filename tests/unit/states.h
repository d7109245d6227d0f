/* Random gases and cells for the tests of the physics. */
#ifndef RAPIDITY_TESTS_UNIT_STATES_H
#define RAPIDITY_TESTS_UNIT_STATES_H

#include "physics/recovery.h"
#include "support/check.h"
#include "support/random.h"

static inline Gas random_gas(Random *random, int trial) {
    return gas_make(trial % GAS_COUNT, random_between(random, 1.1, 2));
}

/* p / rho between `cold` and `hot`, and a four-velocity of up to `fast`. */
static inline Cell random_cell(Random *random, Gas gas, double cold, double hot, double fast) {
    const double rho = random_decades(random, 1e-8, 1e8), p = rho * random_decades(random, cold, hot);
    const double speed = random_decades(random, 1e-3, fast), angle = random_between(random, 0, 2 * M_PI);
    const double height = random_between(random, -1, 1), across = speed * sqrt(1 - height * height);
    return cell_make(gas, rho, (double[]){across * cos(angle), across * sin(angle), speed * height}, p);
}

#endif
