/* "KEY=VALUE" from the command line, and the function `param` through which a case takes its own. */
#include "case/lint.h"
#include "case/loaded.h"
#include "case/tokens.h"
#include "case/tree.h"
#include "case/values.h"
#include "settings/keys.h"
#include "support/encoding.h"
#include "support/error.h"
#include "support/words.h"

#include <string.h>

static const char param_prefix[] = "param.";
/* In Lua's registry: the names that `param` was called with. */
static const char params_read[] = "params";

/* How to take a value that has no quotes. */
typedef enum { AS_TEXT, AS_EXPRESSION, AS_RANGE, AS_IT_LOOKS } Reading;

static char *trim(char *text) {
    size_t length = strlen(text);
    while (length && strchr(" \t\n", text[length - 1]))
        text[--length] = '\0';
    return memmove(text, text + strspn(text, " \t\n"), length - strspn(text, " \t\n") + 1);
}

/* Moves on to the NAME of the next param("NAME") in the text. */
static bool next_declared(Token *token) {
    while (token->kind != TOKEN_END) {
        const bool is_param = token_is(token, "param");
        *token = token_after(token);
        if (is_param && token_is(token, "("))
            *token = token_after(token);
        if (is_param && token->kind == TOKEN_STRING)
            return true;
    }
    return false;
}

/* A parameter that only a function reads has not been read when the case has loaded, so the text counts too.
 */
static void find_declaration(const char *text, Override *override) {
    for (Token name = token_first(text); next_declared(&name);)
        if (token_says(&name, override->param)) {
            override->read = true;
            override->declared =
                override->declared || !strncmp(name.inner, override->param, (size_t)name.length);
        }
}

static rap_status split(const rap_case *loaded, const char *text, Override *override, rap_error *error) {
    TRY(encoding_decode(text, strlen(text), &override->key, error));
    char *key = override->key, *sign = strchr(key, '=');
    if (!sign)
        return FAIL(error, RAP_BAD_INPUT, "--set %.200s: write KEY=VALUE, as in grid.nx=400", text);
    *sign = '\0';
    word_make_plain(key);
    override->value = trim(sign + 1);
    if (!*trim(key) || !*override->value)
        return FAIL(error, RAP_BAD_INPUT, "--set %.200s: the %s is missing", text, *key ? "value" : "key");
    for (char *letter = key; *letter && !override->param; letter++) {
        *letter = letter_lower(*letter);
        if (*letter == '.' && strncmp(key, param_prefix, strlen(param_prefix)) == 0)
            override->param = letter + 1;
    }
    if (override->param)
        find_declaration(loaded->text, override);
    return RAP_OK;
}

rap_status overrides_split(rap_case *loaded, rap_error *error) {
    for (int n = 0; n < loaded->source.override_count; n++)
        TRY(split(loaded, loaded->override_texts[n], &loaded->overrides[n], error));
    return RAP_OK;
}

/* A name, or names and digits joined by hyphens, dots or spaces: h2, H2-WENO, state.h5. */
static bool is_bare_word(const char *text) {
    Token token = token_first(text);
    if (token.kind != TOKEN_NAME || token_among(&token, " nil true false True False TRUE FALSE math "))
        return false;
    for (; token.kind != TOKEN_END; token = token_after(&token))
        if (token.kind == TOKEN_STRING || (token.kind == TOKEN_MARK && !token_among(&token, " - . ")))
            return false;
    return true;
}

/* Takes an override and a Reading, and returns the value. */
static int evaluate(lua_State *lua) {
    const Override *override = lua_touserdata(lua, 1);
    const Reading reading = (Reading)lua_tointeger(lua, 2);
    const size_t size = strlen(override->value) + 1;
    char *plain = memcpy(lua_newuserdatauv(lua, size, 0), override->value, size);
    tokens_make_plain(plain);
    const Token first = token_first(plain);
    if (reading == AS_TEXT && first.kind != TOKEN_STRING) {
        lua_pushstring(lua, override->value);
        return 1;
    }
    if (words_equal(trim(plain), "auto") || (reading == AS_IT_LOOKS && is_bare_word(plain))) {
        lua_pushstring(lua, plain);
        return 1;
    }
    /* A shell takes the braces off {0,2} unless they are quoted, so a range needs none. */
    const bool needs_braces = reading == AS_RANGE && !token_is(&first, "{");
    const char *code = lua_pushfstring(lua, needs_braces ? "return {%s}" : "return %s", plain);
    rap_error error;
    if (lint_text(code, &error) != RAP_OK)
        return luaL_error(lua, "%s", strchr(error.message, ' ') + 1);
    const int base = lua_gettop(lua);
    sandbox_compile(lua, code, false);
    lua_call(lua, 0, LUA_MULTRET);
    if (lua_gettop(lua) != base + 1)
        return luaL_error(lua, "this must be one value, not %d; is there a decimal comma?",
                          lua_gettop(lua) - base);
    return 1;
}

