/* The names that a case can use. Nothing among them reaches files, processes or bytecode, and nothing runs
 * outside the sandbox's limits. */
#ifndef RAPIDITY_CASE_NAMES_H
#define RAPIDITY_CASE_NAMES_H

#include "case/sandbox.h"

/* Fills in the globals of a new sandbox. Reading any other name is then an error. */
void names_install(lua_State *lua);

/* Makes it an error to read a name that the table on top of the stack lacks. Messages put `prefix` before it.
 */
void names_make_strict(lua_State *lua, const char *prefix);

#endif
