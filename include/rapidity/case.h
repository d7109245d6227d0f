/* Problems from Lua case files. A case runs in a sandbox, with limits on its memory and time. */
#ifndef RAPIDITY_CASE_H
#define RAPIDITY_CASE_H

#include <rapidity/problem.h>

#include <stddef.h>

typedef struct rap_case rap_case;

typedef struct {
    const char *path; /* the file; with `text`, only the name that messages use */
    const char *text; /* optional: the case itself, `length` bytes */
    size_t length;
    const char *const *overrides; /* "KEY=VALUE", applied in order */
    int override_count;
    /* For a case that is continued from a snapshot: files that it names are not opened, and its `initial`
     * callback may fail. */
    bool resuming;
} rap_case_input;

RAP_API rap_status rap_case_load(const rap_case_input *input, rap_case **loaded, rap_error *error);
RAP_API void rap_case_destroy(rap_case *loaded);

/* All valid until the case is destroyed. */
RAP_API const rap_problem *rap_case_problem(const rap_case *loaded);
/* What loads the same case again without its file: the text as clean UTF-8, and the overrides. */
RAP_API const rap_case_input *rap_case_source(const rap_case *loaded);
/* The file's name without folder and extension. */
RAP_API const char *rap_case_name(const rap_case *loaded);
/* The path from which the initial state is read, or NULL. */
RAP_API const char *rap_case_initial_file(const rap_case *loaded);
/* What the case may not mean as it is written: the warnings, counted from 0; NULL past the last. */
RAP_API const char *rap_case_warning(const rap_case *loaded, int index);

typedef enum {
    RAP_PARAMETER_NUMBER,
    RAP_PARAMETER_FLAG,
    RAP_PARAMETER_TEXT,
    RAP_PARAMETER_OTHER /* a table, a function or nil; or the case has not asked for it yet */
} rap_parameter_type;

/* A value that the case takes through `param`. */
typedef struct {
    const char *name;
    rap_parameter_type type;
    double number;    /* of a number; 0 or 1 for a flag */
    const char *text; /* the value as text. For RAP_PARAMETER_OTHER, that of its override, or NULL */
} rap_parameter;

/* The parameters, counted from 0; NULL past the last. One that only a function of the case reads gets its
 * value when that function is called. */
RAP_API const rap_parameter *rap_case_parameter(const rap_case *loaded, int index);

#endif
