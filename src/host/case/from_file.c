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

rap_status from_file_read(lua_State *lua, rap_case *loaded, rap_error *error) {
    if (!tree_has(lua, "file") || tree_has(lua, "left") || tree_has(lua, "right") || tree_has(lua, "at"))
        return REFUSE(
            "initial takes 'file' alone or with 'interpolate' and 'geometry', or else 'left', 'right' "
            "and 'at'");
    InitialOptions options = {0};
    TRY(read_options(lua, &options, error));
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
    rap_settings *settings = &loaded->problem.settings;
    loaded->file_path = strdup(path);
    if (!loaded->file_path)
        return FAIL(error, RAP_NO_MEMORY, "no memory for the path of initial.file");
    TRY(initial_file_open(path, settings, options, &loaded->file, error));
    settings->tracer = settings->tracer || initial_file_has_tracer(loaded->file);
    settings->vz = settings->vz || initial_file_has_vz(loaded->file);
    for (int n = 0; loaded->warning_count < MAX_CASE_WARNINGS && initial_file_warning(loaded->file, n); n++)
        (void)snprintf(loaded->warnings[loaded->warning_count++], sizeof loaded->warnings[0], "%s",
                       initial_file_warning(loaded->file, n));
    return RAP_OK;
}
