/* Runs Lua within limits on its memory and time. */
#include "case/sandbox.h"

#include "support/error.h"
#include "support/numbers.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    MAX_BYTES = 256 * MEBIBYTE,
    MAX_STRING_BYTES = MAX_CASE_BYTES + 1024,
    MAX_INSTRUCTIONS = 200000000,
    /* Single instructions can be slow, such as a comparison of long strings, so time has a limit too. */
    MAX_SECONDS = 10,
    TICK = 1000, /* instructions between two looks at the limits */
    BYTES_PER_INSTRUCTION = 16,
    HANDLER = 1 /* where the message handler stays on the stack */
};

/* Lua puts these names, without their '=', before the line number in its messages. */
static const char case_chunk[] = "=", other_chunk[] = "=?";

Sandbox *sandbox_of(lua_State *lua) {
    return *(Sandbox **)lua_getextraspace(lua);
}

static void spend(Sandbox *sandbox, double instructions) {
    sandbox->instructions -= instructions;
    if (sandbox->instructions < 0 && !sandbox->overrun)
        sandbox->overrun = OUT_OF_INSTRUCTIONS;
}

/* For a new block, `old_size` is the type of its object. */
static void *allocate(void *context, void *block, size_t old_size, size_t size) {
    Sandbox *sandbox = context;
    const size_t held = block ? old_size : 0;
    if (size == 0) {
        sandbox->bytes -= held;
        free(block);
        return NULL;
    }
    if (size > held) {
        const bool long_string = !block && old_size == LUA_TSTRING && size > MAX_STRING_BYTES;
        const bool refused = long_string || size - held > sandbox->most_bytes - sandbox->bytes;
        /* Lua answers a refusal with a full collection, which visits all that it holds. */
        spend(sandbox, (double)(refused ? sandbox->bytes : size) / BYTES_PER_INSTRUCTION);
        if (refused || sandbox->overrun)
            return NULL;
    }
    void *moved = realloc(block, size);
    if (moved)
        sandbox->bytes = sandbox->bytes - held + size;
    return moved;
}

void sandbox_charge(lua_State *lua, double instructions) {
    Sandbox *sandbox = sandbox_of(lua);
    spend(sandbox, instructions);
    if (sandbox->overrun) {
        lua_pushnil(lua);
        (void)lua_error(lua);
    }
}

static double thread_seconds(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The clock is a system call, so the short calls for single cells never read it. */
static void tick(lua_State *lua, lua_Debug *activation) {
    (void)activation;
    Sandbox *sandbox = sandbox_of(lua);
    if (++sandbox->ticks == 2)
        sandbox->deadline = thread_seconds() + MAX_SECONDS;
    else if (sandbox->ticks > 2 && thread_seconds() > sandbox->deadline)
        sandbox->overrun = OUT_OF_TIME;
    sandbox_charge(lua, TICK);
}

bool sandbox_runs_case(const lua_Debug *frame) {
    return strcmp(frame->source, case_chunk) == 0;
}

/* The message handler: it notes the innermost line of the case that is running. */
static int note_line(lua_State *lua) {
    lua_Debug frame;
    for (int level = 0; level < 20 && lua_getstack(lua, level, &frame); level++)
        if (lua_getinfo(lua, "Sl", &frame) && sandbox_runs_case(&frame)) {
            sandbox_of(lua)->line = frame.currentline;
            break;
        }
    return 1;
}

rap_status sandbox_open(Sandbox *sandbox, size_t most_bytes, rap_error *error) {
    *sandbox = (Sandbox){.most_bytes = most_bytes ? most_bytes : MAX_BYTES, .instructions = MAX_INSTRUCTIONS};
    sandbox->lua = lua_newstate(allocate, sandbox);
    if (!sandbox->lua)
        return FAIL(error, RAP_NO_MEMORY, "no memory to start Lua");
    *(Sandbox **)lua_getextraspace(sandbox->lua) = sandbox;
    lua_pushcfunction(sandbox->lua, note_line);
    lua_sethook(sandbox->lua, tick, LUA_MASKCOUNT, TICK);
    return RAP_OK;
}

void sandbox_close(Sandbox *sandbox) {
    if (sandbox->lua)
        lua_close(sandbox->lua);
    sandbox->lua = NULL;
}

const char *sandbox_message(lua_State *lua) {
    if (lua_type(lua, -1) != LUA_TSTRING)
        return "error() was called without a message";
    const char *message = lua_tostring(lua, -1), *space = strchr(message, ' ');
    return message[0] == '?' && message[1] == ':' && space ? space + 1 : message;
}

static void describe_failure(const Sandbox *sandbox, int outcome, rap_error *error) {
    if (sandbox->overrun == OUT_OF_INSTRUCTIONS)
        error_write(error, "stopped at the limit of %d million Lua instructions; is a loop endless?",
                    MAX_INSTRUCTIONS / 1000000);
    else if (sandbox->overrun == OUT_OF_TIME)
        error_write(error, "stopped at the limit of %d seconds of Lua; is a loop endless?", MAX_SECONDS);
    else if (outcome == LUA_ERRMEM)
        error_write(error, "stopped at the limit of Lua's memory: %d MiB in all, and %d MiB for a string",
                    MAX_BYTES / MEBIBYTE, MAX_STRING_BYTES / MEBIBYTE);
    else
        error_write(error, "%s", sandbox_message(sandbox->lua));
    if (error && error->message[0] != ':' && sandbox->line > 0)
        error_write(error, ":%d: %s", sandbox->line, error->message);
}

rap_status sandbox_call(Sandbox *sandbox, int arguments, rap_error *error) {
    sandbox->instructions = MAX_INSTRUCTIONS;
    sandbox->ticks = sandbox->line = 0;
    sandbox->overrun = WITHIN_LIMITS;
    const locale_t previous = locale_enter();
    const int outcome = lua_pcall(sandbox->lua, arguments, 1, HANDLER);
    locale_leave(previous);
    if (outcome == LUA_OK)
        return RAP_OK;
    describe_failure(sandbox, outcome, error);
    lua_pop(sandbox->lua, 1);
    return RAP_BAD_INPUT;
}

typedef struct {
    SandboxTask task;
    void *context;
    rap_error *error;
    rap_status status;
} Job;

static int run_job(lua_State *lua) {
    Job *job = lua_touserdata(lua, 1);
    luaL_checkstack(lua, 4 * LUA_MINSTACK, NULL);
    job->status = job->task(lua, job->context, job->error);
    return 0;
}

rap_status sandbox_run(Sandbox *sandbox, SandboxTask task, void *context, rap_error *error) {
    Job job = {task, context, error, RAP_OK};
    lua_pushcfunction(sandbox->lua, run_job);
    lua_pushlightuserdata(sandbox->lua, &job);
    TRY(sandbox_call(sandbox, 1, error));
    lua_pop(sandbox->lua, 1);
    return job.status;
}

void sandbox_compile(lua_State *lua, const char *text, bool is_case) {
    if (luaL_loadbufferx(lua, text, strlen(text), is_case ? case_chunk : other_chunk, "t") != LUA_OK)
        (void)lua_error(lua);
}
