/* The callbacks of a case's problem. They run once for each cell, so their good path does little but call
 * Lua. */
#include "backend/layout.h"
#include "case/fingerprint.h"
#include "case/loaded.h"
#include "case/tokens.h"
#include "case/values.h"
#include "settings/grid.h"
#include "settings/keys.h"
#include "support/error.h"
#include "support/numbers.h"

#include <stdio.h>
#include <string.h>

/* Leaves the function's result on the stack, if it succeeds. `time` may be NULL. */
static rap_status call_at(rap_case *loaded, int function, rap_point at, const double *time,
                          rap_error *error) {
    const int positions = case_push_call(loaded, function, at);
    if (time)
        lua_pushnumber(loaded->sandbox.lua, *time);
    return sandbox_call(&loaded->sandbox, positions + (time != NULL), error);
}

static rap_status pop_state(rap_case *loaded, rap_state *state, Extras *extras, rap_error *error) {
    const rap_status status =
        state_read(loaded->sandbox.lua, &loaded->problem.settings, state, extras, error);
    lua_pop(loaded->sandbox.lua, 1);
    return status;
}

/* Completes the message of a failure with the function and the position. `time` may be NULL. */
static rap_status fail_at(const rap_case *loaded, const char *prefix, const char *name, rap_point at,
                          const double *time, rap_error *error) {
    if (!error)
        return RAP_BAD_INPUT;
    const double position[AXES] = {at.x, at.y, at.z};
    char place[192] = "";
    for (int axis = 0; axis < AXES && axis < grid_dimensions(&loaded->problem.settings); axis++)
        (void)snprintf(place + strlen(place), sizeof place - strlen(place), "%s%c = %s", axis ? ", " : "",
                       "xyz"[axis], number_text(position[axis]).text);
    if (time)
        (void)snprintf(place + strlen(place), sizeof place - strlen(place), ", t = %s",
                       number_text(*time).text);
    error_write(error, "%.700s (in %s%s at %s)", error->message, prefix, name, place);
    case_locate(loaded, error);
    return RAP_BAD_INPUT;
}

static rap_status call_initial(rap_case *loaded, rap_point at, rap_state *state, Extras *extras,
                               rap_error *error) {
    if (call_at(loaded, loaded->initial.function, at, NULL, error) != RAP_OK ||
        pop_state(loaded, state, extras, error) != RAP_OK)
        return fail_at(loaded, "", loaded->from_file ? "initial.outside" : "initial", at, NULL, error);
    return RAP_OK;
}

static rap_status pop_side(rap_case *loaded, rap_boundary *kind, rap_state *state, Extras *extras,
                           rap_error *error) {
    lua_State *lua = loaded->sandbox.lua;
    *kind = RAP_FIXED;
    if (lua_type(lua, -1) != LUA_TSTRING)
        return pop_state(loaded, state, extras, error);
    rap_settings trial = {0};
    if (setting_read(lua, key_find("boundary.x_min"), &trial, NULL) == RAP_OK)
        *kind = trial.boundary[RAP_X_MIN];
    const bool allowed = *kind == RAP_OUTFLOW || *kind == RAP_REFLECT;
    if (!allowed)
        error_write(
            error,
            "a boundary condition's function returns a state, \"outflow\" or \"reflect\", not \"%.80s\"",
            lua_tostring(lua, -1));
    lua_pop(lua, 1);
    return allowed ? RAP_OK : RAP_BAD_INPUT;
}

static rap_status call_side(rap_case *loaded, rap_side side, rap_point at, const double *time,
                            rap_boundary *kind, rap_state *state, Extras *extras, rap_error *error) {
    if (call_at(loaded, loaded->sides[side].function, at, time, error) != RAP_OK ||
        pop_side(loaded, kind, state, extras, error) != RAP_OK)
        return fail_at(loaded, "boundary.", key_side_name(side), at, time, error);
    return RAP_OK;
}

/* What was not found when the case loaded must not be dropped in silence. */
static rap_status check_extras(const rap_case *loaded, Extras extras, rap_error *error) {
    const rap_settings *settings = &loaded->problem.settings;
    if (extras.tracer && !settings->tracer)
        return FAIL(error, RAP_BAD_INPUT, "%s: some states have a tracer; write 'tracer = 0' in the others",
                    loaded->path);
    if (extras.vz && !settings->vz && !settings->grid.nz)
        return FAIL(error, RAP_BAD_INPUT,
                    "%s: some states have a third velocity; write 'vz = 0' in the others", loaded->path);
    return RAP_OK;
}

