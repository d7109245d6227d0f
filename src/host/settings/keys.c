/* Settings by key, as text. */
#include "settings/keys.h"

#include "physics/eos.h"
#include "settings/lists.h"
#include "support/error.h"
#include "support/foreign.h"
#include "support/numbers.h"
#include "support/words.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    rap_key key; /* first, so that a rap_key leads back to its entry */
    size_t offset, size;
    const char *const *choices; /* by value, then NULL. The gas has none here: it is stored by name. */
} Entry;

static const char *const geometries[] = {"cartesian", "cylindrical", "spherical", NULL};
static const char *const boundaries[] = {"outflow", "periodic", "reflect", "fixed", "custom", "driven", NULL};
static const char *const spacings[] = {"uniform", "log", "mapped", NULL};
static const char *const step_rules[] = {"cfl", "convergence", NULL};
static const char *const schemes[] = {"char", "comp", "h1", "h2", "h3", "sharp", NULL};
static const char *const indicators[] = {"relative", "absolute", NULL};
static const char *const splittings[] = {"global", "local", NULL};
static const char *const precisions[] = {"double", "single", NULL};
static const char *const strategies[] = {"compact", "branch", "fused", "auto", NULL};
static const char *const slices[] = {"none", "x", "y", "z", NULL};
static const char *const flags[] = {"false", "true", NULL};

