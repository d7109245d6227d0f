/* Writes JSON values that read back exactly. */
#include "files/json.h"

#include "settings/presence.h"
#include "support/numbers.h"
#include "support/utf8.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static cJSON *add(cJSON *parent, const char *key, cJSON *item) {
    if (key ? cJSON_AddItemToObject(parent, key, item) : cJSON_AddItemToArray(parent, item))
        return item;
    cJSON_Delete(item);
    return NULL;
}

void json_number(cJSON *parent, const char *key, double value) {
    add(parent, key, isfinite(value) ? cJSON_CreateRaw(number_text(value).text) : cJSON_CreateNull());
}

void json_integer(cJSON *parent, const char *key, int64_t value) {
    char text[24];
    (void)snprintf(text, sizeof text, "%" PRId64, value);
    add(parent, key, cJSON_CreateRaw(text));
}

void json_string(cJSON *parent, const char *key, const char *text) {
    char *valid = text ? utf8_copy(text) : NULL;
    add(parent, key, valid ? cJSON_CreateString(valid) : cJSON_CreateNull());
    free(valid);
}

cJSON *json_object(cJSON *parent, const char *key) {
    return add(parent, key, cJSON_CreateObject());
}

cJSON *json_norms(cJSON *parent, const char *key, rap_norms norms) {
    cJSON *object = json_object(parent, key);
    json_number(object, "l1", norms.l1);
    json_number(object, "l2", norms.l2);
    json_number(object, "linf", norms.linf);
    return object;
}

void json_errors(cJSON *parent, const char *key, const rap_errors *errors, const rap_settings *settings) {
    cJSON *object = json_object(parent, key);
    json_norms(object, "rho", errors->rho);
    json_norms(object, "vx", errors->vx);
    json_norms(object, "vy", errors->vy);
    if (settings_have_field(settings, RAP_FIELD_VZ))
        json_norms(object, "vz", errors->vz);
    json_norms(object, "p", errors->p);
    if (settings->tracer)
        json_norms(object, "tracer", errors->tracer);
}

void json_settings(cJSON *parent, const char *key, const rap_settings *settings) {
    const rap_settings resolved = rap_settings_resolve(settings);
    cJSON *object = json_object(parent, key);
    const rap_key *setting = NULL;
    for (int n = 0; (setting = rap_key_at(n)); n++) {
        rap_long_value value;
        if (rap_settings_get_long(&resolved, setting->name, &value, NULL) == RAP_OK)
            json_string(object, setting->name, value.text);
    }
}

void json_parameter(cJSON *parent, const rap_parameter *parameter) {
    char *name = utf8_copy(parameter->name);
    if (!name)
        return;
    if (parameter->type == RAP_PARAMETER_NUMBER && isfinite(parameter->number))
        json_number(parent, name, parameter->number);
    else if (parameter->type == RAP_PARAMETER_FLAG)
        add(parent, name, cJSON_CreateBool(parameter->number != 0));
    else
        json_string(parent, name, parameter->text);
    free(name);
}

char *json_finish(cJSON *object) {
    char *text = cJSON_Print(object);
    cJSON_Delete(object);
    return text;
}