bool callbacks_keep_no_state(rap_case *copy) {
    uint64_t now = 0;
    return fingerprint_take(&copy->sandbox, copy->initial.function, &now) && now == copy->fingerprint;
}

/* A look is costly, so the gaps between them grow. */
static rap_status watch_copy(rap_case *copy, rap_error *error) {
    if (++copy->calls != copy->next_look)
        return RAP_OK;
    copy->next_look = 3 * copy->calls + 1;
    return callbacks_keep_no_state(copy) ? RAP_OK
                                         : FAIL(error, RAP_BAD_INPUT, "initial keeps state between calls");
}

static rap_status initial(void *context, rap_point at, rap_state *state, rap_error *error) {
    rap_case *loaded = context;
    if (loaded->file && initial_file_covers(loaded->file, at)) {
        const rap_status status = initial_file_read(loaded->file, at, state, error);
        if (status != RAP_OK && error && loaded->row)
            case_locate(loaded, error);
        return status == RAP_OK ? check_extras(loaded, loaded->row_extras, error) : status;
    }
    if (loaded->from_file && !loaded->file)
        return FAIL(error, RAP_BAD_INPUT, "%s: initial.file is not read when a run is resumed", loaded->path);
    if (!loaded->initial.function) {
        *state = at.x < loaded->jump ? loaded->initial.state : loaded->right;
        return RAP_OK;
    }
    Extras extras = {0};
    TRY(call_initial(loaded, at, state, &extras, error));
    if (loaded->next_look)
        TRY(watch_copy(loaded, error));
    return check_extras(loaded, extras, error);
}

static rap_status side(void *context, rap_side which, rap_point at, rap_boundary *kind, rap_state *state,
                       rap_error *error) {
    rap_case *loaded = context;
    if (!loaded->sides[which].function) {
        *kind = RAP_FIXED;
        *state = loaded->sides[which].state;
        return RAP_OK;
    }
    Extras extras = {0};
    TRY(call_side(loaded, which, at, NULL, kind, state, &extras, error));
    return check_extras(loaded, extras, error);
}

static rap_status driven_side(void *context, rap_side which, rap_point at, double time, rap_boundary *kind,
                              rap_state *state, rap_error *error) {
    rap_case *loaded = context;
    Extras extras = {0};
    TRY(call_side(loaded, which, at, &time, kind, state, &extras, error));
    return check_extras(loaded, extras, error);
}

static rap_status exact(void *context, rap_point at, double time, rap_state *state, bool *known,
                        rap_error *error) {
    rap_case *loaded = context;
    if (call_at(loaded, loaded->exact, at, &time, error) != RAP_OK)
        return fail_at(loaded, "", "exact", at, NULL, error);
    Extras extras = {0};
    *known = lua_toboolean(loaded->sandbox.lua, -1);
    if (!*known)
        lua_pop(loaded->sandbox.lua, 1);
    else if (pop_state(loaded, state, &extras, error) != RAP_OK)
        return fail_at(loaded, "", "exact", at, NULL, error);
    return RAP_OK;
}

static rap_status call_gravity(rap_case *loaded, rap_point at, double g[AXES], Extras *extras,
                               rap_error *error) {
    lua_State *lua = loaded->sandbox.lua;
    rap_status status = call_at(loaded, loaded->gravity.function, at, NULL, error);
    if (status == RAP_OK) {
        status = source_terms_read_pull(lua, loaded->problem.settings.grid.geometry, g, extras, error);
        lua_pop(lua, 1);
    }
    return status == RAP_OK ? RAP_OK : fail_at(loaded, "", "gravity", at, NULL, error);
}

static rap_status gravity(void *context, rap_point at, double g[AXES], rap_error *error) {
    rap_case *loaded = context;
    if (!loaded->gravity.function) {
        memcpy(g, loaded->gravity.g, sizeof loaded->gravity.g);
        return RAP_OK;
    }
    Extras extras = {0};
    return call_gravity(loaded, at, g, &extras, error);
}

