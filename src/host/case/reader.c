/* From the tree of a case to its settings, sides and initial state. */
#include "case/loaded.h"
#include "case/tree.h"
#include "case/values.h"
#include "settings/grid.h"
#include "settings/keys.h"
#include "support/error.h"
#include "support/foreign.h"
#include "support/numbers.h"
#include "support/words.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define REFUSE(...) FAIL(error, RAP_BAD_INPUT, __VA_ARGS__)

static const char *const sections[] = {"grid",    "gas",       "time",     "scheme",  "gpu",
                                       "output",  "frames",    "boundary", "initial", "exact",
                                       "gravity", "injection", NULL};
enum { PLAIN_SECTIONS = 7 }; /* the first ones, which hold only settings */

static rap_status refuse_unnamed(const char *table, rap_error *error) {
    return REFUSE("%s has a value without a key; is there a decimal comma?", table);
}

static rap_status refuse_key(const char *prefix, const char *name, const char *const *known,
                             rap_error *error) {
    Suggestion suggestion = suggestion_start(name);
    for (; *known; known++)
        suggestion_offer(&suggestion, *known);
    /* A setting outside its section. */
    const rap_key *key = NULL;
    for (int n = 0; !*prefix && (key = rap_key_at(n)); n++)
        if (!key->derived && strcmp(strchr(key->name, '.') + 1, name) == 0)
            return key_unknown(name, error);
    if (!*prefix && strcmp(name, "units") == 0)
        return REFUSE("unknown key 'units'; declare them above the table, as in local u = units { length = "
                      "CM, density = G_PER_CM3 }");
    char path[128];
    (void)snprintf(path, sizeof path, "%s%.80s", prefix, name);
    const char *advice = strcmp(prefix, "initial.") == 0 || strcmp(prefix, "injection.") == 0
                             ? NULL
                             : foreign_key_advice(path);
    return REFUSE("unknown key '%s'; %s", path,
                  advice ? advice : suggestion_text(&suggestion, "the keys here are"));
}

/* The table on top of the stack may have only the `known` keys. */
static rap_status check_keys(lua_State *lua, const char *table, const char *prefix, const char *const *known,
                             rap_error *error) {
    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1)) {
        if (lua_type(lua, -2) != LUA_TSTRING)
            return refuse_unnamed(table, error);
        const char *const *match = known;
        while (*match && strcmp(*match, lua_tostring(lua, -2)) != 0)
            match++;
        if (!*match)
            return refuse_key(prefix, lua_tostring(lua, -2), known, error);
    }
    return RAP_OK;
}

static rap_status refuse_section(lua_State *lua, const char *section, rap_error *error) {
    const rap_key *key = NULL;
    Suggestion keys = suggestion_start("");
    for (int n = 0; (key = rap_key_at(n)); n++)
        if (strncmp(key->name, section, strlen(section)) == 0)
            suggestion_offer(&keys, key->name);
    return REFUSE("%s must be a table, not %s; its keys are %s", section, value_kind(lua, -1), keys.all);
}

static rap_status read_section(lua_State *lua, const char *section, rap_case *loaded, rap_error *error) {
    if (lua_isnil(lua, -1))
        return RAP_OK;
    if (!lua_istable(lua, -1))
        return refuse_section(lua, section, error);
    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1)) {
        if (lua_type(lua, -2) != LUA_TSTRING)
            return refuse_unnamed(section, error);
        const char *name = lua_pushfstring(lua, "%s.%s", section, lua_tostring(lua, -2));
        const rap_key *key = key_find(name);
        if (!key)
            return key_unknown(name, error);
        lua_pop(lua, 1);
        const int axis = spacing_axis(key);
        TRY(axis < 0 ? setting_read(lua, key, &loaded->problem.settings, error)
                     : spacing_read(lua, loaded, axis, key, error));
    }
    return RAP_OK;
}

static rap_status require_key(lua_State *lua, const char *section, const char *name, const char *meaning,
                              rap_error *error) {
    const int top = lua_gettop(lua);
    if (lua_getfield(lua, top, section) != LUA_TTABLE || lua_getfield(lua, -1, name) == LUA_TNIL)
        return REFUSE("%s.%s is missing: %s", section, name, meaning);
    lua_settop(lua, top);
    return RAP_OK;
}

static rap_status read_state(lua_State *lua, rap_case *loaded, const char *name, rap_state *state,
                             rap_error *error) {
    rap_settings *settings = &loaded->problem.settings;
    Extras extras = {0};
    if (state_read(lua, settings, state, &extras, error) != RAP_OK)
        return REFUSE("%s: %s", name, error->message);
    extras_turn_on(extras, settings);
    return RAP_OK;
}

/* A Cartesian grid with nz = 0 ignores these keys, but nz may have been forgotten. On an r-z grid they are
 * surely meant for its second axis. */
