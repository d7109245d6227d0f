/* The mathematical functions that a case can call. */
#include "case/maths.h"

#include <lualib.h>

#include <math.h>

typedef struct {
    const char *name;
    double (*of_one)(double);
    double (*of_two)(double, double);
} Function;

static double sign(double x) {
    return x > 0 ? 1 : x < 0 ? -1 : x;
}

/* These replace or add to Lua's own, which would read exp(0,5) as exp(0). */
static const Function functions[] = {
    {"sin", sin, NULL},     {"cos", cos, NULL},     {"tan", tan, NULL},     {"asin", asin, NULL},
    {"acos", acos, NULL},   {"sinh", sinh, NULL},   {"cosh", cosh, NULL},   {"tanh", tanh, NULL},
    {"asinh", asinh, NULL}, {"acosh", acosh, NULL}, {"atanh", atanh, NULL}, {"exp", exp, NULL},
    {"expm1", expm1, NULL}, {"log10", log10, NULL}, {"log2", log2, NULL},   {"log1p", log1p, NULL},
    {"sqrt", sqrt, NULL},   {"cbrt", cbrt, NULL},   {"erf", erf, NULL},     {"erfc", erfc, NULL},
    {"sign", sign, NULL},   {"round", round, NULL}, {"atan2", NULL, atan2}, {"hypot", NULL, hypot},
    {"pow", NULL, pow},
};

/* Makes two numbers of the three of hypot(x, y, z), with the same bits in any order. */
static void join_the_two_least(lua_State *lua) {
    const double x = fabs(luaL_checknumber(lua, 1)), y = fabs(luaL_checknumber(lua, 2)),
                 z = fabs(luaL_checknumber(lua, 3));
    const double low = x < y ? x : y, high = x < y ? y : x;
    lua_settop(lua, 0);
    lua_pushnumber(lua, hypot(low, high < z ? high : z));
    lua_pushnumber(lua, high < z ? z : high);
}

static int call_function(lua_State *lua) {
    const Function *function = &functions[lua_tointeger(lua, lua_upvalueindex(1))];
    if (function->of_two == hypot && lua_gettop(lua) == 3)
        join_the_two_least(lua);
    const int wanted = function->of_one ? 1 : 2, given = lua_gettop(lua);
    if (given > wanted)
        return luaL_error(lua, "%s takes %s, not %d; is there a decimal comma?", function->name,
                          wanted == 1 ? "one number" : "two numbers", given);
    const double x = luaL_checknumber(lua, 1);
    lua_pushnumber(lua,
                   function->of_one ? function->of_one(x) : function->of_two(x, luaL_checknumber(lua, 2)));
    return 1;
}

/* SplitMix64 (Steele, Lea and Flood 2014): a counter with an odd stride, scrambled. */
uint64_t scramble(uint64_t bits) {
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

static const uint64_t STRIDE = 0x9E3779B97F4A7C15U;

void maths_enter_cell(Sandbox *sandbox, int64_t i, int64_t j, int64_t k) {
    sandbox->in_cell = true;
    const uint64_t layer = sandbox->seed + scramble((uint64_t)k); /* the seed itself at k = 0 */
    sandbox->sequence = scramble(scramble(layer + STRIDE * (uint64_t)i + 1) + STRIDE * (uint64_t)j);
}

/* random() in [0, 1), random(n) from 1 to n, random(m, n) from m to n. */
static int draw(lua_State *lua) {
    const uint64_t bits = scramble(sandbox_of(lua)->sequence += STRIDE);
    const int given = lua_gettop(lua);
    if (given == 0) {
        lua_pushnumber(lua, (double)(bits >> 11) * 0x1p-53);
        return 1;
    }
    const lua_Integer low = given > 1 ? luaL_checkinteger(lua, 1) : 1, high = luaL_checkinteger(lua, given);
    luaL_argcheck(lua, given <= 2 && low <= high, given, "it takes nothing, n, or m and n with m <= n");
    const uint64_t count = (uint64_t)high - (uint64_t)low + 1;
    const uint64_t drawn = (uint64_t)low + (count ? bits % count : bits);
    lua_pushinteger(lua, (lua_Integer)drawn);
    return 1;
}

static int set_seed(lua_State *lua) {
    Sandbox *sandbox = sandbox_of(lua);
    sandbox->sequence = scramble((uint64_t)luaL_checkinteger(lua, 1));
    if (!sandbox->in_cell)
        sandbox->seed = sandbox->sequence;
    return 0;
}

void maths_push(lua_State *lua) {
    luaL_requiref(lua, LUA_MATHLIBNAME, luaopen_math, 0);
    for (size_t n = 0; n < sizeof functions / sizeof functions[0]; n++) {
        lua_pushinteger(lua, (lua_Integer)n);
        lua_pushcclosure(lua, call_function, 1);
        lua_setfield(lua, -2, functions[n].name);
    }
    static const luaL_Reg repeatable[] = {{"random", draw}, {"randomseed", set_seed}, {NULL, NULL}};
    luaL_setfuncs(lua, repeatable, 0);
}
