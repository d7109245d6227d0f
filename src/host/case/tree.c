/* Brings the table that a case returns into one spelling. */
#include "case/tree.h"

#include "case/values.h"
#include "support/error.h"
#include "support/foreign.h"
#include "support/words.h"

#include <string.h>

/* The deepest tables are states, such as initial.left. */
enum { DEEPEST = 2 };

static const char *push_lower(lua_State *lua, const char *text) {
    luaL_Buffer buffer;
    luaL_buffinit(lua, &buffer);
    for (; *text; text++)
        luaL_addchar(&buffer, letter_lower(*text));
    luaL_pushresult(&buffer);
    return lua_tostring(lua, -1);
}

/* Replaces the value on top of the stack, if it is a table, by a copy that goes `levels` tables further down.
 */
static rap_status copy_value(lua_State *lua, int levels, rap_error *error) {
    const int original = lua_gettop(lua), copy = original + 1;
    if (!lua_istable(lua, original) || levels < 0)
        return RAP_OK;
    lua_newtable(lua);
    for (lua_pushnil(lua); lua_next(lua, original); lua_pop(lua, 1)) {
        sandbox_charge(lua, 100);
        if (lua_type(lua, -2) == LUA_TSTRING) {
            const char *key = push_lower(lua, lua_tostring(lua, -2));
            if (lua_getfield(lua, copy, key) != LUA_TNIL)
                return FAIL(error, RAP_BAD_INPUT, "the key '%.80s' is given twice, in different letter case",
                            key);
            lua_pop(lua, 1);
        } else {
            lua_pushvalue(lua, -2);
        }
        lua_pushvalue(lua, -2);
        TRY(copy_value(lua, levels - 1, error));
        lua_rawset(lua, copy);
    }
    lua_replace(lua, original);
    return RAP_OK;
}

bool tree_has(lua_State *lua, const char *name) {
    const bool found = lua_getfield(lua, -1, name) != LUA_TNIL;
    lua_pop(lua, 1);
    return found;
}

bool tree_is_state(lua_State *lua) {
    /* Numbers under the names that another code uses count too, so that they are refused as a state. */
    bool foreign = false, numbers = true;
    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1)) {
        foreign |= lua_type(lua, -2) == LUA_TSTRING && foreign_advice("state", lua_tostring(lua, -2));
        numbers &= lua_type(lua, -1) == LUA_TNUMBER;
    }
    return (foreign && numbers) || tree_has(lua, "rho") || tree_has(lua, "p");
}

/* Turns a word, function or state on top of the stack into a table of sides. */
static void make_sides(lua_State *lua) {
    if (lua_istable(lua, -1) && !tree_is_state(lua))
        return;
    lua_newtable(lua);
    lua_insert(lua, -2);
    lua_rawseti(lua, -2, ALL_SIDES);
}

rap_status tree_make(lua_State *lua, rap_error *error) {
    if (!lua_istable(lua, -1))
        return FAIL(
            error, RAP_BAD_INPUT,
            "a case must return a table, as in return { grid = ..., time = ..., initial = ... }; this one "
            "returns %s",
            lua_isnil(lua, -1) ? "nothing" : value_kind(lua, -1));
    TRY(copy_value(lua, DEEPEST, error));
    lua_getfield(lua, -1, "boundary");
    make_sides(lua);
    lua_setfield(lua, -2, "boundary");
    return RAP_OK;
}

/* A file takes the place of whatever initial state the case has, but how to read a file still holds. */
static void clear_initial(lua_State *lua, int tree) {
    static const char *const kept[] = {"interpolate", "geometry", "row", "outside", "group", NULL};
    const bool is_table = lua_getfield(lua, tree, "initial") == LUA_TTABLE;
    lua_newtable(lua);
    for (const char *const *key = kept; is_table && *key; key++) {
        lua_getfield(lua, -2, *key);
        lua_setfield(lua, -2, *key);
    }
    lua_setfield(lua, tree, "initial");
    lua_pop(lua, 1);
}

rap_status tree_set(lua_State *lua, const char *path, rap_error *error) {
    TRY(copy_value(lua, DEEPEST - 1, error));
    if (strcmp(path, "boundary") == 0)
        make_sides(lua);
    const int value = lua_gettop(lua);
    if (strcmp(path, "initial.file") == 0)
        clear_initial(lua, value - 1);
    lua_pushvalue(lua, value - 1);
    const char *part = path;
    for (const char *dot = NULL; (dot = strchr(part, '.')); part = dot + 1) {
        const char *name = lua_pushlstring(lua, part, (size_t)(dot - part));
        if (lua_getfield(lua, -2, name) == LUA_TNIL) {
            lua_pop(lua, 1);
            lua_newtable(lua);
            lua_pushvalue(lua, -1);
            lua_setfield(lua, -4, name);
        }
        if (!lua_istable(lua, -1))
            return FAIL(error, RAP_BAD_INPUT, "%.*s is %s in this case, so it has no keys to set",
                        (int)(dot - path), path, value_kind(lua, -1));
        lua_replace(lua, -3);
        lua_pop(lua, 1);
    }
    lua_pushvalue(lua, value);
    lua_setfield(lua, -2, part);
    lua_settop(lua, value - 1);
    return RAP_OK;
}
