/* The callbacks of a case's problem. They run once for each cell, so their good path does little but call
 * Lua. */
#include "backend/layout.h"
#include "case/fingerprint.h"
#include "case/loaded.h"
#include "case/maths.h"
#include "case/tokens.h"
#include "case/values.h"
#include "settings/keys.h"
#include "support/error.h"
#include "support/numbers.h"

#include <stdio.h>

/* Leaves the function's result on the stack, if it succeeds. `time` may be NULL. */
static rap_status call_at(rap_case *loaded, int function, rap_point at, const double *time,
                          rap_error *error) {
    lua_State *lua = loaded->sandbox.lua;
    maths_enter_cell(&loaded->sandbox, at.i, at.j);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, function);
    lua_pushnumber(lua, at.x);
    lua_pushnumber(lua, at.y);
    if (time)
        lua_pushnumber(lua, *time);
    return sandbox_call(&loaded->sandbox, time ? 3 : 2, error);
}

static rap_status pop_state(rap_case *loaded, rap_state *state, bool *traced, rap_error *error) {
    const rap_status status =
        state_read(loaded->sandbox.lua, loaded->problem.settings.grid.geometry, state, traced, error);
    lua_pop(loaded->sandbox.lua, 1);
    return status;
}

/* Completes the message of a failure with the function and the position. `time` may be NULL. */
static rap_status fail_at(const rap_case *loaded, const char *prefix, const char *name, rap_point at,
                          const double *time, rap_error *error) {
    if (!error)
        return RAP_BAD_INPUT;
    char y[48] = "", t[48] = "";
    if (loaded->problem.settings.grid.ny)
        (void)snprintf(y, sizeof y, ", y = %s", number_text(at.y).text);
    if (time)
        (void)snprintf(t, sizeof t, ", t = %s", number_text(*time).text);
    error_write(error, "%.700s (in %s%s at x = %s%s%s)", error->message, prefix, name, number_text(at.x).text,
                y, t);
    case_locate(loaded, error);
    return RAP_BAD_INPUT;
}

static rap_status call_initial(rap_case *loaded, rap_point at, rap_state *state, bool *traced,
                               rap_error *error) {
    if (call_at(loaded, loaded->initial.function, at, NULL, error) != RAP_OK ||
        pop_state(loaded, state, traced, error) != RAP_OK)
        return fail_at(loaded, "", "initial", at, NULL, error);
    return RAP_OK;
}

static rap_status pop_side(rap_case *loaded, rap_boundary *kind, rap_state *state, bool *traced,
                           rap_error *error) {
    lua_State *lua = loaded->sandbox.lua;
    *kind = RAP_FIXED;
    if (lua_type(lua, -1) != LUA_TSTRING)
        return pop_state(loaded, state, traced, error);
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
                            rap_boundary *kind, rap_state *state, bool *traced, rap_error *error) {
    if (call_at(loaded, loaded->sides[side].function, at, time, error) != RAP_OK ||
        pop_side(loaded, kind, state, traced, error) != RAP_OK)
        return fail_at(loaded, "boundary.", key_side_name(side), at, time, error);
    return RAP_OK;
}

/* A tracer that was not found when the case loaded must not be dropped in silence. */
static rap_status check_tracer(const rap_case *loaded, bool traced, rap_error *error) {
    if (traced && !loaded->problem.settings.tracer)
        return FAIL(error, RAP_BAD_INPUT, "%s: some states have a tracer; write 'tracer = 0' in the others",
                    loaded->path);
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
    if (loaded->file)
        return initial_file_read(loaded->file, at, state, error);
    if (loaded->from_file)
        return FAIL(error, RAP_BAD_INPUT, "%s: initial.file is not read when a run is resumed", loaded->path);
    if (!loaded->initial.function) {
        *state = at.x < loaded->jump ? loaded->initial.state : loaded->right;
        return RAP_OK;
    }
    bool traced = false;
    TRY(call_initial(loaded, at, state, &traced, error));
    if (loaded->next_look)
        TRY(watch_copy(loaded, error));
    return check_tracer(loaded, traced, error);
}

static rap_status side(void *context, rap_side which, rap_point at, rap_boundary *kind, rap_state *state,
                       rap_error *error) {
    rap_case *loaded = context;
    if (!loaded->sides[which].function) {
        *kind = RAP_FIXED;
        *state = loaded->sides[which].state;
        return RAP_OK;
    }
    bool traced = false;
    TRY(call_side(loaded, which, at, NULL, kind, state, &traced, error));
    return check_tracer(loaded, traced, error);
}