static rap_status push_value(lua_State *lua, Override *override, Reading reading, rap_error *error) {
    lua_pushcfunction(lua, evaluate);
    lua_pushlightuserdata(lua, override);
    lua_pushinteger(lua, reading);
    if (lua_pcall(lua, 2, 1, 0) == LUA_OK)
        return RAP_OK;
    sandbox_charge(lua, 0);
    return FAIL(error, RAP_BAD_INPUT, "%s", sandbox_message(lua));
}

static void name_override(const Override *override, rap_error *error) {
    error_write(error, "--set %.100s=%.200s: %s", override->key, override->value, error->message);
}

/* The default shows what kind of value is meant. */
static rap_status push_param(lua_State *lua, Override *override, int type, rap_error *error) {
    const bool typed = type == LUA_TNUMBER || type == LUA_TBOOLEAN;
    TRY(push_value(lua, override,
                   type == LUA_TSTRING ? AS_TEXT
                   : typed             ? AS_EXPRESSION
                                       : AS_IT_LOOKS,
                   error));
    if (type == LUA_TNUMBER
            ? lua_type(lua, -1) != type
            : type == LUA_TBOOLEAN && !lua_isboolean(lua, -1) && lua_type(lua, -1) != LUA_TNUMBER)
        return FAIL(error, RAP_BAD_INPUT, "this parameter takes %s, not %s",
                    type == LUA_TNUMBER ? "a number" : "true or false", value_kind(lua, -1));
    /* In Lua 0 is true. */
    if (type == LUA_TBOOLEAN && lua_type(lua, -1) == LUA_TNUMBER)
        lua_pushboolean(lua, lua_tonumber(lua, -1) != 0);
    return RAP_OK;
}

/* The last override of a parameter, or NULL. Marks all of them as read. */
static Override *override_of(const rap_case *loaded, const char *name) {
    Override *last = NULL;
    for (int n = 0; n < loaded->source.override_count; n++) {
        Override *override = &loaded->overrides[n];
        if (override->param &&
            (override->declared ? !strcmp(name, override->param) : words_equal(name, override->param))) {
            override->read = true;
            last = override;
        }
    }
    return last;
}

/* param(NAME, DEFAULT). Its upvalue is the case. */
static int param(lua_State *lua) {
    rap_case *loaded = lua_touserdata(lua, lua_upvalueindex(1));
    const char *name = luaL_checkstring(lua, 1);
    if (lua_gettop(lua) > 2)
        return luaL_error(lua, "param takes a name and one default; is there a decimal comma?");
    lua_settop(lua, 2);
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, params_read);
    lua_pushboolean(lua, true);
    lua_setfield(lua, -2, name);
    Override *last = override_of(loaded, name);
    if (!last) {
        lua_pushvalue(lua, 2);
        param_list_note(&loaded->params, lua, name, NULL);
        return 1;
    }
    if (!last->result) {
        rap_error error;
        if (push_param(lua, last, lua_type(lua, 2), &error) != RAP_OK) {
            name_override(last, &error);
            return luaL_error(lua, "%s", error.message);
        }
        last->result = luaL_ref(lua, LUA_REGISTRYINDEX);
    }
    lua_rawgeti(lua, LUA_REGISTRYINDEX, last->result);
    param_list_note(&loaded->params, lua, name, last->value);
    return 1;
}

void overrides_install_param(lua_State *lua, rap_case *loaded) {
    lua_pushlightuserdata(lua, loaded);
    lua_pushcclosure(lua, param, 1);
    lua_setglobal(lua, "param");
}

static Suggestion suggest_param(lua_State *lua, const rap_case *loaded, const char *typed) {
    Suggestion suggestion = suggestion_start(typed);
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, params_read);
    for (Token name = token_first(loaded->text); next_declared(&name);) {
        lua_pushlstring(lua, name.inner, (size_t)name.length);
        lua_pushboolean(lua, true);
        lua_rawset(lua, -3);
    }
    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1))
        suggestion_offer(&suggestion, lua_tostring(lua, -2));
    lua_pop(lua, 1);
    return suggestion;
}

static rap_status refuse_param(lua_State *lua, const rap_case *loaded, const char *name, rap_error *error) {
    Suggestion suggestion = suggest_param(lua, loaded, name);
    return FAIL(error, RAP_BAD_INPUT, "the case has no parameter '%.80s'; %s", name,
                suggestion.all[0] ? suggestion_text(&suggestion, "its parameters are") : "it has none");
}

static bool is_within(const char *path, const char *section) {
    return strncmp(path, section, strlen(section)) == 0 && strchr(".", path[strlen(section)]);
}

/* Whether the path may lead to a state or a function, or is a whole section: the reader checks those. */
static bool is_compound(const char *path) {
    const rap_key *key = NULL;
    for (int n = 0; (key = rap_key_at(n)); n++)
        if (!key->derived && is_within(key->name, path) && strcmp(key->name, path) != 0)
            return true;
    return is_within(path, "boundary") || is_within(path, "initial") || is_within(path, "exact") ||
           is_within(path, "gravity") || is_within(path, "injection");
}

