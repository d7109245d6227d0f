#include "states.h"

#include <rapidity/analysis.h>

#include <stdio.h>

static rap_riemann *solve(Gas gas, rap_state left, rap_state right) {
    rap_settings settings = rap_settings_default();
    (void)snprintf(settings.gas.eos, sizeof settings.gas.eos, "%s", gas_name(gas.law));
    settings.gas.gamma = gas.gamma.in_double;
    rap_riemann *riemann = NULL;
    rap_error error;
    assert_ok(rap_riemann_create(&settings, left, right, &riemann, &error), &error);
    return riemann;
}

static rap_state state_of(const double values[4]) {
    return (rap_state){.rho = values[0], .vx = values[1], .vy = values[2], .p = values[3]};
}

static void known_star_states(void **state) {
    (void)state;
    const struct {
        double left[4], right[4], p, vx;
    } tubes[] = {
        {{1, -0.6, 0, 10}, {10, 0.5, 0, 20}, 3.548061256, -0.195113692},
        {{1, 0, 0, 1000}, {1, 0, 0, 0.01}, 18.59707868, 0.9604096112},
        {{10, 0, 0, 40.0 / 3}, {1, 0, 0, 2e-6 / 3}, 1.447944107, 0.7140208333},
        {{1, 0.9, 0, 1}, {1, 0, 0, 10}, 16.10586044, 0.2254953524},
        {{1, 0, 0, 1e4}, {1, 0, 0, 1e-8}, 59.16484615, NAN},
        {{1, 0, 0, 1000}, {1, 0, 0.99, 0.01}, 126.5696267, 0.7667058546},
        {{1, 0, 0.9, 1000}, {1, 0, 0.9, 0.01}, 0.9037334557, NAN},
        {{1, -0.99, 0, 1}, {1, 0.99, 0, 1}, 1.032124187e-5, 0},
    };
    for (size_t n = 0; n < sizeof tubes / sizeof *tubes; n++) {
        rap_riemann *riemann =
            solve(gas_make(GAS_IDEAL, 5.0 / 3), state_of(tubes[n].left), state_of(tubes[n].right));
        assert_close(rap_riemann_star_state(riemann).p, tubes[n].p, 1e-8);
        if (!isnan(tubes[n].vx))
            assert_near(rap_riemann_star_state(riemann).vx, tubes[n].vx, 1e-9);
        rap_riemann_destroy(riemann);
    }
}

static Cell cell_of(Gas gas, rap_state state) {
    const double lorentz = 1 / sqrt(1 - state.vx * state.vx - state.vy * state.vy);
    return cell_make(gas, state.rho, (double[]){lorentz * state.vx, lorentz * state.vy, 0}, state.p);
}

static rap_state random_state(Random *random, double least_vx, double most_vx) {
    return (rap_state){.rho = random_decades(random, 0.3, 3),
                       .vx = random_between(random, least_vx, most_vx),
                       .vy = random_between(random, -0.5, 0.5),
                       .p = random_decades(random, 0.03, 3)};
}

/* Across the right shock of two colliding streams, [F] = s [U], and the sampled shock moves at s. */
static void shocks_meet_the_jump_conditions(void **state) {
    (void)state;
    Random random = {8};
    for (int trial = 0; trial < 90; trial++) {
        const Gas gas = random_gas(&random, trial);
        const rap_state left = random_state(&random, 0.7, 0.8), right = random_state(&random, -0.8, -0.7);
        rap_riemann *riemann = solve(gas, left, right);
        const rap_riemann_star star = rap_riemann_star_state(riemann);
        assert_true(star.p > right.p);
        const Cell ahead = cell_of(gas, right),
                   behind = cell_of(gas, rap_riemann_sample(riemann, star.vx + 1e-9));
        const Conserved in = cell_flux(ahead, cell_per_enthalpy(ahead)),
                        out = cell_flux(behind, cell_per_enthalpy(behind));
        const double speed = (out.of[MASS] - in.of[MASS]) / (behind.U.of[MASS] - ahead.U.of[MASS]);
        for (int c = MOMENTUM_X; c < COMPONENTS; c++)
            assert_near(out.of[c] - in.of[c], speed * (behind.U.of[c] - ahead.U.of[c]),
                        1e-9 * behind.U.of[ENERGY]);
        assert_close(rap_riemann_sample(riemann, speed - 1e-7).p, star.p, 1e-12);
        assert_close(rap_riemann_sample(riemann, speed + 1e-7).p, right.p, 1e-12);
        rap_riemann_destroy(riemann);
    }
}

/* At t = 1, the solution on -1 < x < 1 holds what it started with and what has flowed in. */
static void fans_and_shocks_conserve(void **state) {
    (void)state;
    enum { RAYS = 4000 };
    Random random = {9};
    for (int trial = 0; trial < 9; trial++) {
        const Gas gas = random_gas(&random, trial);
        const rap_state sides[] = {random_state(&random, -0.5, 0.1), random_state(&random, -0.1, 0.5)};
        rap_riemann *riemann = solve(gas, sides[0], sides[1]);
        const Cell left = cell_of(gas, sides[0]), right = cell_of(gas, sides[1]);
        Conserved total = {{0}};
        for (int ray = 0; ray < RAYS; ray++) {
            const Cell cell = cell_of(gas, rap_riemann_sample(riemann, (2.0 * ray + 1) / RAYS - 1));
            for (int c = 0; c < COMPONENTS; c++)
                total.of[c] += cell.U.of[c] * 2 / RAYS;
        }
        for (int c = 0; c < COMPONENTS; c++)
            assert_near(total.of[c],
                        left.U.of[c] + right.U.of[c] + cell_flux(left, cell_per_enthalpy(left)).of[c] -
                            cell_flux(right, cell_per_enthalpy(right)).of[c],
                        5e-4 * (left.U.of[ENERGY] + right.U.of[ENERGY]));
        rap_riemann_destroy(riemann);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(known_star_states),
                                       cmocka_unit_test(shocks_meet_the_jump_conditions),
                                       cmocka_unit_test(fans_and_shocks_conserve)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
