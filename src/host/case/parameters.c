/* What the parameters of a case's functions say about time. */
#include "case/loaded.h"
#include "support/words.h"

#include <stdio.h>

/* Of the function on top of the stack, without those of a `...`. */
static int count_parameters(lua_State *lua) {
    lua_Debug function;
    lua_pushvalue(lua, -1);
    return lua_getinfo(lua, ">u", &function) ? function.nparams : 0;
}

bool parameters_take_time(lua_State *lua) {
    return count_parameters(lua) >= 3;
}

/* On an r-theta grid, a second parameter `t` may well be theta. */
static bool names_time(const char *name, bool is_angle) {
    static const char *const words[] = {"t", "time", "tt", "tau", "now", "t_now", "tnow", "elapsed", NULL};
    for (const char *const *word = words + is_angle; *word; word++)
        if (words_equal(name, *word))
            return true;
    return false;
}

void parameters_check(lua_State *lua, rap_case *loaded, const char *key) {
    const rap_settings *settings = &loaded->problem.settings;
    const int count = count_parameters(lua);
    if (count >= 3 || loaded->warning_count == MAX_CASE_WARNINGS)
        return;
    for (int n = count; n > 0; n--) {
        const char *name = lua_getlocal(lua, NULL, n);
        if (!name ||
            !names_time(name, n == 2 && settings->grid.ny && settings->grid.geometry == RAP_SPHERICAL))
            continue;
        const char *meaning = n == 1              ? "first argument is x"
                              : settings->grid.ny ? "second argument is y"
                                                  : "second argument is y, which is always 0 in 1D";
        (void)snprintf(loaded->warnings[loaded->warning_count++], sizeof loaded->warnings[0],
                       "%s names a parameter '%s', but its %s; time is the third: write function(x, y, %s)",
                       key, name, meaning, name);
        return;
    }
}
