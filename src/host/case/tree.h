/* The tree of a case: a copy of the table that it returns, with keys in lower case. Overrides change the
 * copy, so that they do not reach into tables that the case uses twice. */
#ifndef RAPIDITY_CASE_TREE_H
#define RAPIDITY_CASE_TREE_H

#include "case/sandbox.h"

/* Replaces the table on top of the stack by its tree. */
rap_status tree_make(lua_State *lua, rap_error *error);

/* Pops a value and sets it at a dotted path, in lower case, of the tree below it. */
rap_status tree_set(lua_State *lua, const char *path, rap_error *error);

/* Whether the table on top of the stack is meant as a state. */
bool tree_is_state(lua_State *lua);

/* In the tree, `boundary` is always a table of sides. What the case gave for all of them is at this index. */
enum { ALL_SIDES = 0 };

/* Whether the table on top of the stack has this key. */
bool tree_has(lua_State *lua, const char *name);

#endif
