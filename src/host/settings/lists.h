/* The settings that are lists, to and from text: output.times and frames.fields. */
#ifndef RAPIDITY_SETTINGS_LISTS_H
#define RAPIDITY_SETTINGS_LISTS_H

#include <rapidity/settings.h>

enum { FRAME_FIELDS = RAP_FRAME_E + 1 };

const char *frame_field_name(int field);

static inline bool frame_fields_have(unsigned fields, int field) {
    return fields >> (unsigned)field & 1U;
}

void list_get_times(const rap_settings *settings, rap_long_value *value);
void list_get_fields(const rap_settings *settings, rap_long_value *value);

/* Braces or brackets may enclose the items, and commas or spaces part them. A failure changes nothing. */
rap_status list_set_times(rap_settings *settings, const char *text, rap_error *error);
rap_status list_set_fields(rap_settings *settings, const char *text, rap_error *error);

#endif