#define PLACE(member) offsetof(rap_settings, member), sizeof(((rap_settings *)NULL)->member)
#define KEY(member, kind, choices) {.name = #member, .type = RAP_KEY_##kind}, PLACE(member), choices
#define AUTOMATIC(member, kind)                                                                              \
    {.name = #member, .type = RAP_KEY_##kind, .automatic = true}, PLACE(member), NULL
#define SIDE(word, side) {.name = "boundary." word, .type = RAP_KEY_CHOICE}, PLACE(boundary[side]), boundaries

static const Entry entries[] = {
    {KEY(grid.geometry, CHOICE, geometries)},
    {KEY(grid.x, RANGE, NULL)},
    {KEY(grid.y, RANGE, NULL)},
    {KEY(grid.z, RANGE, NULL)},
    {KEY(grid.nx, COUNT, NULL)},
    {KEY(grid.ny, COUNT, NULL)},
    {KEY(grid.nz, COUNT, NULL)},
    {KEY(grid.x_spacing, CHOICE, spacings)},
    {KEY(grid.y_spacing, CHOICE, spacings)},
    {KEY(grid.z_spacing, CHOICE, spacings)},
    {KEY(gas.eos, CHOICE, NULL)},
    {KEY(gas.gamma, NUMBER, NULL)},
    {SIDE("x_min", RAP_X_MIN)},
    {SIDE("x_max", RAP_X_MAX)},
    {SIDE("y_min", RAP_Y_MIN)},
    {SIDE("y_max", RAP_Y_MAX)},
    {SIDE("z_min", RAP_Z_MIN)},
    {SIDE("z_max", RAP_Z_MAX)},
    {KEY(time.start, NUMBER, NULL)},
    {KEY(time.stop, NUMBER, NULL)},
    {AUTOMATIC(time.cfl, NUMBER)},
    {KEY(time.step, CHOICE, step_rules)},
    {KEY(time.max_steps, COUNT, NULL)},
    {KEY(scheme.name, CHOICE, schemes)},
    {KEY(scheme.indicator, CHOICE, indicators)},
    {AUTOMATIC(scheme.threshold, NUMBER)},
    {KEY(scheme.splitting, CHOICE, splittings)},
    {KEY(scheme.fallback, FLAG, flags)},
    {KEY(scheme.safeguards, FLAG, flags)},
    {KEY(scheme.precision, CHOICE, precisions)},
    {KEY(gpu.strategy, CHOICE, strategies)},
    {AUTOMATIC(gpu.device, COUNT)},
    {KEY(gpu.graphs, FLAG, flags)},
    {KEY(output.every, NUMBER, NULL)},
    {KEY(output.snapshots, FLAG, flags)},
    {KEY(output.times, TIMES, NULL)},
    {KEY(output.keep, COUNT, NULL)},
    {{.name = "tracer", .type = RAP_KEY_FLAG, .derived = true}, PLACE(tracer), flags},
    {KEY(frames.every, NUMBER, NULL)},
    {KEY(frames.fields, FIELDS, NULL)},
    {KEY(frames.stride, COUNT, NULL)},
    {KEY(frames.slice, CHOICE, slices)},
    {KEY(frames.slice_at, NUMBER, NULL)},
    {{.name = "vz", .type = RAP_KEY_FLAG, .derived = true}, PLACE(vz), flags},
    {{.name = "sources.gravity", .type = RAP_KEY_FLAG, .derived = true}, PLACE(sources.gravity), flags},
    {{.name = "sources.injection", .type = RAP_KEY_FLAG, .derived = true}, PLACE(sources.injection), flags},
    {{.name = "sources.strength", .type = RAP_KEY_FLAG, .derived = true}, PLACE(sources.strength), flags},

};

enum { KEY_COUNT = sizeof entries / sizeof entries[0] };

static const Entry *entry_of(const rap_key *key) {
    return (const Entry *)key;
}

static bool is_gas(const Entry *entry) {
    return entry->offset == offsetof(rap_settings, gas.eos);
}

/* Its 0 stands for 1 in the struct, but is a mistake in text. */
static bool is_stride(const Entry *entry) {
    return entry->offset == offsetof(rap_settings, frames.stride);
}

const rap_key *rap_key_at(int index) {
    return index >= 0 && index < KEY_COUNT ? &entries[index].key : NULL;
}

const char *rap_key_choice(const rap_key *key, int index) {
    const Entry *entry = entry_of(key);
    if (is_gas(entry))
        return index >= 0 && index < gas_count() ? gas_name(index) : NULL;
    for (int n = 0; entry->choices && entry->choices[n]; n++)
        if (n == index)
            return entry->choices[n];
    return NULL;
}

const rap_key *key_find(const char *name) {
    for (int n = 0; n < KEY_COUNT; n++)
        if (words_equal(name, entries[n].key.name))
            return &entries[n].key;
    return NULL;
}

const char *key_side_name(rap_side side) {
    static const char *const names[] = {"x_min", "x_max", "y_min", "y_max", "z_min", "z_max"};
    return names[side];
}

static const char *last_part(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot ? dot + 1 : name;
}

/* Looks among the words of other codes, then for the same name in another section, then for a near name in
 * the same section, then anywhere. */
rap_status key_unknown(const char *name, rap_error *error) {
    const char *last = last_part(name), *advice = foreign_key_advice(name);
    if (advice)
        return FAIL(error, RAP_BAD_INPUT, "unknown key '%s'; %s", name, advice);
    const int section = (int)(last - name);
    Suggestion beside = suggestion_start(last), anywhere = suggestion_start(name);
    for (int n = 0; n < KEY_COUNT; n++) {
        const char *known = entries[n].key.name;
        if (entries[n].key.derived)
            continue;
        if (words_equal(last, last_part(known)))
            return FAIL(error, RAP_BAD_INPUT, "unknown key '%s'; did you mean '%s'?", name, known);
        if (last_part(known) - known == section && strncmp(name, known, (size_t)section) == 0)
            suggestion_offer(&beside, last_part(known));
        suggestion_offer(&anywhere, known);
    }
    if (beside.best[0])
        return FAIL(error, RAP_BAD_INPUT, "unknown key '%s'; did you mean '%.*s%s'?", name, section, name,
                    beside.best);
    if (beside.all[0])
        return FAIL(error, RAP_BAD_INPUT, "unknown key '%s'; %.*s takes %s", name, section - 1, name,
                    beside.all);
    if (anywhere.best[0])
        return FAIL(error, RAP_BAD_INPUT, "unknown key '%s'; did you mean '%s'?", name, anywhere.best);
    return FAIL(error, RAP_BAD_INPUT, "unknown key '%s'", name);
}

/* Flags, choices and counts are integers of three widths. */
static int64_t load_integer(const Entry *entry, const rap_settings *settings) {
    const void *place = (const char *)settings + entry->offset;
    if (entry->key.type == RAP_KEY_FLAG)
        return *(const bool *)place;
    return entry->size == sizeof(int) ? *(const int *)place : *(const int64_t *)place;
}

static void store_integer(const Entry *entry, rap_settings *settings, int64_t value) {
    void *place = (char *)settings + entry->offset;
    if (entry->key.type == RAP_KEY_FLAG)
        *(bool *)place = value != 0;
    else if (entry->size == sizeof(int))
        *(int *)place = (int)value;
    else
        *(int64_t *)place = value;
}

int key_chosen(const rap_key *key, const rap_settings *settings) {
    if (is_gas(entry_of(key)))
        return memchr(settings->gas.eos, 0, sizeof settings->gas.eos) ? gas_find(settings->gas.eos) : -1;
    const int index = (int)load_integer(entry_of(key), settings);
    return rap_key_choice(key, index) ? index : -1;
}

rap_status rap_settings_get_long(const rap_settings *settings, const char *key, rap_long_value *value,
                                 rap_error *error) {
    const rap_key *found = key_find(key);
    if (!found)
        return key_unknown(key, error);
    const Entry *entry = entry_of(found);
    const void *place = (const char *)settings + entry->offset;
    const double *numbers = place;
    const size_t room = sizeof value->text;
    if (found->type == RAP_KEY_TIMES) {
        list_get_times(settings, value);
    } else if (found->type == RAP_KEY_FIELDS) {
        list_get_fields(settings, value);
    } else if (found->type == RAP_KEY_RANGE) {
        (void)snprintf(value->text, room, "{%.26s, %.26s}", number_text(numbers[0]).text,
                       number_text(numbers[1]).text);
    } else if (found->type == RAP_KEY_NUMBER) {
        const bool automatic = found->automatic && *numbers == RAP_AUTOMATIC;
        (void)snprintf(value->text, room, "%s", automatic ? "auto" : number_text(*numbers).text);
    } else if (found->type == RAP_KEY_COUNT) {
        const int64_t count = load_integer(entry, settings);
        if (found->automatic && count == RAP_AUTOMATIC)
            (void)snprintf(value->text, room, "auto");
        else
            (void)snprintf(value->text, room, "%" PRId64, is_stride(entry) && count == 0 ? 1 : count);
    } else {
        const char *word = rap_key_choice(found, key_chosen(found, settings));
        if (!word)
            return FAIL(error, RAP_BAD_INPUT, "%s holds none of its choices", found->name);
        (void)snprintf(value->text, room, "%s", word);
    }
    return RAP_OK;
}

rap_status rap_settings_get(const rap_settings *settings, const char *key, rap_value *value,
                            rap_error *error) {
    rap_long_value whole;
    TRY(rap_settings_get_long(settings, key, &whole, error));
    const size_t size = strlen(whole.text) + 1;
    if (size > sizeof value->text)
        return FAIL(error, RAP_BAD_INPUT, "%s is too long for a rap_value; use rap_settings_get_long", key);
    memcpy(value->text, whole.text, size);
    return RAP_OK;
}

/* Whether `text` is `choice` in any letter case, with spaces around it, with '_' or ' ' for '-', or with the
 * "-WENO" that the literature appends to a scheme. */
static bool names_choice(const Entry *entry, const char *text, const char *choice) {
    text += strspn(text, " \t");
    for (; *choice; choice++, text++)
        if (letter_lower(*text) != *choice && !(*choice == '-' && (*text == '_' || *text == ' ')))
            return false;
    if (entry->choices == schemes && words_equal(text + strspn(text, "-_ "), "weno"))
        return true;
    return text[strspn(text, " \t")] == '\0';
}

static rap_status set_choice(const Entry *entry, rap_settings *settings, const char *text, rap_error *error) {
    Suggestion suggestion = suggestion_start(text);
    const char *choice = NULL;
    for (int index = 0; (choice = rap_key_choice(&entry->key, index)); index++) {
        if (names_choice(entry, text, choice)) {
            if (is_gas(entry))
                (void)strncpy(settings->gas.eos, choice, sizeof settings->gas.eos - 1);
            else
                store_integer(entry, settings, index);
            return RAP_OK;
        }
        /* These come of giving a state or a function, not by name. */
        if (choice != boundaries[RAP_CUSTOM] && choice != boundaries[RAP_DRIVEN] &&
            choice != spacings[RAP_MAPPED])
            suggestion_offer(&suggestion, choice);
    }
    const char *advice = foreign_advice(entry->key.name, text);
    return FAIL(error, RAP_BAD_INPUT, "%s cannot be '%.80s'; %s", entry->key.name, text,
                advice ? advice : suggestion_text(&suggestion, "the choices are"));
}

static bool skip(const char **text, char mark) {
    if (**text != mark)
        return false;
    *text += 1 + strspn(*text + 1, " \t");
    return true;
}

static rap_status set_range(const Entry *entry, rap_settings *settings, const char *text, rap_error *error) {
    double ends[2] = {0, 0};
    const char *rest = text;
    if (!(skip(&rest, '{') && number_scan(&rest, &ends[0]) && skip(&rest, ',') &&
          number_scan(&rest, &ends[1]) && skip(&rest, '}') && !*rest))
        return FAIL(error, RAP_BAD_INPUT, "%s must be a range such as {0, 1}, not '%.80s'", entry->key.name,
                    text);
    memcpy((char *)settings + entry->offset, ends, sizeof ends);
    return RAP_OK;
}

static rap_status set_number(const Entry *entry, rap_settings *settings, const char *text, rap_error *error) {
    const rap_key *key = &entry->key;
    double number = RAP_AUTOMATIC;
    const char *rest = text;
    if (!(key->automatic && words_equal(text, "auto"))) {
        if (!number_scan(&rest, &number) || *rest)
            return FAIL(error, RAP_BAD_INPUT, "%s must be a number, not '%.80s'%s", key->name, text,
                        *rest == ',' ? "; write a decimal point, not a decimal comma" : "");
        if (key->automatic && number < 0)
            return FAIL(error, RAP_BAD_INPUT, "%s cannot be negative (%.80s)", key->name, text);
    }
    if (key->type == RAP_KEY_NUMBER) {
        memcpy((char *)settings + entry->offset, &number, sizeof number);
        return RAP_OK;
    }
    if (number != floor(number))
        return FAIL(error, RAP_BAD_INPUT, "%s must be a whole number, not %.80s", key->name, text);
    if (!(fabs(number) <= (entry->size == sizeof(int) ? INT_MAX : 0x1p53)))
        return FAIL(error, RAP_BAD_INPUT, "%s is too large: %.80s", key->name, text);
    if (is_stride(entry) && number == 0)
        return FAIL(error, RAP_BAD_INPUT, "%s is 0: it must be 1 for every cell, or more to thin them",
                    key->name);
    store_integer(entry, settings, (int64_t)number);
    return RAP_OK;
}

rap_status rap_settings_set(rap_settings *settings, const char *key, const char *text, rap_error *error) {
    const rap_key *found = key_find(key);
    if (!found)
        return key_unknown(key, error);
    if (found->type == RAP_KEY_TIMES)
        return list_set_times(settings, text, error);
    if (found->type == RAP_KEY_FIELDS)
        return list_set_fields(settings, text, error);
    if (found->type == RAP_KEY_RANGE)
        return set_range(entry_of(found), settings, text, error);
    if (found->type == RAP_KEY_NUMBER || found->type == RAP_KEY_COUNT)
        return set_number(entry_of(found), settings, text, error);
    return set_choice(entry_of(found), settings, text, error);
}
