/* Defaults, checks, and settings as text. */
#include "harness.h"
#include "support/random.h"

static rap_settings valid_settings(int64_t ny) {
    rap_settings settings = rap_settings_default();
    settings.grid.nx = 8;
    settings.grid.ny = ny;
    settings.time.stop = 1;
    return settings;
}

static void automatic_values_are_the_published_ones(void **unused) {
    (void)unused;
    const struct {
        int64_t ny;
        rap_indicator indicator;
        rap_scheme scheme;
        double cfl, threshold;
    } rows[] = {{0, RAP_RELATIVE, RAP_H2, 0.5, 10},
                {8, RAP_RELATIVE, RAP_H3, 0.4, 10},
                {0, RAP_ABSOLUTE, RAP_H2, 0.5, 20},
                {8, RAP_ABSOLUTE, RAP_H1, 0.4, 40},
                {8, RAP_ABSOLUTE, RAP_H3, 0.4, 1}};
    for (size_t n = 0; n < COUNT(rows); n++) {
        rap_settings settings = valid_settings(rows[n].ny);
        settings.scheme.indicator = rows[n].indicator;
        settings.scheme.name = rows[n].scheme;
        settings = rap_settings_resolve(&settings);
        assert_near(settings.time.cfl, rows[n].cfl, 0);
        assert_near(settings.scheme.threshold, rows[n].threshold, 0);
    }
}

static void copy_through_text(const rap_settings *from, rap_settings *to, const char *key) {
    rap_value value;
    rap_error error;
    assert_ok(rap_settings_get(from, key, &value, &error), &error);
    assert_ok(rap_settings_set(to, key, value.text, &error), &error);
}

static void numbers_come_back_to_the_bit(void **unused) {
    (void)unused;
    Random random = {1};
    for (int trial = 0; trial < 2000; trial++) {
        rap_settings from = valid_settings(0), to = from;
        from.grid.x[0] = -random_decades(&random, 1e-300, 1e300);
        from.grid.x[1] = from.time.stop = random_decades(&random, 1e-300, 1e300);
        from.time.max_steps = (int64_t)random_decades(&random, 1, 9e15);
        for (int n = 0; rap_key_at(n); n++)
            copy_through_text(&from, &to, rap_key_at(n)->name);
        assert_memory_equal(from.grid.x, to.grid.x, sizeof from.grid.x);
        assert_near(to.time.stop, from.time.stop, 0);
        assert_int_equal(to.time.max_steps, from.time.max_steps);
        assert_near(to.time.cfl, RAP_AUTOMATIC, 0);
        assert_int_equal(to.gpu.device, RAP_AUTOMATIC);
    }
}

static void lists_come_back_whole_or_not_at_all(void **unused) {
    (void)unused;
    rap_settings from = valid_settings(0), to = from;
    Random random = {2};
    from.output.times.count = RAP_MOST_TIMES;
    for (int n = 0; n < RAP_MOST_TIMES; n++)
        from.output.times.at[n] = -random_decades(&random, 1e-300, 1e-100);
    from.frames.fields = (2U << RAP_FRAME_SPEED) - 1;
    copy_through_text(&from, &to, "frames.fields");
    assert_int_equal(to.frames.fields, from.frames.fields);
    rap_value cut;
    rap_long_value whole;
    rap_error error;
    assert_int_equal(rap_settings_get(&from, "output.times", &cut, &error), RAP_BAD_INPUT);
    assert_ok(rap_settings_get_long(&from, "output.times", &whole, &error), &error);
    assert_ok(rap_settings_set(&to, "output.times", whole.text, &error), &error);
    assert_int_equal(to.output.times.count, RAP_MOST_TIMES);
    assert_memory_equal(from.output.times.at, to.output.times.at, sizeof from.output.times.at);
}

static void every_choice_comes_back(void **unused) {
    (void)unused;
    rap_settings settings = rap_settings_default();
    const rap_key *key = NULL;
    for (int n = 0; (key = rap_key_at(n)); n++)
        for (int choice = 0; rap_key_choice(key, choice); choice++) {
            rap_value value;
            rap_error error;
            assert_ok(rap_settings_set(&settings, key->name, rap_key_choice(key, choice), &error), &error);
            assert_ok(rap_settings_get(&settings, key->name, &value, &error), &error);
            assert_string_equal(value.text, rap_key_choice(key, choice));
        }
    assert_true(settings.grid.geometry == RAP_SPHERICAL && settings.boundary[RAP_Y_MAX] == RAP_DRIVEN &&
                settings.grid.y_spacing == RAP_MAPPED && settings.time.step == RAP_STEP_CONVERGENCE &&
                settings.scheme.name == RAP_SHARP && settings.scheme.indicator == RAP_ABSOLUTE &&
                settings.scheme.splitting == RAP_LOCAL && settings.gpu.strategy == RAP_FASTEST &&
                settings.tracer);
}

