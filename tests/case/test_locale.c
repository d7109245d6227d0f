/* A program that uses the library may have set any locale. */
#include "harness.h"

#include <locale.h>
#include <stdio.h>

static Accepted samples[] = {
    {WITH("gas = { gamma = 1.25 }"), NULL, "gas.gamma", "1.25"},
    {WITH(""), "TIME.CFL=0.125", "time.cfl", "0.125"},
    {WITH("BOUNDARY = 'PERIODIC'"), NULL, "boundary.x_min", "periodic"},
    {WITH("scheme = { name = tostring(0.5) == '0.5' and ('I'):lower() == 'i' and 'h1' }"), NULL,
     "scheme.name", "h1"},
    {0},
};

/* glibc's newlocale leaks its copy of LOCPATH, which this test sets. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): LeakSanitizer's name */
__attribute__((visibility("default"))) const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void) {
    return "leak:__argz_add_sep";
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static void a_function_sees_no_locale_and_the_program_keeps_its_own(void **unused) {
    (void)unused;
    rap_case *loaded = LOAD(STATE("rho = ('%.1f'):format(1.5) == '1.5' and 2 or 1, p = 1"));
    assert_near(initial_at(loaded, 0, 0).rho, 2, 0);
    rap_case_destroy(loaded);
    assert_string_equal(localeconv()->decimal_point, ",");
}

int main(void) {
    if (!setlocale(LC_ALL, "test_tr") || strcmp(localeconv()->decimal_point, ",") != 0) {
        puts("skipped: no Turkish locale; it is made from the package 'locales'");
        return 77;
    }
    const struct CMUnitTest tests[] = {
        ACCEPTS(samples),
        cmocka_unit_test(a_function_sees_no_locale_and_the_program_keeps_its_own),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
