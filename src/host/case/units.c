/* units { length = CM, density = G_PER_CM3 }: notes the code units, and returns common quantities in them. */
#include "case/units.h"

#include "case/loaded.h"
#include "case/names.h"
#include "support/words.h"

#define USAGE "write units { length = CM, density = G_PER_CM3 }"
#define LIGHT_SPEED 2.99792458e10
#define PARSEC 3.0856775814913673e18

/* The values in cgs of IAU 2015 and CODATA 2018, with their powers of length, time and mass. */
static const struct {
    const char *name;
    double value;
    int length, time, mass;
} quantities[] = {{"cm", 1, 1, 0, 0},
                  {"km", 1e5, 1, 0, 0},
                  {"au", 1.495978707e13, 1, 0, 0},
                  {"pc", PARSEC, 1, 0, 0},
                  {"kpc", 1e3 * PARSEC, 1, 0, 0},
                  {"Rsun", 6.957e10, 1, 0, 0},
                  {"g", 1, 0, 0, 1},
                  {"Msun", 1.988409870698051e33, 0, 0, 1},
                  {"mp", 1.67262192369e-24, 0, 0, 1},
                  {"s", 1, 0, 1, 0},
                  {"day", 86400, 0, 1, 0},
                  {"yr", 365.25 * 86400, 0, 1, 0},
                  {"erg", 1, 2, -2, 1},
                  {"G", 6.6743e-8, 3, -2, -1}};

static Units read_units(lua_State *lua) {
    Units units = {0};
    if (lua_gettop(lua) != 1 || !lua_istable(lua, 1))
        (void)luaL_error(lua, "units takes one table; " USAGE);
    for (lua_pushnil(lua); lua_next(lua, 1); lua_pop(lua, 1)) {
        if (lua_type(lua, -2) != LUA_TSTRING)
            (void)luaL_error(lua, "units has a value without a key; " USAGE);
        const char *name = lua_tostring(lua, -2);
        const bool is_length = words_equal(name, "length");
        if (!is_length && !words_equal(name, "density"))
            (void)luaL_error(lua, "unknown key '%s' in units; c = 1 fixes all but two, so " USAGE, name);
        double *unit = is_length ? &units.length : &units.density;
        if (*unit != 0)
            (void)luaL_error(lua, "the key '%s' is given twice in units", name);
        *unit = lua_type(lua, -1) == LUA_TNUMBER ? lua_tonumber(lua, -1) : 0;
        if (!(*unit >= 1e-50 && *unit <= 1e50))
            (void)luaL_error(lua, "the unit of %s must be a number of %s, from 1e-50 to 1e50", name,
                             is_length ? "cm" : "g/cm^3");
    }
    if (units.length == 0 || units.density == 0)
        (void)luaL_error(lua, "units has no '%s'; " USAGE, units.length == 0 ? "length" : "density");
    units.time = units.length / LIGHT_SPEED;
    return units;
}

static double times_power(double value, double base, int power) {
    for (int n = 0; n < power || n < -power; n++)
        value = power > 0 ? value * base : value / base;
    return value;
}

/* Its upvalue is the case. */
static int declare(lua_State *lua) {
    rap_case *loaded = lua_touserdata(lua, lua_upvalueindex(1));
    const Units units = read_units(lua), before = loaded->units;
    if (before.length == 0 && loaded->sandbox.in_cell)
        return luaL_error(lua, "declare the units at the top of the case, not in a function of position");
    if (before.length != 0 && (before.length != units.length || before.density != units.density))
        return luaL_error(lua, "the case has already declared other units");
    loaded->units = units;
    lua_newtable(lua);
    for (size_t n = 0; n < sizeof quantities / sizeof quantities[0]; n++) {
        const int mass = quantities[n].mass;
        double value = times_power(quantities[n].value, units.length, -quantities[n].length - 3 * mass);
        value = times_power(value, units.time, -quantities[n].time);
        lua_pushnumber(lua, times_power(value, units.density, -mass));
        lua_setfield(lua, -2, quantities[n].name);
    }
    names_make_strict(lua, "units.");
    return 1;
}

void units_install(lua_State *lua, rap_case *loaded) {
    lua_pushlightuserdata(lua, loaded);
    lua_pushcclosure(lua, declare, 1);
    lua_setglobal(lua, "units");
}

Units case_units(const rap_case *loaded) {
    return loaded->units;
}
