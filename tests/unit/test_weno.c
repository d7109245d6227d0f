/* The factored reconstruction against the textbook form on point values a..e. */
#include "physics/weno.h"
#include "support/check.h"
#include "support/random.h"

static double square(double x) {
    return x * x;
}

static void third_order_indicators(const double f[5], double beta[3]) {
    beta[0] = 13.0 / 12 * square(f[0] - 2 * f[1] + f[2]) + square(f[0] - 4 * f[1] + 3 * f[2]) / 4;
    beta[1] = 13.0 / 12 * square(f[1] - 2 * f[2] + f[3]) + square(f[3] - f[1]) / 4;
    beta[2] = 13.0 / 12 * square(f[2] - 2 * f[3] + f[4]) + square(3 * f[2] - 4 * f[3] + f[4]) / 4;
}

static double fifth_order(const double f[5]) {
    return (2 * f[0] - 13 * f[1] + 47 * f[2] + 27 * f[3] - 3 * f[4]) / 60;
}

static double textbook_weno(const double f[5], double epsilon) {
    const double a = f[0], b = f[1], c = f[2], d = f[3], e = f[4];
    double beta[4], weight[4], total = 0, tau = 0;
    third_order_indicators(f, beta);
    beta[3] = square((a - 8 * b + 8 * d - e) / 12) +
              13.0 / 3 * square((-11 * a + 174 * b - 326 * c + 174 * d - 11 * e) / 260) +
              781.0 / 20 * square((-a + 2 * b - 2 * d + e) / 12) +
              1421461.0 / 2275 * square((a - 4 * b + 6 * c - 4 * d + e) / 24);
    const double linear[] = {0.15 * 0.075, 0.15 * 0.85, 0.15 * 0.075, 0.85};
    const double low[] = {(2 * a - 7 * b + 11 * c) / 6, (-b + 5 * c + 2 * d) / 6, (2 * c + 5 * d - e) / 6};
    for (int k = 0; k < 3; k++)
        tau += fabs(beta[3] - beta[k]) / 3;
    for (int k = 0; k < 4; k++) {
        weight[k] = linear[k] * (1 + square(tau / (beta[k] + epsilon)));
        total += weight[k];
    }
    double value = weight[3] / linear[3] * fifth_order(f);
    for (int k = 0; k < 3; k++)
        value += (weight[k] - weight[3] / linear[3] * linear[k]) * low[k];
    return value / total;
}

static void matches_the_textbook_form(void **state) {
    (void)state;
    Random random = {7};
    for (int trial = 0; trial < 20000; trial++) {
        double f[5] = {random_between(&random, -1, 1)}, beta[3];
        Slopes slopes, opposite_slopes;
        for (int k = 0; k < SLOPES; k++) {
            f[k + 1] = f[k] + random_between(&random, -1, 1) * random_decades(&random, 1e-5, 1);
            slopes.d[k] = f[k + 1] - f[k];
            opposite_slopes.d[k] = -slopes.d[k];
        }
        const double increment = weno_combine(slopes, weno_weights(slopes, 4e-12));
        assert_near(f[2] + increment, textbook_weno(f, 1e-12), 1e-12);
        assert_near(weno_combine(opposite_slopes, weno_weights(opposite_slopes, 4e-12)), -increment, 0);
        assert_near(f[2] + linear_increment(slopes), fifth_order(f), 1e-14);
        third_order_indicators(f, beta);
        assert_close(roughness(slopes), 0.75 * (beta[0] + beta[1] + beta[2]), 1e-8);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(matches_the_textbook_form)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