static rap_status check_z_keys(lua_State *lua, rap_case *loaded, rap_error *error) {
    const rap_settings *settings = &loaded->problem.settings;
    static const char *const keys[][2] = {
        {"grid", "z"}, {"grid", "z_spacing"}, {"boundary", "z_min"}, {"boundary", "z_max"}};
    const bool curved = settings->grid.geometry != RAP_CARTESIAN;
    lua_getfield(lua, -1, "grid");
    const bool counted = tree_has(lua, "nz");
    lua_pop(lua, 1);
    if (curved ? settings->grid.ny && settings->grid.nz : counted)
        return RAP_OK;
    for (size_t n = 0; n < sizeof keys / sizeof keys[0]; n++) {
        lua_getfield(lua, -1, keys[n][0]);
        const bool given = tree_has(lua, keys[n][1]);
        lua_pop(lua, 1);
        if (given && curved)
            return REFUSE("%s.%s needs a 3D grid, which is Cartesian; the axes of a curved grid are named x "
                          "and y, and in cylindrical geometry y is z",
                          keys[n][0], keys[n][1]);
        if (given) {
            case_warn(loaded, "%s.%s is ignored, since grid.nz is missing; give it for a 3D run", keys[n][0],
                      keys[n][1]);
            break;
        }
    }
    return RAP_OK;
}

/* The polar angle goes from pole to pole unless the case says otherwise. */
static void default_polar_angle(lua_State *lua, rap_settings *settings) {
    if (settings->grid.geometry != RAP_SPHERICAL || !settings->grid.ny)
        return;
    lua_getfield(lua, -1, "grid");
    if (lua_getfield(lua, -1, "y") == LUA_TNIL)
        settings->grid.y[1] = M_PI;
    lua_pop(lua, 2);
}

static rap_status read_side(lua_State *lua, rap_case *loaded, rap_side side, const rap_key *key,
                            rap_error *error) {
    rap_settings *settings = &loaded->problem.settings;
    if (lua_isnil(lua, -1))
        return RAP_OK;
    if (lua_isfunction(lua, -1) || lua_istable(lua, -1)) {
        settings->boundary[side] = RAP_CUSTOM;
        if (lua_istable(lua, -1))
            return read_state(lua, loaded, key->name, &loaded->sides[side].state, error);
        loaded->sides[side].function = keep_function(lua);
        if (parameters_take_time(lua, settings))
            settings->boundary[side] = RAP_DRIVEN;
        if ((int)side / 2 < grid_dimensions(settings))
            parameters_check(lua, loaded, key->name);
        return RAP_OK;
    }
    TRY(setting_read(lua, key, settings, error));
    if (settings->boundary[side] == RAP_CUSTOM || settings->boundary[side] == RAP_DRIVEN)
        return REFUSE("%s: for a boundary condition of your own, give a state or a function of (%s), or of "
                      "(%s, t) if it depends on time",
                      key->name, position_names(settings), position_names(settings));
    return RAP_OK;
}

/* A side takes what is given for it, or else what is given for all sides; an axis or a pole then reflects. */
static rap_status read_boundary(lua_State *lua, rap_case *loaded, rap_error *error) {
    rap_settings *settings = &loaded->problem.settings;
    const int sides = lua_gettop(lua), shared = sides + 1;
    lua_rawgeti(lua, sides, ALL_SIDES);
    lua_pushnil(lua);
    lua_rawseti(lua, sides, ALL_SIDES);
    const char *names[SIDES + 1] = {NULL};
    for (rap_side side = RAP_X_MIN; side <= RAP_Z_MAX; side++)
        names[side] = key_side_name(side);
    lua_pushvalue(lua, sides);
    TRY(check_keys(lua, "boundary", "boundary.", names, error));
    for (rap_side side = RAP_X_MIN; side <= RAP_Z_MAX; side++) {
        const rap_key *key = key_find(lua_pushfstring(lua, "boundary.%s", names[side]));
        if (lua_getfield(lua, sides, names[side]) == LUA_TNIL) {
            if (grid_axis(settings, (int)side / 2).singular[side % 2])
                settings->boundary[side] = RAP_REFLECT;
            else
                lua_pushvalue(lua, shared);
        }
        const Extras before = {settings->tracer, settings->vz};
        TRY(read_side(lua, loaded, side, key, error));
        if ((int)side / 2 >= grid_dimensions(settings)) {
            settings->boundary[side] = RAP_OUTFLOW;
            settings->tracer = before.tracer;
            settings->vz = before.vz;
            loaded->sides[side].function = NO_FUNCTION;
        }
    }
    return RAP_OK;
}

