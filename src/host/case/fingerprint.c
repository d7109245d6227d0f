/* Hashes the values within a Lua function's reach. */
#include "case/fingerprint.h"

#include "case/maths.h"

#include <string.h>

typedef struct {
    int function;
    int seen, waiting; /* on the stack: the set of the objects met, and the list of those yet to be entered */
    lua_Integer waiting_count;
    uint64_t hash;
} Walk;

static uint64_t hash_plain(lua_State *lua, int index) {
    uint64_t bits = (uint64_t)lua_toboolean(lua, index);
    if (lua_isinteger(lua, index)) {
        bits = scramble((uint64_t)lua_tointeger(lua, index));
    } else if (lua_type(lua, index) == LUA_TNUMBER) {
        const double number = lua_tonumber(lua, index);
        memcpy(&bits, &number, sizeof bits);
    } else if (lua_type(lua, index) == LUA_TSTRING) {
        size_t length = 0;
        const char *text = lua_tolstring(lua, index, &length);
        sandbox_charge(lua, (double)length);
        for (size_t n = 0; n < length; n++)
            bits = scramble(bits + (unsigned char)text[n]);
    }
    return scramble(bits) + (uint64_t)lua_type(lua, index);
}

/* An object counts by its address, and is entered later. */
static uint64_t meet(lua_State *lua, Walk *walk, int index) {
    if (!lua_istable(lua, index) && !lua_isfunction(lua, index))
        return hash_plain(lua, index);
    const void *address = lua_topointer(lua, index);
    const bool met = lua_rawgetp(lua, walk->seen, address) != LUA_TNIL;
    lua_pop(lua, 1);
    if (!met) {
        lua_pushboolean(lua, true);
        lua_rawsetp(lua, walk->seen, address);
        lua_pushvalue(lua, index);
        lua_rawseti(lua, walk->waiting, ++walk->waiting_count);
    }
    return (uintptr_t)address;
}

/* The terms are added, so their order does not matter. */
static void enter(lua_State *lua, Walk *walk) {
    const uint64_t owner = scramble((uintptr_t)lua_topointer(lua, -1));
    if (lua_istable(lua, -1)) {
        for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1)) {
            const uint64_t place = scramble(owner + meet(lua, walk, -2));
            walk->hash += scramble(place + meet(lua, walk, -1));
        }
    } else {
        for (int n = 1; lua_getupvalue(lua, -1, n); n++, lua_pop(lua, 1))
            walk->hash += scramble(scramble(owner + (uint64_t)n) + meet(lua, walk, -1));
    }
}

static rap_status walk_all(lua_State *lua, void *context, rap_error *error) {
    (void)error;
    Walk *walk = context;
    lua_newtable(lua);
    walk->seen = lua_gettop(lua);
    lua_newtable(lua);
    walk->waiting = lua_gettop(lua);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, walk->function);
    (void)meet(lua, walk, -1);
    for (; walk->waiting_count > 0; lua_pop(lua, 1)) {
        lua_rawgeti(lua, walk->waiting, walk->waiting_count--);
        enter(lua, walk);
    }
    return RAP_OK;
}

bool fingerprint_take(Sandbox *sandbox, int function, uint64_t *hash) {
    Walk walk = {.function = function};
    rap_error ignored;
    const rap_status status = sandbox_run(sandbox, walk_all, &walk, &ignored);
    *hash = walk.hash;
    return status == RAP_OK;
}
