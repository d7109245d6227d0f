/* Finds the ghost cells at which a boundary function does not depend on time.
 *
 * The function is called with a userdata for the time. Arithmetic, order and concatenation raise an error on
 * it, and a hook raises one wherever else it could be told from a number. So a call that returns would have
 * returned the same at any time. */
#include "case/loaded.h"
#include "case/tokens.h"

#include <string.h>

/* The userdata, which also holds what the hook needs. */
typedef struct {
    lua_Hook limits; /* the sandbox's hook */
    bool overrides_doubtful;
    int lines;
    bool doubtful[]; /* for each line of the case */
} Poison;

/* Its address is the poison's key in Lua's registry. */
static const char poison_key;

/* Lua tests any value for equality, and takes any as a key, without an error. No number equals a string. */
static bool may_tell_in_silence(const Token *token) {
    const Token next = token_after(token), beyond = token_after(&next);
    if (token_is(token, "["))
        return !(next.kind == TOKEN_NUMBER || next.kind == TOKEN_STRING) || !token_is(&beyond, "]");
    const bool literal = next.kind == TOKEN_STRING || token_among(&next, " nil true false ");
    return token_among(token, " == ~= ") &&
           !(literal && (beyond.kind != TOKEN_MARK || token_among(&beyond, " ) } , ; ")));
}

/* Whether the text has such a place. Lua may count its instruction to any line up to the statement's end, so
 * all those are marked in `lines`, which may be NULL. */
static bool mark_doubts(const char *text, bool *lines) {
    bool any = false, open = false;
    int depth = 0, opened_at = 0;
    for (Token token = token_first(text); token.kind != TOKEN_END; token = token_after(&token)) {
        if ((!open || depth < opened_at) && may_tell_in_silence(&token)) {
            any = open = true;
            opened_at = depth;
        }
        if (open && lines)
            lines[token.line] = true;
        depth += token_among(&token, " ( [ { ") - token_among(&token, " ) ] } ");
        open = open && !(depth <= opened_at &&
                         token_among(&token, " do else elseif end for if local return then while "));
    }
    return any;
}

/* A library function may look at the poison, and pcall would hide the error of a function that does. */
static bool is_doubtful_call(lua_State *lua, lua_Debug *frame, const Poison *poison) {
    bool doubtful = false;
    for (int n = 1; lua_getlocal(lua, frame, n); n++, lua_pop(lua, 1))
        doubtful = doubtful || lua_isfunction(lua, -1) || lua_touserdata(lua, -1) == poison;
    return doubtful;
}

static void watch(lua_State *lua, lua_Debug *frame) {
    lua_rawgetp(lua, LUA_REGISTRYINDEX, &poison_key);
    const Poison *poison = lua_touserdata(lua, -1);
    lua_pop(lua, 1);
    if (frame->event == LUA_HOOKCOUNT) {
        poison->limits(lua, frame);
        return;
    }
    (void)lua_getinfo(lua, "S", frame);
    bool doubtful = poison->overrides_doubtful;
    if (frame->event != LUA_HOOKLINE)
        doubtful = strcmp(frame->what, "C") == 0 && is_doubtful_call(lua, frame, poison);
    else if (sandbox_runs_case(frame))
        doubtful = frame->currentline >= poison->lines || poison->doubtful[frame->currentline];
    if (doubtful) {
        lua_pushnil(lua);
        (void)lua_error(lua);
    }
}

static rap_status make_poison(lua_State *lua, void *context, rap_error *error) {
    (void)error;
    const rap_case *loaded = context;
    int lines = 2;
    for (const char *letter = loaded->text; *letter; letter++)
        lines += *letter == '\n';
    const size_t size = sizeof(Poison) + (size_t)lines * sizeof(bool);
    Poison *poison = memset(lua_newuserdatauv(lua, size, 0), 0, size);
    poison->limits = lua_gethook(lua);
    poison->lines = lines;
    (void)mark_doubts(loaded->text, poison->doubtful);
    for (int n = 0; n < loaded->source.override_count; n++)
        poison->overrides_doubtful |= mark_doubts(loaded->overrides[n].value, NULL);
    lua_rawsetp(lua, LUA_REGISTRYINDEX, &poison_key);
    return RAP_OK;
}

bool varies_prepare(rap_case *loaded) {
    rap_error ignored;
    return sandbox_run(&loaded->sandbox, make_poison, loaded, &ignored) == RAP_OK;
}

bool varies_at(void *context, rap_side side, rap_point at) {
    rap_case *loaded = context;
    lua_State *lua = loaded->sandbox.lua;
    const int positions = case_push_call(loaded, loaded->sides[side].function, at);
    lua_rawgetp(lua, LUA_REGISTRYINDEX, &poison_key);
    const lua_Hook limits = lua_gethook(lua);
    const int events = lua_gethookmask(lua), count = lua_gethookcount(lua);
    lua_sethook(lua, watch, events | LUA_MASKCALL | LUA_MASKLINE, count);
    rap_error ignored;
    const rap_status status = sandbox_call(&loaded->sandbox, positions + 1, &ignored);
    lua_sethook(lua, limits, events, count);
    if (status != RAP_OK)
        return true;
    /* The poison may be a member of the state. */
    rap_state state;
    Extras extras = {0};
    const bool constant = lua_type(lua, -1) == LUA_TSTRING ||
                          state_read(lua, &loaded->problem.settings, &state, &extras, &ignored) == RAP_OK;
    lua_pop(lua, 1);
    return !constant;
}
