/* Case files as people save and type them. */
#include "harness.h"

#include <iconv.h>
#include <stdio.h>

static const char *const clean_lines[] = {
    "-- Mart\u00ED and M\u00FCller", "local left = { rho = 1, vx = -0.5, p = 2 }",
    "return { " GRID TIME "initial = left, scheme = { name = \"h1\" } }"};

static void load_encoded(const char *encoding, const char *mark, const char *newline) {
    char text[512], clean[512], bytes[2048];
    const int length = snprintf(text, sizeof text, "%s%s%s%s%s%s", mark, clean_lines[0], newline,
                                clean_lines[1], newline, clean_lines[2]);
    (void)snprintf(clean, sizeof clean, "%s\n%s\n%s", clean_lines[0], clean_lines[1], clean_lines[2]);
    char *in = text, *out = bytes;
    size_t in_left = (size_t)length, out_left = sizeof bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &in, &in_left, &out, &out_left), 0);
    iconv_close(converter);

    rap_case *loaded = NULL;
    rap_error error;
    assert_ok(
        rap_case_load(&(rap_case_input){.text = bytes, .length = sizeof bytes - out_left}, &loaded, &error),
        &error);
    assert_string_equal(rap_case_source(loaded)->text, clean);
    assert_near(initial_at(loaded, 0, 0).vx, -0.5, 0);
    rap_case_destroy(loaded);
}

static void encodings_and_line_ends_give_the_clean_text(void **unused) {
    (void)unused;
    const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    const char *const newlines[] = {"\n", "\r\n", "\r"};
    for (size_t n = 0; n < COUNT(newlines); n++) {
        load_encoded("ISO-8859-1", "", newlines[n]);
        for (size_t e = 0; e < COUNT(encodings); e++) {
            load_encoded(encodings[e], "", newlines[n]);
            load_encoded(encodings[e], "\uFEFF", newlines[n]);
        }
    }
}

static Accepted other_spellings[] = {
    {WITH("Scheme = { NAME = 'H1' }"), NULL, "scheme.name", "h1"},
    {WITH("scheme = { name = 'H3-WENO' }"), NULL, "scheme.name", "h3"},
    {WITH("scheme = { name = 'H3\u2013WENO' }"), NULL, "scheme.name", "h3"},
    {WITH("scheme = { fallback = False }"), NULL, "scheme.fallback", "false"},
    {WITH("gas = { eos = 'Taub_Mathews' }"), NULL, "gas.eos", "taub-mathews"},
    {WITH("BOUNDARY = { X_Max = \u201C\uFB01xed\u201D }"), NULL, "boundary.x_max", "fixed"},
    {WITH("boundary = \u2018Re\uFB02ect\u2019"), NULL, "boundary.x_min", "reflect"},
    {WITH("boundary = \"reflect\u201D, gas = { eos = \"ryu\" }"), NULL, "gas.eos", "ryu"},
    {WITH("boundary = \x93reflect\x94"), NULL, "boundary.x_min", "reflect"},
    {WITH("output\u00A0=\u202F{ every\u200B = 25e\u22122 }"), NULL, "output.every", "0.25"},
    {"return { grid = { nx = 4e2, x = {\u22121, 1} }, " TIME GAS_AT_REST "}", NULL, "grid.x", "{-1, 1}"},
    {"return { grid = { nx = 4e2 }, " TIME GAS_AT_REST "}", NULL, "grid.nx", "400"},
    {0},
};

/* Valid Lua that resembles the mistakes below. */
static Accepted false_alarms[] = {
    {"return { grid = { nx = 8, x = {0,5} }, " TIME GAS_AT_REST "}", NULL, "grid.x", "{0, 5}"},
    {"local a, b = 1,2 for i = 1,3 do a = a + i end " WITH("output = { every = max(a,b) / 14 }"), NULL,
     "output.every", "0.5"},
    {"local t = {1,2,3} local u = {#t, #t + 1, n = #t} " WITH("output = { every = 1 / u[2] }"), NULL,
     "output.every", "0.25"},
    {AFTER("local t = { R = 1, r = 2, a = { r = 3 }, f = function() r = 1; r = 2 end, b = pi == nil }"), NULL,
     "grid.nx", "8"},
    {AFTER("-- 1,5 ** # 1d-3 it's \u00D7\n--[==[ ]] \n # ]==] local s, h = '0,5 ** # \\' \u00D7', 0x1d-3"),
     NULL, "grid.nx", "8"},
    {AFTER("local function f() return 1,0,2 end local n = 7 // 2 % 3 + random(1,5)"), NULL, "grid.nx", "8"},
    {AFTER("assert(#\"say \u201Chi\u201D\" == 12 and #[[\u2212]] == 3)"), NULL, "grid.nx", "8"},
    {AFTER("unset = nil; assert(not unset)"), NULL, "grid.nx", "8"},
    {0},
};

