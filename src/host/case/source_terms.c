/* Reads `gravity` and `injection`. */
#include "case/loaded.h"
#include "support/words.h"

#include <string.h>

#define REFUSE(...) FAIL(error, RAP_BAD_INPUT, __VA_ARGS__)

static const char *const components[AXES] = {"gx", "gy", "gz"};

/* Reads the key and value on top of the stack. `given` has a bit for each component. */
static rap_status read_component(lua_State *lua, rap_geometry geometry, double g[AXES], unsigned *given,
                                 rap_error *error) {
    if (lua_type(lua, -2) != LUA_TSTRING)
        return REFUSE("gravity names its components, as in { gx = 0, gy = -1 }, but here one has no name");
    const char *name = lua_tostring(lua, -2);
    const int count = geometry == RAP_CARTESIAN ? AXES : 2;
    int axis = 0;
    while (axis < count && !words_equal(name, components[axis]))
        axis++;
    if (axis == count)
        return REFUSE("unknown key '%.80s' in gravity; it takes %s", name,
                      geometry == RAP_CARTESIAN     ? "gx, gy and gz"
                      : geometry == RAP_CYLINDRICAL ? "gx along r, and gy along z"
                                                    : "gx along r, and gy along theta");
    if (*given & 1U << axis)
        return REFUSE("the key '%s' is given twice in gravity", components[axis]);
    if (lua_type(lua, -1) != LUA_TNUMBER)
        return REFUSE("gravity's %s must be a number, not %s", name, value_kind(lua, -1));
    g[axis] = lua_tonumber(lua, -1);
    *given |= 1U << axis;
    return RAP_OK;
}

rap_status source_terms_read_pull(lua_State *lua, rap_geometry geometry, double g[AXES], Extras *extras,
                                  rap_error *error) {
    if (!lua_istable(lua, -1))
        return REFUSE(
            "gravity is a table such as { gx = 0, gy = -1 }, or a function of position that returns "
            "one, not %s%s",
            value_kind(lua, -1), lua_isnil(lua, -1) ? "; is a 'return' missing?" : "");
    unsigned given = 0;
    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1)) {
        const rap_status status = read_component(lua, geometry, g, &given, error);
        if (status != RAP_OK) {
            lua_pop(lua, 2);
            return status;
        }
    }
    extras->vz = extras->vz || g[2] != 0;
    return RAP_OK;
}

static rap_status keep_steady(lua_State *lua, rap_case *loaded, const char *key, const char *advice,
                              int *function, rap_error *error) {
    const rap_settings *settings = &loaded->problem.settings;
    if (parameters_name_time(lua, settings))
        return REFUSE("%s is a function of (%s), and cannot depend on time%s", key, position_names(settings),
                      advice);
    const char *second = lua_iscfunction(lua, -1) ? NULL : lua_getlocal(lua, NULL, 2);
    if (second && strcmp(second, "t") == 0)
        case_warn(loaded, "%s names a parameter 't', which is the angle theta, not the time; name it theta",
                  key);
    *function = keep_function(lua);
    return RAP_OK;
}

rap_status source_terms_read_gravity(lua_State *lua, rap_case *loaded, rap_error *error) {
    rap_settings *settings = &loaded->problem.settings;
    settings->sources.gravity = true;
    if (lua_isfunction(lua, -1))
        return keep_steady(lua, loaded, "gravity", "", &loaded->gravity.function, error);
    Extras extras = {0};
    TRY(source_terms_read_pull(lua, settings->grid.geometry, loaded->gravity.g, &extras, error));
    extras_turn_on(extras, settings);
    return RAP_OK;
}

rap_status source_terms_read_injection(lua_State *lua, rap_case *loaded, rap_error *error) {
    rap_settings *settings = &loaded->problem.settings;
    const int table = lua_gettop(lua);
    if (lua_getfield(lua, table, "state") != LUA_TFUNCTION)
        return REFUSE(
            "injection.state is %s; it must be a function of (%s) that returns nil, or a state with a "
            "rate",
            lua_isnil(lua, -1) ? "missing" : value_kind(lua, -1), position_names(settings));
    TRY(keep_steady(lua, loaded, "injection.state", "; injection.strength can", &loaded->injection, error));
    settings->sources.injection = true;
    if (lua_getfield(lua, table, "strength") == LUA_TNIL)
        return RAP_OK;
    if (!lua_isfunction(lua, -1))
        return REFUSE("injection.strength must be a function of the time, not %s", value_kind(lua, -1));
    if (parameters_count(lua) > 1)
        return REFUSE("injection.strength is a function of the time alone: write function(t)");
    loaded->strength = keep_function(lua);
    settings->sources.strength = true;
    return RAP_OK;
}
