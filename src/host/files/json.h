/* JSON through cJSON, with numbers that keep every bit in any locale and strings that are always UTF-8. */
#ifndef RAPIDITY_FILES_JSON_H
#define RAPIDITY_FILES_JSON_H

#include <rapidity/analysis.h>
#include <rapidity/case.h>

#include <cjson/cJSON.h>

/* Each adds a member to an object or, with a NULL key, an item to an array. */
void json_number(cJSON *parent, const char *key, double value); /* null unless it is finite */
void json_integer(cJSON *parent, const char *key, int64_t value);
void json_string(cJSON *parent, const char *key, const char *text); /* null for NULL */
cJSON *json_object(cJSON *parent, const char *key);
cJSON *json_norms(cJSON *parent, const char *key, rap_norms norms);
void json_errors(cJSON *parent, const char *key, const rap_errors *errors, const rap_settings *settings);
/* The settings in force, as text by key. */
void json_settings(cJSON *parent, const char *key, const rap_settings *settings);

void json_parameter(cJSON *parent, const rap_parameter *parameter);

/* The text, to free(), or NULL without memory. Deletes the object. */
char *json_finish(cJSON *object);

#endif
