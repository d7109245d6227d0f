/* `verify` notices the last bit of every total and counter, and a trial in which nothing happened. */
#include "cli/verify/pair.h"
#include "cli/verify/trials.h"
#include "support/check.h"

#include <math.h>

static void the_last_bit_of_every_total_and_counter_is_named(void **state) {
    (void)state;
    Scene scene = scene_make(FLOW_PATCHES, 19, 9);
    const rap_problem problem = scene_problem(&scene);
    Pair pair;
    rap_error error;
    assert_ok(pair_create(&problem, &(rap_options){.backend = RAP_BACKEND_CPU}, &pair, &error), &error);
    assert_ok(pair_step(&pair, &error), &error);
    assert_null(pair.field);
    const rap_progress right = *rap_solver_progress(pair.tested);
    union {
        const rap_progress *shown;
        rap_progress *held;
    } progress = {rap_solver_progress(pair.tested)};
#define SPOIL(member, value)                                                                                 \
    (*progress.held = right, progress.held->member = (value), pair.field = NULL,                             \
     (void)pair_compare(&pair, &error), assert_string_equal(pair.field ? pair.field : "nothing", #member))
#define NUMBER(member) SPOIL(member, nextafter(right.member, INFINITY)), SPOIL(member, NAN)
#define COUNT(member) SPOIL(member, right.member + 1)
    NUMBER(time), NUMBER(dt), NUMBER(step_troubled_fraction), NUMBER(max_lorentz);
    NUMBER(totals.D), NUMBER(totals.mx), NUMBER(totals.my), NUMBER(totals.E), NUMBER(totals.tracer);
    NUMBER(start_D), NUMBER(start_E), NUMBER(entered_D), NUMBER(entered_E), COUNT(vacuum_cells);
    COUNT(owing_cells), NUMBER(totals.tau), NUMBER(start_tau), NUMBER(entered_tau);
    COUNT(step), COUNT(faces), COUNT(troubled_faces), COUNT(retried_steps);
    COUNT(fallback_cells), COUNT(step_fallback_cells);
    pair_destroy(&pair);
}

static void a_trial_must_reach_what_it_is_for(void **state) {
    (void)state;
    const rap_progress idle = {.faces = 9}, busy = {.faces = 9,
                                                    .troubled_faces = 1,
                                                    .fallback_cells = 1,
                                                    .retried_steps = 1,
                                                    .entered_E = 1,
                                                    .vacuum_cells = 1};
    for (int expectation = EXPECT_BOTH_FLUXES; expectation <= EXPECT_VACUUM; expectation++) {
        const Trial trial = {.expectation = (Expectation)expectation};
        assert_non_null(trial_shortfall(&trial, &idle));
        assert_null(trial_shortfall(&trial, &busy));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_last_bit_of_every_total_and_counter_is_named),
                                       cmocka_unit_test(a_trial_must_reach_what_it_is_for)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
