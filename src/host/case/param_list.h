/* The values that a case has taken through `param`, for `check` and the summary. */
#ifndef RAPIDITY_CASE_PARAM_LIST_H
#define RAPIDITY_CASE_PARAM_LIST_H

#include "case/sandbox.h"

#include <rapidity/case.h>

/* It lies outside the sandbox's memory, so it has limits of its own. What passes them is left out. */
enum { MOST_PARAMS = 256, LONGEST_PARAM = 4096 };

/* All zero is empty. */
typedef struct {
    rap_parameter items[MOST_PARAMS];
    char *texts[MOST_PARAMS][2]; /* each one's name and value */
    int count;
} ParamList;

/* Notes the value on top of the stack, unless the name has one. `typed` is its override's text, or NULL. */
void param_list_note(ParamList *list, lua_State *lua, const char *name, const char *typed);
void param_list_free(ParamList *list);

#endif