static rap_status driven_side(void *context, rap_side which, rap_point at, double time, rap_boundary *kind,
                              rap_state *state, rap_error *error) {
    rap_case *loaded = context;
    bool traced = false;
    TRY(call_side(loaded, which, at, &time, kind, state, &traced, error));
    return check_tracer(loaded, traced, error);
}

static rap_status exact(void *context, rap_point at, double time, rap_state *state, bool *known,
                        rap_error *error) {
    rap_case *loaded = context;
    if (call_at(loaded, loaded->exact, at, &time, error) != RAP_OK)
        return fail_at(loaded, "", "exact", at, NULL, error);
    bool traced = false;
    *known = lua_toboolean(loaded->sandbox.lua, -1);
    if (!*known)
        lua_pop(loaded->sandbox.lua, 1);
    else if (pop_state(loaded, state, &traced, error) != RAP_OK)
        return fail_at(loaded, "", "exact", at, NULL, error);
    return RAP_OK;
}

static bool text_names(const char *text, const char *word) {
    for (Token token = token_first(text); token.kind != TOKEN_END; token = token_after(&token))
        if (token_says(&token, word))
            return true;
    return false;
}

bool callbacks_case_names(const rap_case *loaded, const char *word) {
    bool named = text_names(loaded->text, word);
    for (int n = 0; n < loaded->source.override_count; n++)
        named = named || text_names(loaded->overrides[n].value, word);
    return named;
}

/* Every rank loads the case, so the search for a tracer looks at no more cells than these. */
enum { MAX_PROBES = 1 << 18 };

/* Calls the function that gives the state of a cell or ghost cell, if one does. */
static rap_status probe(rap_case *loaded, int64_t i, int64_t j, rap_error *error) {
    rap_settings *settings = &loaded->problem.settings;
    const bool beyond[4] = {i < 0, i >= settings->grid.nx, j<0, j> 0 && j >= settings->grid.ny};
    const int outside = beyond[0] + beyond[1] + beyond[2] + beyond[3];
    const rap_side which = beyond[0] ? RAP_X_MIN : beyond[1] ? RAP_X_MAX : beyond[2] ? RAP_Y_MIN : RAP_Y_MAX;
    const rap_point at = rap_grid_point(settings, i, j);
    rap_state state = {0};
    rap_boundary kind = RAP_FIXED;
    if (outside == 1 && loaded->sides[which].function)
        return call_side(loaded, which, at, NULL, &kind, &state, &settings->tracer, error);
    if (loaded->initial.function &&
        (outside == 0 || (outside == 1 && settings->boundary[which] == RAP_FIXED)))
        return call_initial(loaded, at, &state, &settings->tracer, error);
    return RAP_OK;
}

/* A function may give a tracer in a few cells only, or under a parameter only. On a grid too large to search,
 * or with a boundary that may give one at any time, a case that names a tracer has one. */
static rap_status find_tracer(rap_case *loaded, rap_error *error) {
    rap_settings *settings = &loaded->problem.settings;
    bool has_function = loaded->initial.function, driven = false;
    for (int n = 0; n < 4; n++) {
        has_function = has_function || loaded->sides[n].function;
        driven = driven || settings->boundary[n] == RAP_DRIVEN;
    }
    if (settings->tracer || !has_function || !callbacks_case_names(loaded, "tracer"))
        return RAP_OK;
    const int64_t nx = settings->grid.nx, ny = settings->grid.ny ? settings->grid.ny : 1;
    const int64_t ghost_rows = settings->grid.ny ? GHOSTS : 0;
    settings->tracer = driven || loaded->source.resuming || nx * ny > MAX_PROBES;
    for (int64_t j = -ghost_rows; j < ny + ghost_rows && !settings->tracer; j++)
        for (int64_t i = -GHOSTS; i < nx + GHOSTS && !settings->tracer; i++)
            TRY(probe(loaded, i, j, error));
    return RAP_OK;
}

rap_status callbacks_connect(rap_case *loaded, rap_error *error) {
    rap_problem *problem = &loaded->problem;
    problem->name = loaded->path;
    problem->context = loaded;
    problem->initial = initial;
    problem->side = side;
    problem->driven_side = driven_side;
    problem->exact = loaded->exact ? exact : NULL;
    return find_tracer(loaded, error);
}
