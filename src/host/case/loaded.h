/* A loaded case, and the steps that load it. */
#ifndef RAPIDITY_CASE_LOADED_H
#define RAPIDITY_CASE_LOADED_H

#include "backend/layout.h"
#include "case/maths.h"
#include "case/param_list.h"
#include "case/sandbox.h"
#include "case/values.h"
#include "initial/initial_file.h"
#include "settings/units.h"
#include "support/error.h"

#include <rapidity/analysis.h>
#include <rapidity/case.h>

/* Functions are references into Lua's registry, which are never 0. */
enum { NO_FUNCTION = 0 };

/* A state that is the same everywhere, or else a function of position. */
typedef struct {
    int function;
    rap_state state;
} Source;

/* The spacing of an axis, if it is a function. */
typedef struct {
    int function;
    double *values; /* as rap_settings describes them */
} Mapping;

enum { MAX_CASE_WARNINGS = 15 }; /* one for each side, one for `exact`, and eight for `initial.file` */

typedef struct {
    char *key, *value;
    /* For "param.NAME". */
    const char *param;
    bool declared; /* the text has param("NAME") with the same letter case */
    bool read;
    int result; /* a reference to the value, once it is evaluated */
} Override;

struct rap_case {
    rap_problem problem;
    rap_case_input source;
    char *path, *name, *text;
    char **override_texts;
    Override *overrides;
    Sandbox sandbox;
    ParamList params;

    /* The initial state: a file, and `initial` outside it; or else `initial` for x < jump and `right` from
     * there on. */
    bool from_file;
    char *file_path;
    InitialOptions file_options;
    InitialFile *file;
    int row;
    struct RowCall *row_call; /* the one under way */
    Extras row_extras;        /* that any call has given */
    Source initial;
    rap_state right;
    double jump; /* infinite without `left` and `right` */

    Source sides[SIDES]; /* those that are RAP_CUSTOM or RAP_DRIVEN */
    struct {
        int function;
        double g[AXES]; /* without a function */
    } gravity;
    int injection, strength;
    Units units;
    int exact;
    rap_riemann *riemann;
    Mapping mappings[AXES];
    char warnings[MAX_CASE_WARNINGS][INITIAL_WARNING_BYTES];
    int warning_count;

    /* Of a thread's copy: the fingerprint of `initial` when loaded, and the calls after which to take it
     * again. */
    uint64_t fingerprint;
    int64_t calls, next_look;
};

/* overrides.c. `overrides_split` fills in `overrides` from the source; `overrides_install_param` defines
 * `param`; `overrides_apply` changes the tree on top of the stack. */
rap_status overrides_split(rap_case *loaded, rap_error *error);
void overrides_install_param(lua_State *lua, rap_case *loaded);
rap_status overrides_apply(lua_State *lua, rap_case *loaded, rap_error *error);

/* reader.c: fills in the settings and the sources from the tree on top of the stack. */
rap_status reader_read(lua_State *lua, rap_case *loaded, rap_error *error);

/* from_file.c. `from_file_read` takes the table `initial`, on top of the stack, but leaves a state in
 * `outside` unread. `from_file_open` calls Lua, and so must come after the call that loads the case. */
rap_status from_file_read(lua_State *lua, rap_case *loaded, rap_error *error);
rap_status from_file_open(rap_case *loaded, rap_error *error);

/* row.c: the `row` of InitialOptions, whose context is the case. */
rap_status row_call(void *context, const RowInput *input, RowOutput *output, rap_error *error);

/* units.c: defines `units`. */
void units_install(lua_State *lua, rap_case *loaded);

/* source_terms.c, for the value on top of the stack: the case's `gravity`; its table `injection`; and a table
 * of gravity's components, which needs no protected call and stays there. */
rap_status source_terms_read_gravity(lua_State *lua, rap_case *loaded, rap_error *error);
rap_status source_terms_read_injection(lua_State *lua, rap_case *loaded, rap_error *error);
rap_status source_terms_read_pull(lua_State *lua, rap_geometry geometry, double g[AXES], Extras *extras,
                                  rap_error *error);

/* spacing.c. `spacing_axis` is -1 for a key that is not a spacing; `spacing_read` takes the value on top of
 * the stack; `spacing_tabulate` needs valid cell counts, and checks the settings again with the mappings. */
int spacing_axis(const rap_key *key);
rap_status spacing_read(lua_State *lua, rap_case *loaded, int axis, const rap_key *key, rap_error *error);
rap_status spacing_tabulate(lua_State *lua, rap_case *loaded, rap_error *error);

/* parameters.c, for the function on top of the stack: whether it has a parameter after the position; and a
 * warning if it seems to expect the time or z in another place. */
bool parameters_take_time(lua_State *lua, const rap_settings *settings);
void parameters_check(lua_State *lua, rap_case *loaded, const char *key);
/* How many it has, without those of a `...`; and whether one is named like the time. */
int parameters_count(lua_State *lua);
bool parameters_name_time(lua_State *lua, const rap_settings *settings);

/* callbacks.c: sets the problem's callbacks, and finds out whether its functions give a tracer or a third
 * velocity. */
rap_status callbacks_connect(rap_case *loaded, rap_error *error);

/* Whether the case or an override has this name or string. */
bool callbacks_case_names(const rap_case *loaded, const char *word);
/* For a thread's copy: whether `initial` has left all as it was when loaded. */
bool callbacks_keep_no_state(rap_case *copy);

/* varies.c: the problem's `side_varies`, which may be used if `varies_prepare` has succeeded. */
bool varies_prepare(rap_case *loaded);
bool varies_at(void *context, rap_side side, rap_point at);

/* riemann_case.c: the exact solution of `left` and `right`, if it is this problem's. */
rap_status riemann_case_connect(rap_case *loaded, rap_error *error);

/* The arguments that give a function its position. In 1D, y is one of them. */
static inline int position_count(const rap_settings *settings) {
    return settings->grid.nz ? 3 : 2;
}

static inline const char *position_names(const rap_settings *settings) {
    return settings->grid.nz ? "x, y, z" : "x, y";
}

/* Pushes a function and its position, for the cell `at`. Returns the number of arguments. */
static inline int case_push_call(rap_case *loaded, int function, rap_point at) {
    lua_State *lua = loaded->sandbox.lua;
    maths_enter_cell(&loaded->sandbox, at.i, at.j, at.k);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, function);
    lua_pushnumber(lua, at.x);
    lua_pushnumber(lua, at.y);
    const int positions = position_count(&loaded->problem.settings);
    if (positions == 3)
        lua_pushnumber(lua, at.z);
    return positions;
}

static inline void extras_turn_on(Extras extras, rap_settings *settings) {
    settings->tracer = settings->tracer || extras.tracer;
    settings->vz = settings->vz || extras.vz;
}

/* A reference to the function on top of the stack. */
static inline int keep_function(lua_State *lua) {
    lua_pushvalue(lua, -1);
    return luaL_ref(lua, LUA_REGISTRYINDEX);
}

/* Puts the case's path before the message. */
static inline void case_locate(const rap_case *loaded, rap_error *error) {
    error_write(error, "%.400s%s%s", loaded->path, error->message[0] == ':' ? "" : ": ", error->message);
}

/* Adds a warning, if there is room. */
__attribute__((format(printf, 2, 3))) void case_warn(rap_case *loaded, const char *format, ...);

#endif
