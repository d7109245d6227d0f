/* The global names that a case can see. */
#include "case/names.h"

#include "case/maths.h"
#include "case/tokens.h"
#include "support/words.h"

#include <lualib.h>

#include <math.h>

/* Left out: metatables, whose finalizers run with the instruction counter off, and string patterns, `rep` and
 * `move`, which can loop for ever inside C. */
static const char kept_globals[] = " assert error ipairs next pcall select tonumber tostring type ";
static const char kept_string[] = " byte char format len lower sub upper ";
static const char kept_table[] = " concat insert pack remove sort unpack ";
static const char withheld[] =
    " collectgarbage coroutine debug dofile getmetatable io load loadfile loadstring os "
    "package print rawget rawset require setmetatable xpcall ";

/* Lua's own `pairs` has another order in each process, and sums in another order have other bits. */
static const char ordered_pairs[] = "local next, type, sort = next, type, table.sort\n"
                                    "local function before(a, b)\n"
                                    "  if type(a) ~= type(b) then return type(a) < type(b) end\n"
                                    "  if type(a) == 'boolean' then return b and not a end\n"
                                    "  return (type(a) == 'number' or type(a) == 'string') and a < b\n"
                                    "end\n"
                                    "function pairs(t)\n"
                                    "  local keys, n = {}, 0\n"
                                    "  for key in next, t do keys[#keys + 1] = key end\n"
                                    "  sort(keys, before)\n"
                                    "  return function()\n"
                                    "    repeat n = n + 1 until keys[n] == nil or t[keys[n]] ~= nil\n"
                                    "    return keys[n], t[keys[n]]\n"
                                    "  end\n"
                                    "end\n"
                                    "True, TRUE, False, FALSE = true, true, false, false\n";

static bool is_listed(const char *name, const char *list) {
    const Token token = token_first(name);
    return token_among(&token, list);
}

static void keep_only(lua_State *lua, const char *list) {
    for (lua_pushnil(lua); lua_next(lua, -2);) {
        lua_pop(lua, 1);
        if (!is_listed(lua_tostring(lua, -1), list)) {
            lua_pushnil(lua);
            lua_setfield(lua, -3, lua_tostring(lua, -2));
        }
    }
}

static void offer_locals(lua_State *lua, Suggestion *suggestion) {
    lua_Debug frame;
    if (!lua_getstack(lua, 1, &frame))
        return;
    const char *name = NULL;
    for (int n = 1; (name = lua_getlocal(lua, &frame, n)); n++) {
        lua_pop(lua, 1);
        suggestion_offer(suggestion, name);
    }
}

/* The __index of the globals and the libraries. Its upvalues: the names that were assigned, and the prefix.
 */
static int refuse_name(lua_State *lua) {
    const char *name = luaL_checkstring(lua, 2), *prefix = lua_tostring(lua, lua_upvalueindex(2));
    if (lua_getfield(lua, lua_upvalueindex(1), name) != LUA_TNIL)
        return 0;
    if (!*prefix && is_listed(name, withheld))
        return luaL_error(lua, "'%s' is not available in a case, which runs in a sandbox%s", name,
                          words_equal(name, "print") ? "; error(tostring(VALUE)) shows a value" : "");
    Suggestion suggestion = suggestion_start(name);
    if (!*prefix)
        offer_locals(lua, &suggestion);
    for (lua_pushnil(lua); lua_next(lua, 1); lua_pop(lua, 1)) {
        sandbox_charge(lua, 1000);
        if (lua_type(lua, -2) == LUA_TSTRING)
            suggestion_offer(&suggestion, lua_tostring(lua, -2));
    }
    if (suggestion.best[0])
        return luaL_error(lua, "undefined name '%s%s'; %s", prefix, name, suggestion_text(&suggestion, ""));
    return luaL_error(lua, "undefined name '%s%s'%s", prefix, name,
                      *prefix ? "" : "; define it before this line, or put it in quotes if it is a word");
}

/* The __newindex: a name that was assigned nil is defined. */
static int define_name(lua_State *lua) {
    lua_pushboolean(lua, true);
    lua_setfield(lua, lua_upvalueindex(1), luaL_checkstring(lua, 2));
    lua_rawset(lua, 1);
    return 0;
}

void names_make_strict(lua_State *lua, const char *prefix) {
    static const luaL_Reg events[] = {{"__index", refuse_name}, {"__newindex", define_name}, {NULL, NULL}};
    lua_newtable(lua);
    lua_newtable(lua);
    lua_pushstring(lua, prefix);
    luaL_setfuncs(lua, events, 2);
    lua_setmetatable(lua, -2);
}

/* Calls the C function that this closure replaces, in its place, so that errors name it and the right line.
 */
static int call_original(lua_State *lua) {
    return lua_tocfunction(lua, lua_upvalueindex(1))(lua);
}

/* A table function's loop runs in C: it is paid for beforehand, by the elements that it may visit. */
static double length_of_first(lua_State *lua) {
    return lua_istable(lua, 1) ? (double)lua_rawlen(lua, 1) : 0;
}

static int paid_walk(lua_State *lua) {
    sandbox_charge(lua, 4 * length_of_first(lua));
    return call_original(lua);
}

static int paid_sort(lua_State *lua) {
    sandbox_charge(lua, 2 * length_of_first(lua) * log2(length_of_first(lua) + 1));
    return call_original(lua);
}

/* insert(t, position, value) and remove(t, position) shift what follows the position. */
static int paid_shift(lua_State *lua, int arguments) {
    if (lua_gettop(lua) >= arguments)
        sandbox_charge(lua, 2 * fmax(0, length_of_first(lua) - lua_tonumber(lua, 2)));
    return call_original(lua);
}

static int paid_insert(lua_State *lua) {
    return paid_shift(lua, 3);
}

static int paid_remove(lua_State *lua) {
    return paid_shift(lua, 2);
}

/* A case may catch its own errors, but not the end of its allowance. */
static int limited_pcall(lua_State *lua) {
    const int results = call_original(lua);
    sandbox_charge(lua, 100);
    return results;
}

static void replace(lua_State *lua, const char *name, lua_CFunction wrapper) {
    lua_getfield(lua, -1, name);
    lua_pushcclosure(lua, wrapper, 1);
    lua_setfield(lua, -2, name);
}

void names_install(lua_State *lua) {
    luaL_requiref(lua, LUA_GNAME, luaopen_base, 0);
    const int globals = lua_gettop(lua);
    keep_only(lua, kept_globals);
    replace(lua, "pcall", limited_pcall);

    luaL_requiref(lua, LUA_STRLIBNAME, luaopen_string, 1);
    keep_only(lua, kept_string);
    names_make_strict(lua, "string.");

    luaL_requiref(lua, LUA_TABLIBNAME, luaopen_table, 1);
    keep_only(lua, kept_table);
    replace(lua, "concat", paid_walk);
    replace(lua, "sort", paid_sort);
    replace(lua, "insert", paid_insert);
    replace(lua, "remove", paid_remove);
    names_make_strict(lua, "table.");

    maths_push(lua);
    for (lua_pushnil(lua); lua_next(lua, -2);)
        if (words_equal(lua_tostring(lua, -2), "type"))
            lua_pop(lua, 1);
        else
            lua_setglobal(lua, lua_tostring(lua, -2));
    names_make_strict(lua, "math.");
    lua_setglobal(lua, LUA_MATHLIBNAME);

    sandbox_compile(lua, ordered_pairs, false);
    lua_call(lua, 0, 0);
    lua_settop(lua, globals);
    names_make_strict(lua, "");
    lua_pop(lua, 1);
}