static rap_status refuse_key(lua_State *lua, const rap_case *loaded, const char *path, rap_error *error) {
    const Suggestion suggestion = suggest_param(lua, loaded, path);
    if (words_equal(suggestion.best, path))
        return FAIL(error, RAP_BAD_INPUT, "unknown key '%s'; did you mean 'param.%s'?", path,
                    suggestion.best);
    static const char *const sources[] = {"gravity.gx",      "gravity.gy",         "gravity.gz", "gravity",
                                          "injection.state", "injection.strength", "injection",  NULL};
    Suggestion source = suggestion_start(path);
    for (const char *const *key = sources; *key; key++)
        suggestion_offer(&source, *key);
    if (source.best[0])
        return FAIL(error, RAP_BAD_INPUT, "unknown key '%s'; %s", path, suggestion_text(&source, ""));
    return key_unknown(path, error);
}

static rap_status apply(lua_State *lua, const rap_case *loaded, Override *override, rap_error *error) {
    const char *path = override->key;
    if (override->param)
        return override->read ? RAP_OK : refuse_param(lua, loaded, override->param, error);
    const rap_key *key = key_find(path);
    if (is_compound(path)) {
        TRY(push_value(lua, override,
                       strcmp(path, "initial.file") == 0 || strcmp(path, "initial.group") == 0 ? AS_TEXT
                                                                                               : AS_IT_LOOKS,
                       error));
        return tree_set(lua, path, error);
    }
    if (!key || key->derived)
        return refuse_key(lua, loaded, path, error);
    const bool numeric = key->type == RAP_KEY_NUMBER || key->type == RAP_KEY_COUNT;
    const bool unset = strcmp(override->value, "nil") == 0;
    const bool braced = key->type == RAP_KEY_RANGE || key->type == RAP_KEY_TIMES;
    /* Names of fields need no quotes, which a shell would take off. */
    if (key->type == RAP_KEY_FIELDS && !unset)
        lua_pushstring(lua, override->value);
    else
        TRY(push_value(lua, override, numeric ? AS_EXPRESSION : braced ? AS_RANGE : AS_IT_LOOKS, error));
    rap_settings trial = rap_settings_default();
    /* A spacing that is not a word is left to the reader. */
    if (spacing_axis(key) < 0 ? !lua_isnil(lua, -1) : lua_type(lua, -1) == LUA_TSTRING)
        TRY(setting_read(lua, key, &trial, error));
    return tree_set(lua, path, error);
}

/* The end of the call whose name this is, if its default is written out and so needs no variable. */
static const char *end_of_plain_call(Token token) {
    token = token_after(&token);
    if (!token_is(&token, ","))
        return NULL;
    while (token.kind == TOKEN_NUMBER || token.kind == TOKEN_STRING ||
           token_among(&token, " , + - * / ^ true false "))
        token = token_after(&token);
    return token_is(&token, ")") ? token.end : NULL;
}

/* Makes such a call now, since a restart or a thread's copy may leave the function around it uncalled. A
 * fault is left for that function to meet. */
static void call_ahead(lua_State *lua, rap_case *loaded, const Token *name) {
    const char *end = end_of_plain_call(*name);
    if (!end)
        return;
    const int top = lua_gettop(lua);
    const char *code =
        lua_pushfstring(lua, "(...)(%s", lua_pushlstring(lua, name->start, (size_t)(end - name->start)));
    if (luaL_loadbufferx(lua, code, strlen(code), "=param", "t") == LUA_OK) {
        lua_pushlightuserdata(lua, loaded);
        lua_pushcclosure(lua, param, 1);
        (void)lua_pcall(lua, 1, 0, 0);
    }
    lua_settop(lua, top);
    sandbox_charge(lua, 100);
}

/* Lists the parameters that the text names and no call has asked for so far. */
static void note_declared(lua_State *lua, rap_case *loaded) {
    for (Token token = token_first(loaded->text); next_declared(&token);) {
        const Token next = token_after(&token);
        if (token_is(&next, "..")) /* only the start of a name */
            continue;
        call_ahead(lua, loaded, &token);
        const char *name = lua_pushlstring(lua, token.inner, (size_t)token.length);
        const Override *override = override_of(loaded, name);
        lua_pushnil(lua);
        param_list_note(&loaded->params, lua, name, override ? override->value : NULL);
        lua_pop(lua, 2);
    }
}

rap_status overrides_apply(lua_State *lua, rap_case *loaded, rap_error *error) {
    note_declared(lua, loaded);
    for (int n = 0; n < loaded->source.override_count; n++) {
        const rap_status status = apply(lua, loaded, &loaded->overrides[n], error);
        if (status != RAP_OK) {
            name_override(&loaded->overrides[n], error);
            return status;
        }
    }
    return RAP_OK;
}
