/* Reads settings and states from Lua values. */
#include "case/values.h"

#include "case/tokens.h"
#include "settings/enthalpy.h"
#include "settings/members.h"
#include "settings/velocity.h"
#include "support/error.h"
#include "support/foreign.h"
#include "support/numbers.h"
#include "support/words.h"

#include <stdio.h>
#include <string.h>

const char *value_kind(lua_State *lua, int index) {
    switch (lua_type(lua, index)) {
    case LUA_TBOOLEAN:
        return lua_toboolean(lua, index) ? "true" : "false";
    case LUA_TNUMBER:
        return "a number";
    case LUA_TSTRING:
        return "a string";
    case LUA_TTABLE:
        return "a table";
    case LUA_TFUNCTION:
        return "a function";
    default:
        return "nil";
    }
}

enum {
    VELOCITY = 7U << MEMBER_VX,
    FOUR_VELOCITY = 7U << MEMBER_UX,
    ALONG_Z = 1U << MEMBER_VZ | 1U << MEMBER_UZ
};

/* The keys of a state that are not its members. */
enum { KEY_H = MEMBERS, KEY_RATE, STATE_KEYS };

static const char *state_key(int key) {
    return key < MEMBERS ? member_name(key) : key == KEY_H ? "h" : "rate";
}

static bool geometry_has(rap_geometry geometry, int member) {
    return geometry == RAP_CARTESIAN || !(ALONG_Z & 1U << member);
}

static rap_status refuse_member(const char *name, rap_geometry geometry, int keys, rap_error *error) {
    const VelocityAdvice velocity = velocity_advice(name, geometry);
    const char *advice = velocity.text[0] ? velocity.text : foreign_advice("state", name);
    Suggestion suggestion = suggestion_start(name);
    for (int member = 0; member < keys; member++)
        if (geometry_has(geometry, member))
            suggestion_offer(&suggestion, state_key(member));
    return FAIL(error, RAP_BAD_INPUT, "unknown key '%.80s' in a state; %s", name,
                advice ? advice : suggestion_text(&suggestion, "a state takes"));
}

/* Reads the key and value on top of the stack. It may be one of the first `keys`, and `given` has a bit for
 * each. */
static rap_status read_member(lua_State *lua, rap_geometry geometry, int keys, double values[STATE_KEYS],
                              unsigned *given, rap_error *error) {
    if (lua_type(lua, -2) != LUA_TSTRING)
        return FAIL(error, RAP_BAD_INPUT,
                    "a state names its values, as in { rho = 1, p = 0.5 }, but here one has "
                    "no name; is there a decimal comma?");
    const char *name = lua_tostring(lua, -2);
    const char first = letter_lower(name[0]);
    int member = 0;
    while (member < keys && !(first == state_key(member)[0] && words_equal(name, state_key(member))))
        member++;
    if (member == keys || !geometry_has(geometry, member))
        return refuse_member(name, geometry, keys, error);
    if (*given & 1U << member)
        return FAIL(error, RAP_BAD_INPUT, "the key '%s' is given twice in a state", state_key(member));
    if (lua_type(lua, -1) != LUA_TNUMBER)
        return FAIL(error, RAP_BAD_INPUT, "%s must be a number, not %s", name, value_kind(lua, -1));
    values[member] = lua_tonumber(lua, -1);
    *given |= 1U << member;
    return RAP_OK;
}

/* `rate` is NULL for a state that has none. */
rap_status state_read_with_rate(lua_State *lua, const rap_settings *settings, rap_state *state, double *rate,
                                Extras *extras, rap_error *error) {
    if (!lua_istable(lua, -1))
        return FAIL(error, RAP_BAD_INPUT, "a state is a table such as { rho = 1, p = 1 }, not %s%s",
                    value_kind(lua, -1), lua_isnil(lua, -1) ? "; is a 'return' missing?" : "");
    double values[STATE_KEYS] = {0};
    unsigned given = 0;
    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1)) {
        const rap_status status =
            read_member(lua, settings->grid.geometry, rate ? STATE_KEYS : KEY_RATE, values, &given, error);
        if (status != RAP_OK) {
            lua_pop(lua, 2);
            return status;
        }
    }
    if (given & 1U << KEY_H) {
        if (given & 1U << MEMBER_P)
            return FAIL(error, RAP_BAD_INPUT, "a state takes the pressure p or the enthalpy h, not both");
        TRY(enthalpy_to_pressure(settings, values[MEMBER_RHO], values[KEY_H], &values[MEMBER_P], error));
        given |= 1U << MEMBER_P;
    }
    for (int member = MEMBER_RHO; member <= MEMBER_P; member++)
        if (!(given & 1U << member))
            return FAIL(error, RAP_BAD_INPUT, "the state has no '%s'", state_key(member));
    if (given & VELOCITY && given & FOUR_VELOCITY)
        return FAIL(error, RAP_BAD_INPUT,
                    "a state takes the velocity vx, vy, vz or the four-velocity ux, uy, uz, not both");
    if (rate && !(given & 1U << KEY_RATE))
        return FAIL(error, RAP_BAD_INPUT,
                    "the state has no 'rate', the share of it that is added in a unit of time");
    if (rate)
        *rate = values[KEY_RATE];
    *state = state_of_members(values);
    extras->tracer = extras->tracer || given & 1U << MEMBER_TRACER;
    extras->vz = extras->vz || given & ALONG_Z;
    return RAP_OK;
}

