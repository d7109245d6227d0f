/* A Lua state with limits on its memory, and on the work of each call into it. */
#ifndef RAPIDITY_CASE_SANDBOX_H
#define RAPIDITY_CASE_SANDBOX_H

#include <rapidity/status.h>

#include <lauxlib.h>
#include <lua.h>

#include <stdbool.h>
#include <stdint.h>

enum { MEBIBYTE = 1 << 20, MAX_CASE_BYTES = 4 * MEBIBYTE };

typedef enum { WITHIN_LIMITS, OUT_OF_INSTRUCTIONS, OUT_OF_TIME } Overrun;

typedef struct {
    lua_State *lua;
    size_t bytes, most_bytes;
    /* Of the present call. */
    double instructions; /* left */
    int ticks;           /* of the instruction counter */
    double deadline;     /* on the thread's CPU clock */
    Overrun overrun;
    int line; /* of the case, at the last error; 0 if it is not known */
    /* Random numbers: the case's seed, and the position in the present call's sequence. */
    uint64_t seed, sequence;
    bool in_cell;
} Sandbox;

/* The sandbox must stay where it is until it is closed. `most_bytes` lowers the limit on its memory, unless
 * it is 0. */
rap_status sandbox_open(Sandbox *sandbox, size_t most_bytes, rap_error *error);
void sandbox_close(Sandbox *sandbox);
Sandbox *sandbox_of(lua_State *lua);

/* Calls the function below `arguments` values on the stack, with fresh limits and in the C locale, and leaves
 * one result. A message about a line of the case begins with ":LINE: ". */
rap_status sandbox_call(Sandbox *sandbox, int arguments, rap_error *error);

/* Runs C code in the same way, so that it may use any Lua function and leave the stack as it likes. */
typedef rap_status (*SandboxTask)(lua_State *lua, void *context, rap_error *error);
rap_status sandbox_run(Sandbox *sandbox, SandboxTask task, void *context, rap_error *error);

/* Within a call: pushes text as a function, or raises the syntax error. Only the case's own lines are
 * reported. */
void sandbox_compile(lua_State *lua, const char *text, bool is_case);

/* Whether a frame, whose source lua_getinfo has filled in, is of the case's own text. */
bool sandbox_runs_case(const lua_Debug *frame);

/* The error on top of the stack as text, without a line number that is not the case's. */
const char *sandbox_message(lua_State *lua);

/* Within a call: counts work done in C as so many instructions, and raises an error once a limit is passed.
 */
void sandbox_charge(lua_State *lua, double instructions);

#endif
