/* What a case cannot do, and what must come out the same in every process. */
#include "harness.h"

#include <stdlib.h>

static Refused out_of_reach[] = {
    {AFTER("io.open('x')"), NULL, "'io' is not available"},
    {AFTER("os.time()"), NULL, "'os' is not available"},
    {AFTER("require('io')"), NULL, "'require' is not available"},
    {AFTER("dofile('x')"), NULL, "'dofile' is not available"},
    {AFTER("load('return 1')"), NULL, "'load' is not available"},
    {AFTER("debug.sethook()"), NULL, "'debug' is not available"},
    {AFTER("coroutine.wrap(sin)"), NULL, "'coroutine' is not available"},
    {AFTER("setmetatable({}, { __gc = sin })"), NULL, "'setmetatable' is not available"},
    {AFTER("string.dump(sin)"), NULL, "undefined name 'string.dump'"},
    {AFTER("local s = ('a'):find('a*a*b')"), NULL, "undefined name 'string.find'"},
    {AFTER("local s = (''):rep(2^60)"), NULL, "undefined name 'string.rep'"},
    {AFTER("table.move({}, 1, 2^60, 1)"), NULL, "undefined name 'table.move'"},
    {"\033Lua", NULL, "binary chunk"},
    {WITH(""), "time.stop=os.time()", "'os' is not available"},
    {0},
};

static Refused beyond_limits[] = {
    {AFTER("\nwhile true do pcall(function() while true do end end) end"), NULL, ":2: stopped at the limit"},
    {INITIAL(
         "function() local s = 'a' for i = 1, 21 do s = s .. s end while true do local t = s .. 'b' end end"),
     NULL, "is a loop endless? (in initial at x = 0.0625)"},
    {AFTER("local t = {} while true do table.insert(t, 1, 0) end"), NULL, "is a loop endless?"},
    {AFTER("local s = 'a' while true do s = s .. s end"), NULL, "limit of Lua's memory"},
    {AFTER("local s, t = 'a', {} for i = 1, 21 do s = s .. s end for i = 1, huge do t[i] = s .. i end"), NULL,
     "limit of Lua's memory"},
    {AFTER("local function f() return 1 + f() end f()"), NULL, "stack overflow"},
    {AFTER("error({})"), NULL, ":1: error() was called without a message"},
    {AFTER("\n\nassert(false, '100%s wrong')"), NULL, ":3: 100%s wrong"},
    {0},
};

static void a_large_or_missing_file_is_refused(void **unused) {
    (void)unused;
    const size_t limit = 4 << 20;
    char *text = calloc(limit + 2, 1);
    memset(text, ' ', limit);
    memcpy(text, WITH(""), sizeof WITH("") - 1);
    rap_case_destroy(LOAD(text));
    text[limit] = ' ';
    rap_case *loaded = NULL;
    rap_error error;
    assert_refused(try_load(SAMPLE(text, NULL), &loaded, &error), RAP_BAD_INPUT, &error, "4 MiB");
    free(text);
    assert_refused(rap_case_load(&(rap_case_input){.path = SOURCE_DIR}, &loaded, &error), RAP_BAD_INPUT,
                   &error, "cannot read");
    assert_int_equal(rap_case_load(&(rap_case_input){.path = SOURCE_DIR "/absent.lua"}, &loaded, NULL),
                     RAP_BAD_INPUT);
    assert_null(loaded);
}

/* Each call allocates what counts as a tenth of the limit. */
static void each_cell_has_its_own_allowance(void **unused) {
    (void)unused;
    rap_case *loaded = LOAD("local s = 'a' for i = 1, 20 do s = s .. s end " INITIAL(
        "function() for i = 1, 300 do local t = s .. i end return { rho = 2, p = 1 } end"));
    for (int n = 0; n < 12; n++)
        assert_near(initial_at(loaded, 0, 0).rho, 2, 0);
    rap_case_destroy(loaded);
}

#define NOISE                                                                                                \
    "return { grid = { nx = 100, ny = 100 }, " TIME                                                          \
    "initial = function() return { rho = random(), p = math.random(3) } end }"

static void random_numbers_belong_to_their_cell(void **unused) {
    (void)unused;
    rap_case *whole = LOAD(NOISE), *part = LOAD(NOISE), *seeded = LOAD("randomseed(7) " NOISE);
    double sum = 0, squares = 0, products = 0, dice = 0;
    for (int j = 0; j < 100; j++)
        for (int i = 0; i < 100; i++) {
            const rap_state state = initial_at(whole, i, j);
            assert_true(state.rho >= 0 && state.rho < 1 && state.p >= 1 && state.p <= 3);
            sum += state.rho;
            squares += state.rho * state.rho;
            products += state.rho * initial_at(whole, j + 1, i).rho;
            dice += state.p;
        }
    /* The moments of a uniform distribution, to five standard errors. */
    assert_near(sum / 1e4, 1.0 / 2, 0.015);
    assert_near(squares / 1e4, 1.0 / 3, 0.015);
    assert_near(products / 1e4, 1.0 / 4, 0.015);
    assert_near(dice / 1e4, 2, 0.04);
    assert_near(initial_at(part, 31, 77).rho, initial_at(whole, 31, 77).rho, 0);
    assert_true(initial_at(seeded, 31, 77).rho != initial_at(whole, 31, 77).rho);
    rap_case_destroy(whole);
    rap_case_destroy(part);
    rap_case_destroy(seeded);
}

#define HOLDS(code)                                                                                          \
    { AFTER(code), NULL, "grid.nx", "8" }

static Accepted within_reach[] = {
    HOLDS("local s = '' for k, v in pairs{ 7, d = 1, b = 2, a = 3, c = 4 } do s = s .. k .. v end assert(s "
          "== '17a3b2c4d1')"),
    HOLDS("assert(hypot(3, -12, 4) == 13 and hypot(0.1, 0.7, 0.3) == hypot(0.7, 0.3, 0.1))"),
    HOLDS("assert(hypot(3, 4) == 5 and math.tanh(0) == 0 and sign(-2) == -1 and floor(pi) == 3 and log(8, 2) "
          "== 3)"),
    HOLDS("local t = {3, 1} table.insert(t, 2) table.sort(t) assert(table.concat(t) == '123' and "
          "table.remove(t, 1) == 1)"),
    HOLDS(
        "assert(not pcall(error, 'x') and select(2, pcall(abs, -1)) == 1 and ('%.1f'):format(0.5) == '0.5')"),
    {0},
};

int main(void) {
    const struct CMUnitTest tests[] = {
        REFUSES(out_of_reach),
        REFUSES(beyond_limits),
        ACCEPTS(within_reach),
        cmocka_unit_test(a_large_or_missing_file_is_refused),
        cmocka_unit_test(each_cell_has_its_own_allowance),
        cmocka_unit_test(random_numbers_belong_to_their_cell),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