static rap_status read_tube(lua_State *lua, rap_case *loaded, rap_error *error) {
    const int table = lua_gettop(lua);
    const double *range = loaded->problem.settings.grid.x;
    if (lua_getfield(lua, table, "left") == LUA_TNIL || lua_getfield(lua, table, "right") == LUA_TNIL)
        return REFUSE("initial needs both 'left' and 'right', or else 'file'");
    TRY(read_state(lua, loaded, "initial.right", &loaded->right, error));
    lua_pop(lua, 1);
    TRY(read_state(lua, loaded, "initial.left", &loaded->initial.state, error));
    const int type = lua_getfield(lua, table, "at");
    if (type != LUA_TNIL && type != LUA_TNUMBER)
        return REFUSE("initial.at must be a number, not %s", value_kind(lua, -1));
    loaded->jump = type == LUA_TNIL ? (range[0] + range[1]) / 2 : lua_tonumber(lua, -1);
    if (!(loaded->jump >= range[0] && loaded->jump <= range[1]))
        return REFUSE("initial.at is %s, outside grid.x = {%s, %s}", number_text(loaded->jump).text,
                      number_text(range[0]).text, number_text(range[1]).text);
    return RAP_OK;
}

static rap_status read_initial(lua_State *lua, rap_case *loaded, rap_error *error) {
    enum { TUBE_KEYS = 3 };
    static const char *const keys[] = {"left",     "right", "at",      "file",  "interpolate",
                                       "geometry", "row",   "outside", "group", NULL};
    loaded->jump = INFINITY;
    if (lua_isfunction(lua, -1)) {
        loaded->initial.function = keep_function(lua);
        return RAP_OK;
    }
    if (!lua_istable(lua, -1))
        return REFUSE("initial is %s; it must be a function of (%s), { left = STATE, right = STATE } or "
                      "{ file = \"state.h5\" }",
                      lua_isnil(lua, -1) ? "missing" : value_kind(lua, -1),
                      position_names(&loaded->problem.settings));
    if (tree_is_state(lua))
        return read_state(lua, loaded, "initial", &loaded->initial.state, error);
    TRY(check_keys(lua, "initial", "initial.", keys, error));
    bool from_file = false;
    for (const char *const *key = keys + TUBE_KEYS; *key; key++)
        from_file = from_file || tree_has(lua, *key);
    if (!from_file)
        return read_tube(lua, loaded, error);
    const int initial = lua_gettop(lua);
    TRY(from_file_read(lua, loaded, error));
    return lua_getfield(lua, initial, "outside") == LUA_TTABLE
               ? read_state(lua, loaded, "initial.outside", &loaded->initial.state, error)
               : RAP_OK;
}

static rap_status read_injection(lua_State *lua, rap_case *loaded, rap_error *error) {
    static const char *const keys[] = {"state", "strength", NULL};
    if (!lua_istable(lua, -1) || tree_is_state(lua))
        return REFUSE("injection must be a table such as { state = function(%s) ... end }, not %s",
                      position_names(&loaded->problem.settings),
                      lua_istable(lua, -1) ? "a state" : value_kind(lua, -1));
    TRY(check_keys(lua, "injection", "injection.", keys, error));
    return source_terms_read_injection(lua, loaded, error);
}

rap_status reader_read(lua_State *lua, rap_case *loaded, rap_error *error) {
    rap_settings *settings = &loaded->problem.settings;
    const int tree = lua_gettop(lua);
    *settings = rap_settings_default();
    TRY(check_keys(lua, "the case", "", sections, error));
    for (int n = 0; n < PLAIN_SECTIONS; n++) {
        lua_getfield(lua, tree, sections[n]);
        TRY(read_section(lua, sections[n], loaded, error));
        lua_settop(lua, tree);
    }
    TRY(require_key(lua, "grid", "nx", "the number of cells along x", error));
    TRY(require_key(lua, "time", "stop", "the time at which the run ends", error));
    TRY(check_z_keys(lua, loaded, error));
    default_polar_angle(lua, settings);
    lua_getfield(lua, tree, "boundary");
    TRY(read_boundary(lua, loaded, error));
    TRY(rap_settings_check(settings, error));
    TRY(spacing_tabulate(lua, loaded, error));
    lua_getfield(lua, tree, "initial");
    TRY(read_initial(lua, loaded, error));
    if (lua_getfield(lua, tree, "gravity") != LUA_TNIL)
        TRY(source_terms_read_gravity(lua, loaded, error));
    if (lua_getfield(lua, tree, "injection") != LUA_TNIL)
        TRY(read_injection(lua, loaded, error));
    if (lua_getfield(lua, tree, "exact") == LUA_TFUNCTION) {
        loaded->exact = keep_function(lua);
        parameters_check(lua, loaded, "exact");
    } else if (!lua_isnil(lua, -1)) {
        return REFUSE("exact must be a function of (%s, t), not %s", position_names(settings),
                      value_kind(lua, -1));
    }
    return RAP_OK;
}
