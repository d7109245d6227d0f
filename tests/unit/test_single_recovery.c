/* Primitive recovery in single precision, whose range the polynomials of a step could leave. */
#define SINGLE_PRECISION
#include "physics/recovery.h"
#include "support/check.h"
#include "support/random.h"

/* Guesses just inside and outside the distance from which one step counts as enough are the hardest. */
static void round_trips_over_the_range_of_a_run(void **state) {
    (void)state;
    Random random = {8};
    for (int trial = 0; trial < 300000; trial++) {
        const Gas gas = gas_make(trial % GAS_COUNT, random_between(&random, 1.1, 1.7));
        const double rho = random_decades(&random, 1e-6, 1e6), speed = random_decades(&random, 1e-3, 30);
        const scalar u[MOMENTA] = {SCALAR(0.6 * speed), SCALAR(-0.8 * speed)};
        const double theta = random_decades(&random, 1e-5 * speed * speed, 1e2);
        const Cell cell = cell_make(gas, SCALAR(rho), u, SCALAR(rho * theta));
        const double factor = 1 + random_decades(&random, 1e-6, 1e6);
        const Pressure found =
            pressure_recover(gas, cell.U, SCALAR(trial % 2 ? cell.p * factor : cell.p / factor), true);
        assert_false(found.open);
        assert_near(found.p, cell.p, 2e-6 * cell.U.of[ENERGY]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(round_trips_over_the_range_of_a_run)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