static void values_outside_the_choices_are_refused(void **unused) {
    (void)unused;
    rap_error error;
    rap_settings settings = valid_settings(8);
    assert_ok(rap_settings_check(&settings, &error), &error);
    settings.scheme.name = (rap_scheme)7;
    assert_refused(rap_settings_check(&settings, &error), RAP_BAD_INPUT, &error, "scheme.name");
    memset(settings.gas.eos, 'x', sizeof settings.gas.eos);
    assert_refused(rap_settings_check(&settings, &error), RAP_BAD_INPUT, &error, "gas.eos");
    assert_int_equal(rap_settings_check(&settings, NULL), RAP_BAD_INPUT);
}

#define ON_GRID(keys, others) "return { grid = { " keys " }, " TIME GAS_AT_REST others " }"
#define PLANE ON_GRID("nx = 8, ny = 8", "")
#define CYLINDER ON_GRID("nx = 8, ny = 8, geometry = 'cylindrical'", "")

static Refused bad_settings[] = {
    {WITH(""), "grid.nx=2", "grid.nx is 2: too few cells"},
    {WITH(""), "grid.ny=1", "grid.ny is 1: too few cells"},
    {WITH(""), "grid.ny=-4", "grid.ny is -4"},
    {WITH(""), "grid.nx=10.5", "whole number"},
    {WITH(""), "grid.nx=1e300", "too large"},
    {ON_GRID("nx = 2^40, ny = 2^40", ""), NULL, "too large"},
    {WITH(""), "grid.x={1, 0}", "from low to high"},
    {WITH(""), "grid.x={0, 1/0}", "finite"},
    {WITH(""), "grid.x={1e16, 1e16 + 2}", "too narrow"},
    {WITH(""), "gas.gamma=1", "gas.gamma is 1"},
    {WITH(""), "gas.gamma=2.5", "gas.gamma is 2.5"},
    {WITH(""), "gas.gamma=0/0", "gas.gamma is"},
    {WITH(""), "boundary.x_max=periodic", "boundary.x_max is periodic, so boundary.x_min"},
    {PLANE, "boundary.y_min=periodic", "boundary.y_min is periodic, so boundary.y_max"},
    {WITH(""), "time.cfl=1.1", "unstable"},
    {PLANE, "time.cfl=0.6", "unstable"},
    {WITH(""), "time.cfl=0", "positive"},
    {WITH(""), "time.cfl=-1", "negative"},
    {ON_GRID("nx = 8, x = {0, 80}", ""), "time.step=convergence", "unstable"},
    {WITH(""), "time.start=1", "later than time.start"},
    {WITH(""), "time.stop=huge", "finite"},
    {WITH(""), "time.max_steps=-1", "time.max_steps"},
    {WITH(""), "scheme.threshold=0/0", "scheme.threshold"},
    {WITH(""), "output.every=1e-6", "the limit is 100000"},
    {WITH(""), "output.every=-1", "output.every"},
    {CYLINDER, "grid.x={-1, 1}", "radius"},
    {CYLINDER, "boundary=periodic", "cannot be periodic"},
    {CYLINDER, "boundary.x_min=outflow", "on the axis"},
    {0},
};

static Accepted good_settings[] = {
    {WITH(""), NULL, "gas.gamma", "1.6666666666666667"},
    {WITH(""), NULL, "scheme.name", "h2"},
    {WITH(""), "time.cfl=1", "time.cfl", "1"},
    {PLANE, "time.cfl=0.5", "time.cfl", "0.5"},
    {WITH(""), "gas.gamma=2", "gas.gamma", "2"},
    {WITH(""), "boundary.y_min=periodic", "boundary.y_min", "outflow"},
    {CYLINDER, NULL, "boundary.x_min", "reflect"},
    {CYLINDER, "boundary=fixed", "boundary.x_min", "reflect"},
    {CYLINDER, "boundary=fixed", "boundary.x_max", "fixed"},
    {CYLINDER, "grid.x={1, 2}", "boundary.x_min", "outflow"},
    {0},
};

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(automatic_values_are_the_published_ones),
        cmocka_unit_test(numbers_come_back_to_the_bit),
        cmocka_unit_test(lists_come_back_whole_or_not_at_all),
        cmocka_unit_test(every_choice_comes_back),
        cmocka_unit_test(values_outside_the_choices_are_refused),
        REFUSES(bad_settings),
        ACCEPTS(good_settings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