static rap_status call_injection(rap_case *loaded, rap_point at, double *rate, rap_state *state,
                                 Extras *extras, rap_error *error) {
    lua_State *lua = loaded->sandbox.lua;
    rap_status status = call_at(loaded, loaded->injection, at, NULL, error);
    if (status == RAP_OK) {
        if (lua_toboolean(lua, -1))
            status = state_read_with_rate(lua, &loaded->problem.settings, state, rate, extras, error);
        lua_pop(lua, 1);
    }
    return status == RAP_OK ? RAP_OK : fail_at(loaded, "injection.", "state", at, NULL, error);
}

static rap_status injection(void *context, rap_point at, double *rate, rap_state *state, rap_error *error) {
    Extras extras = {0};
    TRY(call_injection(context, at, rate, state, &extras, error));
    return check_extras(context, extras, error);
}

static rap_status strength(void *context, double time, double *value, rap_error *error) {
    rap_case *loaded = context;
    lua_State *lua = loaded->sandbox.lua;
    maths_enter_cell(&loaded->sandbox, 0, 0, 0);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, loaded->strength);
    lua_pushnumber(lua, time);
    rap_status status = sandbox_call(&loaded->sandbox, 1, error);
    if (status == RAP_OK) {
        if (lua_type(lua, -1) != LUA_TNUMBER)
            status = FAIL(error, RAP_BAD_INPUT, "the strength must be a number, not %s", value_kind(lua, -1));
        *value = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
    if (status != RAP_OK && error) {
        error_write(error, "%.700s (in injection.strength at t = %s)", error->message,
                    number_text(time).text);
        case_locate(loaded, error);
    }
    return status;
}

/* A `key` stands where a table's member may. */
static bool text_names(const char *text, const char *word, bool key) {
    bool may_be_key = false;
    for (Token token = token_first(text); token.kind != TOKEN_END; token = token_after(&token)) {
        if (token_says(&token, word) && (may_be_key || !key))
            return true;
        may_be_key = token_among(&token, " { , ; . [ ");
    }
    return false;
}

static bool case_names(const rap_case *loaded, const char *word, bool key) {
    bool named = text_names(loaded->text, word, key);
    for (int n = 0; n < loaded->source.override_count; n++)
        named = named || text_names(loaded->overrides[n].value, word, key);
    return named;
}

bool callbacks_case_names(const rap_case *loaded, const char *word) {
    return case_names(loaded, word, false);
}

/* Every rank loads the case, so the search for extras looks at no more cells than these. */
enum { MAX_PROBES = 1 << 18 };

/* Calls the functions that give the state or the sources of a cell or ghost cell. */
static rap_status probe(rap_case *loaded, const int64_t cells[AXES], const int64_t index[AXES], Extras *found,
                        rap_error *error) {
    const rap_settings *settings = &loaded->problem.settings;
    int outside = 0;
    rap_side which = RAP_X_MIN;
    for (int axis = 0; axis < AXES; axis++)
        if (index[axis] < 0 || index[axis] >= cells[axis]) {
            outside++;
            which = (rap_side)(2 * axis + (index[axis] > 0));
        }
    const rap_point at = rap_grid_point_3d(settings, index[0], index[1], index[2]);
    rap_state state = {0};
    rap_boundary kind = RAP_FIXED;
    double g[AXES] = {0, 0, 0}, rate = 0;
    if (outside == 0 && loaded->gravity.function)
        TRY(call_gravity(loaded, at, g, found, error));
    if (outside == 0 && loaded->injection)
        TRY(call_injection(loaded, at, &rate, &state, found, error));
    if (outside == 1 && loaded->sides[which].function)
        return call_side(loaded, which, at, NULL, &kind, &state, found, error);
    if (loaded->initial.function && !(loaded->file && initial_file_covers(loaded->file, at)) &&
        (outside == 0 || (outside == 1 && settings->boundary[which] == RAP_FIXED)))
        return call_initial(loaded, at, &state, found, error);
    return RAP_OK;
}

static bool lacks(Extras found, Extras sought) {
    return (sought.tracer && !found.tracer) || (sought.vz && !found.vz);
}

