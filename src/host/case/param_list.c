/* Keeps the names and values of a case's parameters. */
#include "case/param_list.h"

#include "case/values.h"
#include "support/numbers.h"

#include <stdlib.h>
#include <string.h>

/* Adds the name if it is new. Negative if there is no room. */
static int index_of(ParamList *list, const char *name) {
    for (int n = 0; n < list->count; n++)
        if (strcmp(list->items[n].name, name) == 0)
            return n;
    char *copy = list->count < MOST_PARAMS && strlen(name) <= LONGEST_PARAM ? strdup(name) : NULL;
    if (!copy)
        return -1;
    list->texts[list->count][0] = copy;
    list->items[list->count] = (rap_parameter){.name = copy, .type = RAP_PARAMETER_OTHER};
    return list->count++;
}

void param_list_note(ParamList *list, lua_State *lua, const char *name, const char *typed) {
    const int index = index_of(list, name), type = lua_type(lua, -1);
    if (index < 0 || list->items[index].type != RAP_PARAMETER_OTHER)
        return;
    rap_parameter *item = &list->items[index];
    const NumberText digits = number_text(type == LUA_TNUMBER ? lua_tonumber(lua, -1) : 0);
    const char *text = typed;
    if (type == LUA_TNUMBER) {
        *item = (rap_parameter){item->name, RAP_PARAMETER_NUMBER, .number = lua_tonumber(lua, -1)};
        text = digits.text;
    } else if (type == LUA_TBOOLEAN) {
        *item = (rap_parameter){item->name, RAP_PARAMETER_FLAG, .number = lua_toboolean(lua, -1)};
        text = value_kind(lua, -1);
    } else if (type == LUA_TSTRING) {
        item->type = RAP_PARAMETER_TEXT;
        text = lua_tostring(lua, -1);
    } else if (item->text) {
        return;
    }
    free(list->texts[index][1]);
    item->text = list->texts[index][1] = text && strlen(text) <= LONGEST_PARAM ? strdup(text) : NULL;
}

void param_list_free(ParamList *list) {
    for (int n = 0; n < list->count; n++) {
        free(list->texts[n][0]);
        free(list->texts[n][1]);
    }
}
