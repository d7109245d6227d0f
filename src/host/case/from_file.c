/* Reads `initial = { file = ... }`. */
#include "case/loaded.h"
#include "case/tree.h"
#include "case/values.h"
#include "settings/keys.h"
#include "support/words.h"

#include <stdio.h>
#include <string.h>

#define REFUSE(...) FAIL(error, RAP_BAD_INPUT, __VA_ARGS__)

static rap_status read_options(lua_State *lua, InitialOptions *options, rap_error *error) {
    const int type = lua_getfield(lua, -1, "interpolate");
    if (type != LUA_TNIL && type != LUA_TBOOLEAN)
        return REFUSE("initial.interpolate must be true or false, not %s", value_kind(lua, -1));
    options->interpolate = lua_toboolean(lua, -1);
    options->has_geometry = lua_getfield(lua, -2, "geometry") != LUA_TNIL;
    rap_settings trial = {0};
    if (options->has_geometry && setting_read(lua, key_find("grid.geometry"), &trial, NULL) != RAP_OK)
        return REFUSE("initial.geometry must be 'cartesian', 'cylindrical' or 'spherical'");
    options->geometry = trial.grid.geometry;
    lua_pop(lua, 2);
    return RAP_OK;
}

static rap_status read_row(lua_State *lua, rap_case *loaded, rap_error *error) {
    const int type = lua_getfield(lua, -1, "row");
    if (type == LUA_TFUNCTION) {
        loaded->row = keep_function(lua);
        loaded->file_options.row = row_call;
        loaded->file_options.context = loaded;
    } else if (type != LUA_TNIL) {
        return REFUSE("initial.row must be a function such as function(c) return { x = c[1], rho = c[2], p = "
                      "c[3] } end, not %s",
                      value_kind(lua, -1));
    }
    lua_pop(lua, 1);
    return RAP_OK;
}

static rap_status read_group(lua_State *lua, InitialOptions *options, rap_error *error) {
    const int type = lua_getfield(lua, -1, "group");
    if (type == LUA_TNIL) {
        lua_pop(lua, 1);
        return RAP_OK;
    }
    if (type != LUA_TSTRING)
        return REFUSE("initial.group must be a path in quotes, not %s", value_kind(lua, -1));
    if (lua_rawlen(lua, -1) >= MOST_GROUP_BYTES)
        return REFUSE("initial.group must be shorter than %d bytes", MOST_GROUP_BYTES);
    options->group = lua_rawlen(lua, -1) ? lua_tostring(lua, -1) : NULL;
    (void)luaL_ref(lua, LUA_REGISTRYINDEX); /* keeps the string */
    return RAP_OK;
}

static rap_status read_outside(lua_State *lua, rap_case *loaded, rap_error *error) {
    const int type = lua_getfield(lua, -1, "outside");
    loaded->file_options.has_outside = type != LUA_TNIL;
    if (type != LUA_TNIL && !loaded->file_options.interpolate)
        return REFUSE("initial.outside needs interpolate = true; without it the file fills the grid");
    if (type == LUA_TFUNCTION)
        loaded->initial.function = keep_function(lua);
    else if (type != LUA_TNIL && type != LUA_TTABLE)
        return REFUSE("initial.outside must be a state or a function of (%s), not %s",
                      position_names(&loaded->problem.settings), value_kind(lua, -1));
    lua_pop(lua, 1);
    return RAP_OK;
}

rap_status from_file_read(lua_State *lua, rap_case *loaded, rap_error *error) {
    if (!tree_has(lua, "file") || tree_has(lua, "left") || tree_has(lua, "right") || tree_has(lua, "at"))
        return REFUSE("initial takes 'file' alone or with 'interpolate', 'geometry', 'row', 'outside' and "
                      "'group', or else 'left', 'right' "
                      "and 'at'");
    TRY(read_options(lua, &loaded->file_options, error));
    TRY(read_row(lua, loaded, error));
    TRY(read_group(lua, &loaded->file_options, error));
    TRY(read_outside(lua, loaded, error));
    if (lua_getfield(lua, -1, "file") != LUA_TSTRING)
        return REFUSE("initial.file must be a path in quotes, not %s", value_kind(lua, -1));
    const char *path = lua_tostring(lua, -1), *slash = strrchr(loaded->path, '/');
    loaded->from_file = true;
    if (loaded->source.resuming)
        return RAP_OK;
    bool typed = false; /* on the command line, where a path starts at the working folder */
    for (int n = 0; n < loaded->source.override_count; n++)
        typed |= words_equal(loaded->overrides[n].key, "initial") ||
                 words_equal(loaded->overrides[n].key, "initial.file");
    if (path[0] != '/' && slash && !typed)
        path = lua_pushfstring(lua, "%s/%s",
                               lua_pushlstring(lua, loaded->path, (size_t)(slash - loaded->path)), path);
    loaded->file_path = strdup(path);
    if (!loaded->file_path)
        return FAIL(error, RAP_NO_MEMORY, "no memory for the path of initial.file");
    return RAP_OK;
}

rap_status from_file_open(rap_case *loaded, rap_error *error) {
    rap_settings *settings = &loaded->problem.settings;
    TRY(initial_file_open(loaded->file_path, settings, loaded->file_options, &loaded->file, error));
    extras_turn_on(loaded->row_extras, settings);
    settings->tracer = settings->tracer || initial_file_has_tracer(loaded->file);
    settings->vz = settings->vz || initial_file_has_vz(loaded->file);
    for (int n = 0; initial_file_warning(loaded->file, n); n++)
        case_warn(loaded, "%s", initial_file_warning(loaded->file, n));
    return RAP_OK;
}
