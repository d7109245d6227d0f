#include "physics/eigen.h"
#include "states.h"

static Conserved unit(int c) {
    Conserved vector = {{0}};
    vector.of[c] = 1;
    return vector;
}

/* As the method states them. */
static void wave_speeds(Gas gas, Primitive at, double speeds[COMPONENTS]) {
    const double theta = at.p / at.rho, c2 = sound_speed_squared(gas_enthalpy(gas, theta), theta);
    const double u = at.v[0], v = hypot(at.v[1], at.v[2]), q2 = u * u + v * v;
    const double spread = sqrt(c2 * (1 - q2) * (1 - u * u - v * v * c2));
    speeds[WAVE_LEFT] = (u * (1 - c2) - spread) / (1 - q2 * c2);
    speeds[WAVE_RIGHT] = (u * (1 - c2) + spread) / (1 - q2 * c2);
    speeds[WAVE_ENTROPY] = speeds[WAVE_SHEAR] = speeds[WAVE_SHEAR + 1] = u;
}

static void left_times_right_is_the_identity(void **state) {
    (void)state;
    Random random = {1};
    for (int trial = 0; trial < 3000; trial++) {
        const Gas gas = random_gas(&random, trial);
        const Eigen eigen = eigen_make(gas, cell_primitive(random_cell(&random, gas, 1e-3, 1e2, 5)));
        for (int column = 0; column < COMPONENTS; column++) {
            const Conserved product = eigen_project(&eigen, eigen_combine(&eigen, unit(column)));
            for (int row = 0; row < COMPONENTS; row++)
                assert_near(product.of[row], row == column, 1e-8);
        }
    }
}

static Conserved flux_beside(Gas gas, Cell cell, Conserved direction, double distance) {
    for (int c = 0; c < COMPONENTS; c++)
        cell.U.of[c] += distance * direction.of[c];
    const Pressure pressure = pressure_recover(gas, cell.U, cell.p, true);
    assert_false(pressure.open);
    cell.p = pressure.p;
    return cell_flux(cell, cell_per_enthalpy(cell));
}

static void columns_are_eigenvectors_of_a_numerical_jacobian(void **state) {
    (void)state;
    Random random = {2};
    for (int trial = 0; trial < 3000; trial++) {
        const Gas gas = random_gas(&random, trial);
        const Cell cell = random_cell(&random, gas, 1e-2, 1e2, 3);
        const Eigen eigen = eigen_make(gas, cell_primitive(cell));
        double speeds[COMPONENTS];
        wave_speeds(gas, cell_primitive(cell), speeds);
        for (int wave = 0; wave < COMPONENTS; wave++) {
            const Conserved column = eigen_combine(&eigen, unit(wave));
            double size = 0;
            for (int c = 0; c < COMPONENTS; c++)
                size = fmax(size, fabs(column.of[c]));
            const double step = 1e-6 * cell.U.of[MASS] / size;
            const Conserved ahead = flux_beside(gas, cell, column, step),
                            behind = flux_beside(gas, cell, column, -step);
            for (int c = 0; c < COMPONENTS; c++)
                assert_near((ahead.of[c] - behind.of[c]) / (2 * step), speeds[wave] * column.of[c],
                            1e-4 * size);
        }
    }
}

static void a_cells_speed_is_its_fastest_eigenvalue(void **state) {
    (void)state;
    Random random = {3};
    for (int trial = 0; trial < 3000; trial++) {
        const Gas gas = random_gas(&random, trial);
        const Cell cell = random_cell(&random, gas, 1e-6, 1e3, 30);
        double speeds[COMPONENTS];
        wave_speeds(gas, cell_primitive(cell), speeds);
        assert_close(cell_speed(gas, cell), fmax(-speeds[WAVE_LEFT], speeds[WAVE_RIGHT]), 1e-7);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(left_times_right_is_the_identity),
                                       cmocka_unit_test(columns_are_eigenvectors_of_a_numerical_jacobian),
                                       cmocka_unit_test(a_cells_speed_is_its_fastest_eigenvalue)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