static rap_status search_grid(rap_case *loaded, Extras sought, Extras *found, rap_error *error) {
    const rap_settings *settings = &loaded->problem.settings;
    int64_t cells[AXES], ghosts[AXES], count = 1;
    for (int axis = 0; axis < AXES; axis++) {
        cells[axis] = grid_axis(settings, axis).cells;
        ghosts[axis] = axis < grid_dimensions(settings) ? GHOSTS : 0;
        count *= cells[axis];
    }
    if (count > MAX_PROBES)
        *found = sought;
    for (int64_t k = -ghosts[2]; k < cells[2] + ghosts[2] && lacks(*found, sought); k++)
        for (int64_t j = -ghosts[1]; j < cells[1] + ghosts[1] && lacks(*found, sought); j++)
            for (int64_t i = -ghosts[0]; i < cells[0] + ghosts[0] && lacks(*found, sought); i++)
                TRY(probe(loaded, cells, (int64_t[]){i, j, k}, found, error));
    return RAP_OK;
}

/* A function may give an extra in a few cells only, or under a parameter only. On a grid too large to search,
 * or with a boundary that may give one at any time, a case that names an extra has it. */
static rap_status find_extras(rap_case *loaded, rap_error *error) {
    rap_settings *settings = &loaded->problem.settings;
    bool has_function = loaded->gravity.function || loaded->injection || loaded->initial.function;
    for (int n = 0; n < SIDES; n++)
        has_function = has_function || loaded->sides[n].function;
    if (!has_function)
        return RAP_OK;
    const bool may_gain_vz = !settings->vz && !settings->grid.nz && settings->grid.geometry == RAP_CARTESIAN;
    const Extras sought = {!settings->tracer && callbacks_case_names(loaded, "tracer"),
                           may_gain_vz && (case_names(loaded, "vz", true) || case_names(loaded, "uz", true) ||
                                           (loaded->gravity.function && case_names(loaded, "gz", true)))};
    Extras found = grid_has_driven_side(settings) || loaded->source.resuming ? sought : (Extras){0};
    TRY(search_grid(loaded, sought, &found, error));
    extras_turn_on(found, settings);
    return RAP_OK;
}

enum { LARGE_SIDE = 4096 }; /* cells */

/* A wall that seems to depend on time in a far corner is sampled everywhere, where only its nozzle need be.
 */
static void warn_of_sampled_wall(rap_case *loaded, rap_side which) {
    const rap_problem *problem = &loaded->problem;
    const int axis = (int)which / 2;
    int64_t index[AXES], cells = 1;
    for (int n = 0; n < AXES; n++) {
        const int64_t along = grid_axis(&problem->settings, n).cells;
        index[n] = n != axis ? along - 1 : which % 2 ? along : -1;
        cells *= n != axis ? along : 1;
    }
    const rap_point at = rap_grid_point_3d(&problem->settings, index[0], index[1], index[2]);
    rap_boundary kind = RAP_FIXED;
    rap_state state = {0};
    rap_error ignored;
    if (problem->settings.grid.nz && cells >= LARGE_SIDE && problem->side_varies &&
        varies_at(loaded, which, at) &&
        driven_side(loaded, which, at, problem->settings.time.start, &kind, &state, &ignored) == RAP_OK &&
        kind != RAP_FIXED)
        case_warn(
            loaded,
            "boundary.%c_%s may depend on time far from its nozzle, so all of that side is sampled, at about "
            "5 kB a cell; let the function test the position, and return, before it uses t, pcall or ==",
            "xyz"[axis], which % 2 ? "max" : "min");
}

rap_status callbacks_connect(rap_case *loaded, rap_error *error) {
    rap_problem *problem = &loaded->problem;
    problem->name = loaded->path;
    problem->context = loaded;
    problem->initial = initial;
    problem->side = side;
    problem->driven_side = driven_side;
    problem->side_varies =
        grid_has_driven_side(&problem->settings) && varies_prepare(loaded) ? varies_at : NULL;
    problem->gravity = problem->settings.sources.gravity ? gravity : NULL;
    problem->injection = loaded->injection ? injection : NULL;
    problem->strength = loaded->strength ? strength : NULL;
    problem->exact = loaded->exact ? exact : NULL;
    for (rap_side which = RAP_X_MIN; which <= RAP_Z_MAX; which++)
        if (problem->settings.boundary[which] == RAP_DRIVEN)
            warn_of_sampled_wall(loaded, which);
    return find_extras(loaded, error);
}
