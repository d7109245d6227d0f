/* Lists of times and of fields, as text. */
#include "settings/lists.h"

#include "support/error.h"
#include "support/foreign.h"
#include "support/numbers.h"
#include "support/words.h"

#include <stdio.h>
#include <string.h>

static const char BETWEEN_ITEMS[] = "{}[], \t\"'";

const char *frame_field_name(int field) {
    static const char *const names[FRAME_FIELDS] = {
        "rho",         "vx",    "vy", "p",  "tracer",   "lorentz",   "ux", "uy",
        "temperature", "speed", "vz", "uz", "enthalpy", "bernoulli", "D",  "E"};
    return names[field];
}

/* The value is a list in braces before and after. */
static void append(rap_long_value *list, const char *item) {
    const size_t end = strlen(list->text) - 1;
    (void)snprintf(list->text + end, sizeof list->text - end, "%s%s}", end > 1 ? ", " : "", item);
}

void list_get_times(const rap_settings *settings, rap_long_value *value) {
    (void)snprintf(value->text, sizeof value->text, "{}");
    for (int n = 0; n < settings->output.times.count && n < RAP_MOST_TIMES; n++)
        append(value, number_text(settings->output.times.at[n]).text);
}

void list_get_fields(const rap_settings *settings, rap_long_value *value) {
    (void)snprintf(value->text, sizeof value->text, "%s", settings->frames.fields ? "{}" : "auto");
    for (int field = 0; field < FRAME_FIELDS; field++)
        if (frame_fields_have(settings->frames.fields, field))
            append(value, frame_field_name(field));
}

/* Moves past the next item, and copies it. False if there is none. */
static bool next_item(const char **text, rap_value *item) {
    *text += strspn(*text, BETWEEN_ITEMS);
    const size_t length = strcspn(*text, BETWEEN_ITEMS);
    /* An item that is too long must not read as its start. */
    (void)snprintf(item->text, sizeof item->text, "%.*s%s", length > 60 ? 60 : (int)length, *text,
                   length > 60 ? "..." : "");
    *text += length;
    return length > 0;
}

rap_status list_set_times(rap_settings *settings, const char *text, rap_error *error) {
    double times[RAP_MOST_TIMES] = {0};
    int count = 0;
    for (rap_value item; next_item(&text, &item); count++) {
        const char *rest = item.text;
        if (count == RAP_MOST_TIMES)
            return FAIL(error, RAP_BAD_INPUT,
                        "output.times takes at most %d times; for more, use output.every", RAP_MOST_TIMES);
        if (!number_scan(&rest, &times[count]) || *rest)
            return FAIL(error, RAP_BAD_INPUT,
                        "output.times must be a list of numbers such as {0.1, 0.5}, but holds '%s'",
                        item.text);
    }
    memcpy(settings->output.times.at, times, sizeof times);
    settings->output.times.count = count;
    return RAP_OK;
}

static rap_status add_field(const char *name, unsigned *fields, rap_error *error) {
    Suggestion suggestion = suggestion_start(name);
    for (int field = 0; field < FRAME_FIELDS; field++) {
        if (words_equal(name, frame_field_name(field))) {
            *fields |= 1U << (unsigned)field;
            return RAP_OK;
        }
        suggestion_offer(&suggestion, frame_field_name(field));
    }
    const char *advice = foreign_advice("frames.fields", name);
    return FAIL(error, RAP_BAD_INPUT, "frames.fields cannot hold '%s'; %s The fields are %s", name,
                advice               ? advice
                : suggestion.best[0] ? suggestion_text(&suggestion, "")
                                     : "it is no field.",
                suggestion.all);
}

rap_status list_set_fields(rap_settings *settings, const char *text, rap_error *error) {
    unsigned fields = 0;
    if (!words_equal(text, "auto")) {
        for (rap_value item; next_item(&text, &item);)
            TRY(add_field(item.text, &fields, error));
        if (!fields)
            return FAIL(error, RAP_BAD_INPUT, "frames.fields is empty; for no frames, set frames.every to 0");
    }
    settings->frames.fields = fields;
    return RAP_OK;
}
