#include "states.h"

/* Rounding tau leaves p uncertain by about 1e-16 tau, and by more as the speed of sound nears that of light.
 */
static void round_trips_from_any_guess(void **state) {
    (void)state;
    Random random = {4};
    for (int trial = 0; trial < 300000; trial++) {
        const Gas gas = gas_make(trial % GAS_COUNT, random_between(&random, 1.1, 1.9));
        const Cell cell = random_cell(&random, gas, 1e-7, 1e6, 1e3);
        const double guess =
            cell.p * (trial % 2 ? random_decades(&random, 1e-12, 1e12) : random_between(&random, 0.9, 1.1));
        const Pressure found = pressure_recover(gas, cell.U, guess, true);
        assert_false(found.open);
        assert_near(found.p, cell.p, 4e-14 * cell.U.of[ENERGY]);
    }
}

static void converges_at_the_edge_of_the_admissible_states(void **state) {
    (void)state;
    Random random = {5};
    int admissible = 0;
    for (int trial = 0; trial < 300000; trial++) {
        const Gas gas = gas_make(trial % GAS_COUNT, trial % 2 ? 2 : random_between(&random, 1.01, 2));
        const double D = random_decades(&random, 1e-12, 1), m = random_decades(&random, 1e-12, 1);
        const Conserved U = {{D, m * m / (hypot(D, m) + D) * (1 + random_decades(&random, 1e-16, 1e3)), m}};
        if (!conserved_admissible(U, 0))
            continue;
        admissible++;
        const Pressure found = pressure_recover(gas, U, random_decades(&random, 1e-30, 1e10), true);
        assert_false(found.open);
        assert_true(found.p > 0 && found.p <= 1.001 * U.of[ENERGY]);
    }
    assert_true(admissible > 290000);
}

static void nan_and_infinity_are_not_admissible(void **state) {
    (void)state;
    const double bad[] = {NAN, INFINITY, -INFINITY};
    for (int n = 0; n < 3 * COMPONENTS; n++) {
        Conserved U = {{1, 3, 0.1, 0.1, 0.1}};
        assert_true(conserved_admissible(U, 0));
        U.of[n % COMPONENTS] = bad[n / COMPONENTS];
        assert_false(conserved_admissible(U, 0));
    }
}

static void real_gases_tend_to_ideal_ones(void **state) {
    (void)state;
    const char *const names[] = {"taub-mathews", "ryu"};
    for (int n = 0; n < 4; n++) {
        const double theta = n % 2 ? 1e9 : 1e-9, gamma = n % 2 ? 4.0 / 3 : 5.0 / 3;
        const Enthalpy enthalpy = gas_enthalpy(gas_make(gas_find(names[n / 2]), 1.5), theta);
        assert_close(enthalpy.excess, gamma / (gamma - 1) * theta, 1e-8);
        assert_close(sound_speed_squared(enthalpy, theta), n % 2 ? gamma - 1 : gamma * theta, 1e-8);
    }
    assert_close(gas_enthalpy(gas_make(gas_find("taub-mathews"), 1.5), 2).excess + 1, 5 + sqrt(10), 1e-15);
    assert_close(gas_enthalpy(gas_make(gas_find("ryu"), 1.5), 2).excess + 1, 66.0 / 8, 1e-15);
}

static void every_gas_states_its_own_derivative(void **state) {
    (void)state;
    Random random = {6};
    for (int trial = 0; trial < 600; trial++) {
        const Gas gas = random_gas(&random, trial);
        const double theta = random_decades(&random, 1e-4, 1e3), step = 1e-5 * theta;
        const Enthalpy at = gas_enthalpy(gas, theta);
        const double increment =
            gas_enthalpy(gas, theta + step).excess - gas_enthalpy(gas, theta - step).excess;
        assert_close(at.slope, increment / (2 * step), 1e-8);
        assert_close(at.intercept + theta * at.slope, at.excess + 1, 1e-14);
    }
}

static void the_quick_forms_of_a_gas_follow_from_its_enthalpy(void **state) {
    (void)state;
    Random random = {7};
    for (int trial = 0; trial < 30000; trial++) {
        const Gas gas = random_gas(&random, trial);
        const Cell cell = random_cell(&random, gas, 1e-9, 1e6, 10);
        const double rho = cell_primitive(cell).rho, theta = cell.p / rho;
        const Enthalpy enthalpy = gas_enthalpy(gas, theta);
        assert_close(cell_sound_speed_squared(gas, cell), sound_speed_squared(enthalpy, theta), 1e-11);
        assert_close(gas_heat(gas, rho, cell.p, 1 / heat_divisor(gas, rho, rho * rho, cell.p)),
                     rho * enthalpy.excess, 1e-14);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(round_trips_from_any_guess),
                                       cmocka_unit_test(converges_at_the_edge_of_the_admissible_states),
                                       cmocka_unit_test(nan_and_infinity_are_not_admissible),
                                       cmocka_unit_test(real_gases_tend_to_ideal_ones),
                                       cmocka_unit_test(every_gas_states_its_own_derivative),
                                       cmocka_unit_test(the_quick_forms_of_a_gas_follow_from_its_enthalpy)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
