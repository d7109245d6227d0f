/* What the parameters of a case's functions say about time. */
#include "case/loaded.h"
#include "settings/grid.h"
#include "support/words.h"

#include <stdio.h>

int parameters_count(lua_State *lua) {
    lua_Debug function;
    lua_pushvalue(lua, -1);
    return lua_getinfo(lua, ">u", &function) ? function.nparams : 0;
}

bool parameters_take_time(lua_State *lua, const rap_settings *settings) {
    return parameters_count(lua) > position_count(settings);
}

/* On an r-theta grid, a second parameter `t` may well be theta. */
static bool names_time(const char *name, int place, const rap_settings *settings) {
    const bool is_angle = place == 2 && settings->grid.ny && settings->grid.geometry == RAP_SPHERICAL;
    static const char *const words[] = {"t", "time", "tt", "tau", "now", "t_now", "tnow", "elapsed", NULL};
    for (const char *const *word = words + is_angle; *word; word++)
        if (words_equal(name, *word))
            return true;
    return false;
}

bool parameters_name_time(lua_State *lua, const rap_settings *settings) {
    for (int n = parameters_count(lua); n > 0; n--) {
        const char *name = lua_getlocal(lua, NULL, n);
        if (name && names_time(name, n, settings))
            return true;
    }
    return false;
}

void parameters_check(lua_State *lua, rap_case *loaded, const char *key) {
    static const char *const ordinals[] = {"first", "second", "third", "fourth"};
    const rap_settings *settings = &loaded->problem.settings;
    const int count = parameters_count(lua), positions = position_count(settings);
    const char *third = count >= 3 ? lua_getlocal(lua, NULL, 3) : NULL;
    if (positions == 2 && third && words_equal(third, "z")) {
        case_warn(loaded, "%s names a parameter '%s', but without grid.nz its third argument is the time",
                  key, third);
        return;
    }
    for (int n = count > positions ? 0 : count; n > 0; n--) {
        const char *name = lua_getlocal(lua, NULL, n);
        if (!name || !names_time(name, n, settings))
            continue;
        case_warn(
            loaded,
            "%s names a parameter '%s', but its %s argument is %c%s; time is the %s: write function(%s, %s)",
            key, name, ordinals[n - 1], "xyz"[n - 1],
            n > grid_dimensions(settings) ? ", which is always 0 in 1D" : "", ordinals[positions],
            position_names(settings), name);
        return;
    }
}
