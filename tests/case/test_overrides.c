/* --set and param. */
#include "harness.h"

#define EVERY(expression) WITH("output = { every = " expression " }")
#define TUBE "local s = { rho = 1, p = 1 } " INITIAL("{ left = s, right = s }")

static Accepted overrides[] = {
    {WITH(""), "grid.nx=4e2", "grid.nx", "400"},
    {WITH(""), " Grid.NX = 16 ", "grid.nx", "16"},
    {WITH(""), "grid.x={0,2}", "grid.x", "{0, 2}"},
    {WITH(""), "grid.x=\u22121,2", "grid.x", "{-1, 2}"},
    {WITH(""), "gas.gamma=3/2", "gas.gamma", "1.5"},
    {WITH(""), "time.stop=pi", "time.stop", "3.141592653589793"},
    {WITH(""), "scheme.name=H1-WENO", "scheme.name", "h1"},
    {WITH(""), "scheme.name=\"char\"", "scheme.name", "char"},
    {WITH(""), "gas.eos=taub-mathews", "gas.eos", "taub-mathews"},
    {WITH(""), "scheme.fallback=false", "scheme.fallback", "false"},
    {WITH(""), "scheme={ Name = 'h3' }", "scheme.name", "h3"},
    {WITH("scheme = { threshold = 3 }"), "scheme.threshold=auto", "scheme.threshold", "auto"},
    {WITH("scheme = { name = 'h1' }"), "scheme.name=nil", "scheme.name", "h2"},
    {WITH("boundary = { x_min = 'fixed' }"), "boundary=reflect", "boundary.x_min", "reflect"},
    {WITH("boundary = 'fixed'"), "boundary.x_min=reflect", "boundary.x_min", "reflect"},
    {WITH("boundary = 'fixed'"), "boundary.x_min=reflect", "boundary.x_max", "fixed"},
    {WITH(""), "boundary.x_min={ rho = 1, p = 1 }", "boundary.x_min", "custom"},
    {TUBE, "initial.left.tracer=1", "tracer", "true"},
    {EVERY("param('gap', 0.5)"), NULL, "output.every", "0.5"},
    {EVERY("param('gap', 0.5)"), "param.gap=1/4", "output.every", "0.25"},
    {EVERY("param('gap', 0.5)"), "PARAM.Gap=0.1", "output.every", "0.1"},
    {EVERY("param('W', 1) / param('w', 2)"), "param.w=4", "output.every", "0.25"},
    {EVERY("param('on', true) and 0.5 or 0.25"), "param.on=false", "output.every", "0.25"},
    {EVERY("param('on', true) and 0.5 or 0.25"), "param.on=0", "output.every", "0.25"},
    {EVERY("param('name', '') == 'a/b 2' and 0.5 or 0"), "param.name=a/b 2", "output.every", "0.5"},
    {EVERY("param('name') == 'sphere' and 0.5 or 0"), "param.name=sphere", "output.every", "0.5"},
    {0},
};

static Refused bad_overrides[] = {
    {WITH(""), "grid.nx", "KEY=VALUE"},
    {WITH(""), "grid.nx=", "the value is missing"},
    {WITH(""), "=3", "the key is missing"},
    {WITH(""), "grid.nw=3", "--set grid.nw=3: unknown key"},
    {WITH(""), "nx=3", "did you mean 'grid.nx'?"},
    {WITH(""), "tracer=true", "unknown key"},
    {WITH(""), "time.stop=0,4", "decimal comma"},
    {WITH(""), "time.stop=1, 2", "one value"},
    {WITH(""), "time.stop=1d-3", "Fortran"},
    {WITH(""), "time.stop=soon", "--set time.stop=soon: undefined name 'soon'"},
    {WITH(""), "time.stop=1+", "--set time.stop=1+: "},
    {WITH(""), "scheme.fallback=no", "false, true"},
    {WITH(""), "boundary.x_min=custom", "a state or a function"},
    {WITH(""), "initial.left.rho=2", "initial is a function"},
    {WITH(""), "param.a=1", "it has none"},
    {EVERY("param('width', 0.5)"), "param.widht=1", "did you mean 'width'?"},
    {EVERY("param('width', 0.5)"), "width=1", "did you mean 'param.width'?"},
    {EVERY("param('width', 0.5)"), "param.width=0,1", "decimal comma"},
    {EVERY("param('width', 0.5)"), "param.width='wide'", "takes a number"},
    {EVERY("param('width', 0.5)"), "param.width=param('width', 1)", "--set param.width"},
    {0},
};

static void the_last_override_wins(void **unused) {
    (void)unused;
    rap_case *loaded = LOAD(EVERY("param('a', 1)"), "grid.nx=20", "param.a=0.1", "grid.nx=30", "param.a=0.2");
    assert_setting(loaded, "grid.nx", "30");
    assert_setting(loaded, "output.every", "0.2");
    rap_case_destroy(loaded);
}

static void an_override_changes_one_use_of_a_shared_table(void **unused) {
    (void)unused;
    rap_case *loaded = LOAD(TUBE, "initial.left.rho=3");
    assert_near(initial_at(loaded, 0, 0).rho, 3, 0);
    assert_near(initial_at(loaded, 7, 0).rho, 1, 0);
    rap_case_destroy(loaded);
}

static void the_source_loads_the_same_case_again(void **unused) {
    (void)unused;
    rap_case *first = LOAD(STATE("rho = param(\u2018a\u2019, 1), p = 1"), "param.a=5", "grid.nx=12"),
             *second = NULL;
    rap_error error;
    assert_ok(rap_case_load(rap_case_source(first), &second, &error), &error);
    rap_case_destroy(first);
    assert_near(initial_at(second, 0, 0).rho, 5, 0);
    assert_setting(second, "grid.nx", "12");
    assert_string_equal(rap_case_name(second), "test");
    rap_case_destroy(second);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ACCEPTS(overrides),
        REFUSES(bad_overrides),
        cmocka_unit_test(the_last_override_wins),
        cmocka_unit_test(an_override_changes_one_use_of_a_shared_table),
        cmocka_unit_test(the_source_loads_the_same_case_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
