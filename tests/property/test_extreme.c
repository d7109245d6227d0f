/* Random extreme Riemann problems end, admissible and conserved.
 *
 *     test_extreme [PROBLEMS [FIRST_SEED [PATTERN]]]
 */
#include "quadrants.h"

#include <stdlib.h>

static long problems = 40, first_seed = 0;

static void check_end(const Quadrants *problem, const Solution *solution, double *drift) {
    const bool single = problem->settings.scheme.precision == RAP_SINGLE;
    const long double rounding = single ? 0x1p-22L : 2e-16L;
    for (int n = 0; n < quadrants_cells(problem); n++) {
        const long double D = solution->of[RAP_FIELD_D][n], E = solution->of[RAP_FIELD_E][n];
        const long double m = hypotl(solution->of[RAP_FIELD_MX][n], solution->of[RAP_FIELD_MY][n]);
        const long double p = solution->of[RAP_FIELD_P][n];
        const bool admissible = E * (1 + rounding) > hypotl(D, m),
                   owes_little = p < D / 10 && E * (1 + rounding) > hypotl(sqrtl(0.9L) * D, m);
        assert_true(D > 0 && p > 0 && (admissible || (owes_little && solution->last.owing_cells > 0)));
        assert_true(solution->of[RAP_FIELD_RHO][n] > 0);
    }
    const rap_totals before = solution->first.totals, after = solution->last.totals;
    const rap_settings *settings = &problem->settings;
    const bool box = settings->boundary[RAP_X_MIN] == RAP_PERIODIC,
               closed = settings->boundary[RAP_X_MAX] != RAP_OUTFLOW;
    const double D = fmax(before.D, after.D), E = fmax(before.E, after.E);
    const double changes[] = {(after.D - before.D - solution->last.entered_D) / D,
                              (after.E - before.E - solution->last.entered_E) / E,
                              box ? (after.mx - before.mx) / E : 0, box ? (after.my - before.my) / E : 0,
                              closed ? (after.tracer - before.tracer) / D : 0};
    for (int k = 0; k < 5; k++) {
        assert_near(changes[k], 0, single ? 2e-5 : 1e-12);
        *drift = fmax(*drift, fabs(changes[k]));
    }
}

static void check_tracer(const Quadrants *problem, const Solution *solution) {
    double low = 1, high = 0;
    for (int n = 0; n < (problem->settings.grid.ny ? 4 : 2); n++) {
        low = fmin(low, problem->states[n / 2][n % 2].tracer);
        high = fmax(high, problem->states[n / 2][n % 2].tracer);
    }
    if (problem->settings.scheme.precision == RAP_SINGLE)
        low = (double)(float)low, high = (double)(float)high;
    for (int n = 0; n < quadrants_cells(problem); n++)
        assert_true(solution->of[RAP_FIELD_TRACER][n] >= low && solution->of[RAP_FIELD_TRACER][n] <= high);
}

static void solve_all(rap_scheme scheme, rap_precision precision, bool varied, bool curved) {
    static Solution solution;
    double drift = 0;
    long long steps = 0, fallback_cells = 0, retried_steps = 0;
    for (long seed = first_seed; seed < first_seed + problems; seed++) {
        Random random = {(uint64_t)seed + (varied ? 1000000 : 0)};
        Quadrants problem = quadrants_extreme(&random, seed % 2);
        problem.settings.scheme.name = scheme;
        if (varied) {
            quadrants_vary(&problem, (int)(seed / 2));
            problem.settings.tracer = true;
        }
        if (curved)
            quadrants_curve(&problem, (int)(seed / 2 + seed / 30));
        if (precision == RAP_SINGLE)
            quadrants_narrow(&problem, &random);
        quadrants_solve(&problem, &solution);
        check_end(&problem, &solution, &drift);
        if (varied)
            check_tracer(&problem, &solution);
        fallback_cells += solution.last.fallback_cells;
        steps += solution.last.step;
        retried_steps += solution.last.retried_steps;
    }
    printf("%ld problems: %lld fallback cells, %lld of %lld steps retried, totals within %.1e\n", problems,
           fallback_cells, retried_steps, steps, drift);
}

static void with_default_settings(void **state) {
    (void)state;
    solve_all(RAP_H2, RAP_DOUBLE, false, false);
}

static void with_sharp(void **state) {
    (void)state;
    solve_all(RAP_SHARP, RAP_DOUBLE, false, false);
}

static void with_every_scheme_gas_and_splitting_and_a_tracer(void **state) {
    (void)state;
    solve_all(RAP_H2, RAP_DOUBLE, true, false);
}

static void in_every_geometry(void **state) {
    (void)state;
    solve_all(RAP_H2, RAP_DOUBLE, false, true);
    solve_all(RAP_H2, RAP_DOUBLE, true, true);
}

static void in_single_precision(void **state) {
    (void)state;
    solve_all(RAP_H2, RAP_SINGLE, false, false);
    solve_all(RAP_SHARP, RAP_SINGLE, false, false);
}

static void in_single_precision_with_every_setting(void **state) {
    (void)state;
    solve_all(RAP_H2, RAP_SINGLE, true, false);
    solve_all(RAP_H2, RAP_SINGLE, true, true);
}

int main(int count, char **arguments) {
    if (count > 1)
        problems = strtol(arguments[1], NULL, 10);
    if (count > 2)
        first_seed = strtol(arguments[2], NULL, 10);
    const struct CMUnitTest tests[] = {cmocka_unit_test(with_default_settings),
                                       cmocka_unit_test(with_sharp),
                                       cmocka_unit_test(with_every_scheme_gas_and_splitting_and_a_tracer),
                                       cmocka_unit_test(in_every_geometry),
                                       cmocka_unit_test(in_single_precision),
                                       cmocka_unit_test(in_single_precision_with_every_setting)};
    if (count > 3)
        cmocka_set_test_filter(arguments[3]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
