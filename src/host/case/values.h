/* Lua values as states and settings. Nothing here raises a Lua error, so it needs no protected call. */
#ifndef RAPIDITY_CASE_VALUES_H
#define RAPIDITY_CASE_VALUES_H

#include "case/sandbox.h"

#include <rapidity/problem.h>

/* What a run carries only if some state gives it. */
typedef struct {
    bool tracer, vz;
} Extras;

/* Reads the state on top of the stack, and leaves it there. Adds to `extras` those that it gives. An
 * enthalpy h becomes the pressure of the settings' gas. */
rap_status state_read(lua_State *lua, const rap_settings *settings, rap_state *state, Extras *extras,
                      rap_error *error);
/* The same for an injected state, which has a `rate`. */
rap_status state_read_with_rate(lua_State *lua, const rap_settings *settings, rap_state *state, double *rate,
                                Extras *extras, rap_error *error);

/* Reads a setting from the value on top of the stack, and leaves it there. */
rap_status setting_read(lua_State *lua, const rap_key *key, rap_settings *settings, rap_error *error);

/* "a string", "nil" and so on, for the value at `index`. */
const char *value_kind(lua_State *lua, int index);

#endif