static Refused mistakes[] = {
    {"\n" WITH("gas = { gamma = 1,4 }"), NULL, ":2: '1,4' looks like a decimal comma"},
    {AFTER("local speed = 0,5"), NULL, "decimal comma"},
    {AFTER("local a, b = 1, 2\nlocal p = 1,5e-3"), NULL, ":2: '1,5e-3' looks like a decimal comma"},
    {AFTER("local function f(x) if x < 1 then return 0,5 end end"), NULL, "decimal comma"},
    {AFTER("local a = param('a', 0,5)"), NULL, "decimal comma"},
    {AFTER("local a = max(0,5, 1)"), NULL, "decimal comma"},
    {AFTER("local a = exp(0,5)"), NULL, "decimal comma"},
    {AFTER("local a = 2 * (0,5 + 1)"), NULL, "decimal comma"},
    {WITH("gas = { gamma = 1, 4 }"), NULL, "decimal comma"},
    {"return { grid = { nx = 8, x = {0,5, 1} }, " TIME GAS_AT_REST "}", NULL, "decimal comma"},
    {STATE("rho = 1, p = 0,1"), NULL, "decimal comma"},
    {AFTER("local a = 2**3"), NULL, "write a power with '^'"},
    {AFTER("# it's a comment"), NULL, ":1: '#' does not start a comment"},
    {WITH("# a comment\n"), NULL, "'#' does not start a comment"},
    {WITH("#gas = { gamma = 2 },\n"), NULL, "'#' does not start a comment"},
    {AFTER("local a = 1 #one"), NULL, "'#' does not start a comment"},
    {WITH("// a comment\n"), NULL, "'//' does not start a comment"},
    {AFTER("local p = 1d-3"), NULL, "write 1e-3"},
    {AFTER("local p = 1.5D0"), NULL, "write 1.5e0"},
    {AFTER("local p = 1 \u00D7 10\u22123"), NULL, "U+00D7"},
    {AFTER("local x = [0, 1]"), NULL, "braces"},
    {WITH("\ngas = { gamma = 2,\n gamma = 1.4 }"), NULL,
     ":3: the key 'gamma' is given twice in one table, first on line 2"},
    {WITH("['grid'] = { nx = 9 }"), NULL, "'grid' is given twice"},
    {WITH("gas = { gamma = 2, Gamma = 1.4 }"), NULL, "'gamma' is given twice"},
    {STATE("rho = 1, p = 1, P = 2"), NULL, "'p' is given twice"},
    {WITH("gas = { gama = 2 }"), NULL, "did you mean 'gas.gamma'?"},
    {WITH("scheme = { cfl = 0.3 }"), NULL, "did you mean 'time.cfl'?"},
    {WITH("gamma = 2"), NULL, "did you mean 'gas.gamma'?"},
    {WITH("boundry = 'fixed'"), NULL, "did you mean 'boundary'?"},
    {WITH("boundary = { xmin = 'fixed' }"), NULL, "did you mean 'x_min'?"},
    {WITH("boundary = 'reflecting'"), NULL, "did you mean 'reflect'?"},
    {WITH("scheme = { name = 'roe' }"), NULL, "char, comp, h1, h2, h3"},
    {WITH("scheme = 'h1'"), NULL, "scheme.name"},
    {STATE("roh = 1, p = 1"), NULL, "did you mean 'rho'?"},
    {STATE("rho = 1, pressure = 1"), NULL, "did you mean 'p'?"},
    {"local speed = 0.5\n" STATE("rho = 1, p = 1, vx = sped"), NULL, ":2: undefined name 'sped'"},
    {"local speed = 0.5\n" WITH("gas = { gamma = sped }"), NULL, "did you mean 'speed'?"},
    {STATE("rho = 1, p = 1, vx = math.PI"), NULL, "did you mean 'pi'?"},
    {WITH("scheme = { name = h1 }"), NULL, "put it in quotes"},
    {"\r\rreturn {", NULL, ":3: "},
    {"", NULL, "must return a table"},
    {0},
};

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(encodings_and_line_ends_give_the_clean_text),
        ACCEPTS(other_spellings),
        ACCEPTS(false_alarms),
        REFUSES(mistakes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
