/* Formulas in single precision, whose range a product of densities could leave. */
#define SINGLE_PRECISION
#include "physics/face_states.h"
#include "physics/update.h"
#include "support/check.h"
#include "support/random.h"

/* Guesses just inside and outside the distance from which one step counts as enough are the hardest. */
static void the_recovery_round_trips(void **state) {
    (void)state;
    Random random = {8};
    for (int trial = 0; trial < 300000; trial++) {
        const Gas gas = gas_make(trial % GAS_COUNT, random_between(&random, 1.1, 1.7));
        const double rho = random_decades(&random, 1e-6, 1e6), speed = random_decades(&random, 1e-3, 30);
        const scalar u[MOMENTA] = {SCALAR(0.6 * speed), SCALAR(-0.8 * speed)};
        const double theta = random_decades(&random, 1e-5 * speed * speed, 1e2);
        const Cell cell = cell_make(gas, SCALAR(rho), u, SCALAR(rho * theta));
        const double factor = 1 + random_decades(&random, 1e-6, 1e12);
        const scalar last = SCALAR(trial % 2 ? cell.p * factor : cell.p / factor);
        const Stage first = {.weight = 1};
        const Pressure found =
            pressure_recover(gas, cell.U, pressure_foreseen(&first, 0, last, cell.U.of[ENERGY]), true);
        assert_false(found.open);
        assert_near(found.p, cell.p, 2e-6 * cell.U.of[ENERGY]);
    }
}

static void the_sound_speed_of_thin_cold_gas_does_not_underflow(void **state) {
    (void)state;
    for (int law = 0; law < GAS_COUNT; law++)
        for (int decade = -18; decade <= -6; decade++) {
            const Gas gas = gas_make(law, 5.0 / 3);
            const double rho = 1e-18, theta = pow(10, decade);
            const Cell cell = cell_make(gas, SCALAR(rho), (scalar[MOMENTA]){0}, SCALAR(rho * theta));
            assert_close(sharp_cell(gas, cell).sound, sqrt(5.0 / 3 * theta), 1e-5);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_recovery_round_trips),
                                       cmocka_unit_test(the_sound_speed_of_thin_cold_gas_does_not_underflow)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