rap_status state_read(lua_State *lua, const rap_settings *settings, rap_state *state, Extras *extras,
                      rap_error *error) {
    return state_read_with_rate(lua, settings, state, NULL, extras, error);
}

static rap_status read_range(lua_State *lua, const rap_key *key, rap_settings *settings, rap_error *error) {
    double ends[2] = {0, 0};
    int entries = 0, numbers = 0;
    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1))
        entries++;
    for (int end = 0; end < 2; end++) {
        numbers += lua_rawgeti(lua, -1, end + 1) == LUA_TNUMBER;
        ends[end] = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
    if (entries != 2 || numbers != 2)
        return FAIL(error, RAP_BAD_INPUT, "%s must be a range of two numbers, such as {0, 1}%s", key->name,
                    entries > 2 ? "; is there a decimal comma?" : "");
    char text[80];
    (void)snprintf(text, sizeof text, "{%s, %s}", number_text(ends[0]).text, number_text(ends[1]).text);
    return rap_settings_set(settings, key->name, text, error);
}

static rap_status read_list(lua_State *lua, const rap_key *key, rap_settings *settings, rap_error *error) {
    const bool times = key->type == RAP_KEY_TIMES;
    int entries = 0;
    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1))
        entries++;
    if (entries > RAP_MOST_TIMES)
        return FAIL(error, RAP_BAD_INPUT, "%s has %d entries; the limit is %d", key->name, entries,
                    RAP_MOST_TIMES);
    rap_long_value list = {""};
    for (int n = 1; n <= entries; n++) {
        const int type = lua_rawgeti(lua, -1, n);
        const char *kind = type == LUA_TNIL ? "a gap or a key" : value_kind(lua, -1);
        const bool fits = type == (times ? LUA_TNUMBER : LUA_TSTRING);
        const size_t used = strlen(list.text);
        if (fits)
            (void)snprintf(list.text + used, sizeof list.text - used, "%.30s ",
                           times ? number_text(lua_tonumber(lua, -1)).text : lua_tostring(lua, -1));
        lua_pop(lua, 1);
        if (!fits)
            return FAIL(error, RAP_BAD_INPUT, "%s must be a list of %s, but holds %s", key->name,
                        times ? "numbers" : "names in quotes", kind);
    }
    return rap_settings_set(settings, key->name, list.text, error);
}

rap_status setting_read(lua_State *lua, const rap_key *key, rap_settings *settings, rap_error *error) {
    static const char *const wanted[] = {[RAP_KEY_NUMBER] = "a number",
                                         [RAP_KEY_COUNT] = "a whole number",
                                         [RAP_KEY_RANGE] = "a range such as {0, 1}",
                                         [RAP_KEY_CHOICE] = "a word in quotes",
                                         [RAP_KEY_FLAG] = "true or false",
                                         [RAP_KEY_TIMES] = "a list such as {0.1, 0.5}",
                                         [RAP_KEY_FIELDS] = "a list such as {\"rho\", \"p\"}"};
    const int type = lua_type(lua, -1);
    if (type == LUA_TTABLE && key->type == RAP_KEY_RANGE)
        return read_range(lua, key, settings, error);
    if (type == LUA_TTABLE && (key->type == RAP_KEY_TIMES || key->type == RAP_KEY_FIELDS))
        return read_list(lua, key, settings, error);
    if (type == LUA_TNUMBER)
        return rap_settings_set(settings, key->name, number_text(lua_tonumber(lua, -1)).text, error);
    if (type == LUA_TBOOLEAN)
        return rap_settings_set(settings, key->name, value_kind(lua, -1), error);
    if (type != LUA_TSTRING)
        return FAIL(error, RAP_BAD_INPUT, "%s must be %s, not %s", key->name, wanted[key->type],
                    value_kind(lua, -1));
    char word[128];
    if (snprintf(word, sizeof word, "%s", lua_tostring(lua, -1)) >= (int)sizeof word)
        return FAIL(error, RAP_BAD_INPUT, "%s must be %s, not a long text", key->name, wanted[key->type]);
    word_make_plain(word);
    return rap_settings_set(settings, key->name, word, error);
}
