/* Lua values as states and settings. Nothing here raises a Lua error, so it needs no protected call. */
#ifndef RAPIDITY_CASE_VALUES_H
#define RAPIDITY_CASE_VALUES_H

#include "case/sandbox.h"

#include <rapidity/problem.h>

/* Reads the state on top of the stack, and leaves it there. Sets `traced` if it has a tracer. The
 * geometry serves only to explain a wrong key. */
rap_status state_read(lua_State *lua, rap_geometry geometry, rap_state *state, bool *traced,
                      rap_error *error);

/* Reads a setting from the value on top of the stack, and leaves it there. */
rap_status setting_read(lua_State *lua, const rap_key *key, rap_settings *settings, rap_error *error);

/* "a string", "nil" and so on, for the value at `index`. */
const char *value_kind(lua_State *lua, int index);

#endif
