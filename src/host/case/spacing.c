/* The spacing of a grid, where a case gives it as a function. */
#include "case/loaded.h"
#include "case/values.h"
#include "settings/grid.h"
#include "support/numbers.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const keys[AXES] = {"grid.x_spacing", "grid.y_spacing", "grid.z_spacing"};

int spacing_axis(const rap_key *key) {
    int axis = AXES - 1;
    while (axis >= 0 && strcmp(key->name, keys[axis]) != 0)
        axis--;
    return axis;
}

rap_status spacing_read(lua_State *lua, rap_case *loaded, int axis, const rap_key *key, rap_error *error) {
    rap_settings *settings = &loaded->problem.settings;
    rap_spacing *const spacings[AXES] = {&settings->grid.x_spacing, &settings->grid.y_spacing,
                                         &settings->grid.z_spacing};
    rap_spacing *spacing = spacings[axis];
    if (lua_isfunction(lua, -1)) {
        *spacing = RAP_MAPPED;
        loaded->mappings[axis].function = keep_function(lua);
        return RAP_OK;
    }
    if (lua_type(lua, -1) == LUA_TSTRING) {
        TRY(setting_read(lua, key, settings, error));
        if (*spacing != RAP_MAPPED)
            return RAP_OK;
    }
    return FAIL(error, RAP_BAD_INPUT,
                "%s must be \"uniform\", \"log\" or a function that rises from 0 to 1, such as "
                "function(s) return sinh(3 * s) / sinh(3) end, not %s",
                key->name, *spacing == RAP_MAPPED ? "the word \"mapped\"" : value_kind(lua, -1));
}

static rap_status evaluate(lua_State *lua, int function, const char *key, double at, double *value,
                           rap_error *error) {
    lua_rawgeti(lua, LUA_REGISTRYINDEX, function);
    lua_pushnumber(lua, at);
    const int outcome = lua_pcall(lua, 1, 1, 0);
    sandbox_charge(lua, 0); /* a limit that was passed is not the function's own error */
    if (outcome != LUA_OK)
        return FAIL(error, RAP_BAD_INPUT, "%.700s (in %s at %s)", sandbox_message(lua), key,
                    number_text(at).text);
    if (lua_type(lua, -1) != LUA_TNUMBER)
        return FAIL(error, RAP_BAD_INPUT, "%s must return a number, but at %s it returns %s%s", key,
                    number_text(at).text, value_kind(lua, -1),
                    lua_isnil(lua, -1) ? "; is a 'return' missing?" : "");
    *value = lua_tonumber(lua, -1);
    lua_pop(lua, 1);
    if (!isfinite(*value))
        return FAIL(error, RAP_BAD_INPUT, "%s must be finite, but at %s it is %s", key, number_text(at).text,
                    number_text(*value).text);
    return RAP_OK;
}

rap_status spacing_tabulate(lua_State *lua, rap_case *loaded, rap_error *error) {
    rap_settings *settings = &loaded->problem.settings;
    for (int axis = 0; axis < grid_dimensions(settings); axis++) {
        Mapping *mapping = &loaded->mappings[axis];
        const int64_t last = 2 * grid_axis(settings, axis).cells;
        if (!mapping->function)
            continue;
        mapping->values = calloc((size_t)last + 1, sizeof *mapping->values);
        if (!mapping->values)
            return FAIL(error, RAP_NO_MEMORY, "no memory for %s on %" PRId64 " cells", keys[axis], last / 2);
        for (int64_t point = 0; point <= last; point++)
            TRY(evaluate(lua, mapping->function, keys[axis], (double)point / (double)last,
                         &mapping->values[point], error));
        *grid_mapping(settings, axis) = mapping->values;
    }
    TRY(rap_settings_check(settings, error));
    for (int axis = 0; axis < grid_dimensions(settings); axis++) {
        const GridAxis along = grid_axis(settings, axis);
        if (settings->boundary[RAP_X_MIN + 2 * axis] == RAP_PERIODIC)
            TRY(grid_check_seam(&along, error));
    }
    return RAP_OK;
}
