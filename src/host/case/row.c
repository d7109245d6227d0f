/* Calls `initial.row`. Its argument is a handle that fetches the columns which the function asks for. */
#include "case/loaded.h"
#include "initial/initial_row.h"
#include "settings/velocity.h"
#include "support/words.h"

#include <stdio.h>
#include <string.h>

static const char handle_type[] = "row";

typedef struct RowCall {
    rap_case *loaded;
    const RowInput *input;
    RowOutput *output;
    const void *handle;
    char text[160]; /* says which column last gave no number */
} RowCall;

/* The column that the key at index 2 names. The table in the second upvalue remembers names. */
static int column_of(lua_State *lua, const InitialData *columns) {
    if (lua_type(lua, 2) != LUA_TSTRING) {
        const lua_Integer number = lua_tointeger(lua, 2);
        if (number < 1 || number > columns->name_count)
            return luaL_error(lua, "there is no column %s; they are numbered from 1 to %d",
                              luaL_tolstring(lua, 2, NULL), columns->name_count);
        return (int)number - 1;
    }
    const char *name = lua_tostring(lua, 2);
    if (lua_getfield(lua, lua_upvalueindex(2), name) == LUA_TNUMBER)
        return (int)lua_tointeger(lua, -1);
    int column = 0;
    rap_error error;
    sandbox_charge(lua, 100.0 * columns->name_count);
    if (row_find_column(columns, name, &column, &error) != RAP_OK)
        return luaL_error(lua, "%s", error.message);
    lua_pushinteger(lua, column);
    lua_setfield(lua, lua_upvalueindex(2), name);
    return column;
}

/* The handle's __index. Its first upvalue is the case. */
static int fetch(lua_State *lua) {
    const rap_case *loaded = lua_touserdata(lua, lua_upvalueindex(1));
    RowCall *call = loaded->row_call;
    if (!call || call->handle != lua_touserdata(lua, 1))
        return luaL_error(lua, "a row lasts for one call; keep the numbers that you need of it");
    const int column = column_of(lua, call->input->columns);
    RowValue value = {0};
    rap_error error;
    if (call->input->value(call->input->reader, column, &value, &error) != RAP_OK)
        return luaL_error(lua, "%s", error.message);
    if (value.text)
        (void)snprintf(call->text, sizeof call->text, "; column %d has the text '%.60s'", column + 1,
                       lua_pushlstring(lua, value.text, (size_t)value.length));
    else
        lua_pushnumber(lua, value.number);
    return 1;
}

static void push_handle(lua_State *lua, RowCall *call) {
    call->handle = lua_newuserdata(lua, 1);
    if (luaL_newmetatable(lua, handle_type)) {
        lua_pushlightuserdata(lua, call->loaded);
        lua_newtable(lua);
        lua_pushcclosure(lua, fetch, 2);
        lua_setfield(lua, -2, "__index");
    }
    lua_setmetatable(lua, -2);
}

/* A file's radial and polar velocities go by their own names too, whatever the grid is. */
static void push_state_key(lua_State *lua, const char *name) {
    if (words_equal(name, "vr") || words_equal(name, "ur") || words_equal(name, "vtheta") ||
        words_equal(name, "utheta"))
        lua_pushfstring(lua, "%c%c", letter_lower(name[0]), velocity_axis(name, RAP_SPHERICAL));
    else
        lua_pushvalue(lua, -2);
}

/* Takes the coordinates from the table on top of the stack, and pushes a table of the rest. */
static rap_status split_result(lua_State *lua, RowOutput *output, rap_error *error) {
    const int result = lua_gettop(lua), state = result + 1;
    lua_createtable(lua, 0, MEMBERS);
    for (lua_pushnil(lua); lua_next(lua, result); lua_pop(lua, 1)) {
        const char *name = lua_type(lua, -2) == LUA_TSTRING ? lua_tostring(lua, -2) : "";
        const int coordinate = row_coordinate(name);
        if (coordinate == NO_NAME) {
            push_state_key(lua, name);
            lua_pushvalue(lua, -1);
            if (lua_rawget(lua, state) != LUA_TNIL)
                return FAIL(error, RAP_BAD_INPUT, "the velocity '%s' is given under two names", name);
            lua_pop(lua, 1);
            lua_pushvalue(lua, -2);
            lua_rawset(lua, state);
        } else if (lua_type(lua, -1) == LUA_TNUMBER) {
            output->given |= 1U << coordinate;
            output->at[coordinate] = lua_tonumber(lua, -1);
        } else {
            return FAIL(error, RAP_BAD_INPUT, "%s must be a number, not %s", name, value_kind(lua, -1));
        }
    }
    return RAP_OK;
}

static rap_status call_row(lua_State *lua, void *context, rap_error *error) {
    RowCall *call = context;
    rap_case *loaded = call->loaded;
    lua_rawgeti(lua, LUA_REGISTRYINDEX, loaded->row);
    push_handle(lua, call);
    lua_pushvalue(lua, -1);
    lua_insert(lua, -3); /* keeps the handle, and so its address, to the end */
    lua_call(lua, 1, 1);
    call->output->skipped = !lua_toboolean(lua, -1);
    if (call->output->skipped)
        return RAP_OK;
    if (lua_istable(lua, -1))
        TRY(split_result(lua, call->output, error));
    return state_read(lua, &loaded->problem.settings, &call->output->state, &loaded->row_extras, error);
}

rap_status row_call(void *context, const RowInput *input, RowOutput *output, rap_error *error) {
    rap_case *loaded = context;
    RowCall call = {.loaded = loaded, .input = input, .output = output};
    maths_enter_cell(&loaded->sandbox, input->cell[0], input->cell[1], input->cell[2]);
    loaded->row_call = &call;
    const rap_status status = sandbox_run(&loaded->sandbox, call_row, &call, error);
    loaded->row_call = NULL;
    return status == RAP_OK ? RAP_OK : FAIL(error, status, "%.800s%s", error->message, call.text);
}
