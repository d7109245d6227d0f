/* The bounds on a cell's speed, in single precision, where rounding comes closest to their room. */
#define SINGLE_PRECISION
#include "physics/shortcuts.h"
#include "support/check.h"
#include "support/random.h"

static Cell random_cell(Random *random, Gas gas) {
    scalar u[MOMENTA];
    for (int k = 0; k < MOMENTA; k++)
        u[k] = SCALAR(random_decades(random, 1e-3, 30) * (random_between(random, -1, 1) < 0 ? -1 : 1));
    const double rho = random_decades(random, 1e-4, 1e4);
    return cell_make(gas, SCALAR(rho), u, SCALAR(rho * random_decades(random, 1e-3, 1e4)));
}

/* With gamma = 2, sound in hot gas is nearly as fast as light. */
static void no_cell_is_surely_slower_than_itself(void **state) {
    (void)state;
    Random random = {24};
    for (int trial = 0; trial < 100000; trial++) {
        const Gas gas = gas_make(trial % GAS_COUNT, trial % 2 ? 2 : random_between(&random, 1.1, 2));
        const Cell cell = random_cell(&random, gas);
        const SpeedTerms terms = speed_terms(gas, cell);
        for (int axis = 0; axis < MOMENTA; axis++) {
            const scalar speed = cell_speed(gas, cell_turn(cell, axis)), limit = speed_with_room(speed);
            assert_true(speed > 0);
            assert_false(surely_slower(terms, terms.m[axis], limit));
            assert_false(surely_slower_along(terms, axis, limit));
        }
    }
}

static void the_bound_along_an_axis_is_tight(void **state) {
    (void)state;
    Random random = {25};
    const Gas gas = gas_make(GAS_IDEAL, 5.0 / 3);
    for (int trial = 0; trial < 10000; trial++) {
        const Cell cell = random_cell(&random, gas);
        assert_true(surely_slower_along(speed_terms(gas, cell), 0, SCALAR(1.001) * cell_speed(gas, cell)));
    }
}

static void no_real_gas_is_stiffer_than_the_bounds_allow(void **state) {
    (void)state;
    for (int law = 0; law < GAS_COUNT; law++)
        for (int tenths = -120; tenths <= 120 && law != GAS_IDEAL; tenths++) {
            const double slope = gas_enthalpy(gas_make(law, 2), SCALAR(pow(10, 0.1 * tenths))).slope;
            assert_true(slope > 1 && slope / (slope - 1) <= LARGEST_ADIABATIC_INDEX * (1 + 0x1p-22));
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(no_cell_is_surely_slower_than_itself),
                                       cmocka_unit_test(the_bound_along_an_axis_is_tight),
                                       cmocka_unit_test(no_real_gas_is_stiffer_than_the_bounds_allow)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
