/* Loads cases from text, and looks at what they give. */
#ifndef RAPIDITY_TESTS_CASE_HARNESS_H
#define RAPIDITY_TESTS_CASE_HARNESS_H

#include "support/check.h"

#include <rapidity/case.h>
#include <rapidity/solver.h>

#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Parts of a small valid case. */
#define GRID "grid = { nx = 8 }, "
#define TIME "time = { stop = 1 }, "
#define GAS_AT_REST "initial = function() return { rho = 1, p = 1 } end, "
#define WITH(keys) "return { " GRID TIME GAS_AT_REST keys " }"
#define AFTER(code) code "\n" WITH("")
#define INITIAL(value) "return { " GRID TIME "initial = " value " }"
#define STATE(members) INITIAL("function(x, y) return { " members " } end")

typedef struct {
    const char *text;
    const char *sets[5];
} Sample;

static inline rap_status try_load(Sample sample, rap_case **loaded, rap_error *error) {
    rap_case_input input = {.path = "folder/test.lua",
                            .text = sample.text,
                            .length = strlen(sample.text),
                            .overrides = sample.sets};
    while (input.override_count < (int)COUNT(sample.sets) && sample.sets[input.override_count])
        input.override_count++;
    return rap_case_load(&input, loaded, error);
}

static inline rap_case *load_sample(Sample sample) {
    rap_case *loaded = NULL;
    rap_error error;
    assert_ok(try_load(sample, &loaded, &error), &error);
    return loaded;
}

/* LOAD(text) or LOAD(text, override, ...). */
#define SAMPLE(text, ...) ((Sample){text, {__VA_ARGS__}})
#define LOAD(...) load_sample(SAMPLE(__VA_ARGS__, NULL))

static inline rap_status try_initial(const rap_case *loaded, int64_t i, int64_t j, rap_state *state,
                                     rap_error *error) {
    const rap_problem *problem = rap_case_problem(loaded);
    *state = (rap_state){0};
    return problem->initial(problem->context, rap_grid_point(&problem->settings, i, j), state, error);
}

static inline rap_state initial_at(const rap_case *loaded, int64_t i, int64_t j) {
    rap_state state;
    rap_error error;
    assert_ok(try_initial(loaded, i, j, &state, &error), &error);
    return state;
}

static inline void assert_setting(const rap_case *loaded, const char *key, const char *expected) {
    rap_value value;
    rap_error error;
    assert_ok(rap_settings_get(&rap_case_problem(loaded)->settings, key, &value, &error), &error);
    assert_string_equal(value.text, expected);
}

/* A sample and what must come of it: a setting's value, or words of the message that refuses it. */
typedef struct {
    const char *text, *set, *key, *value;
} Accepted;

typedef struct {
    const char *text, *set, *words;
} Refused;

static inline void assert_all_accepted(void **table) {
    const Accepted *samples = *table;
    for (size_t n = 0; samples[n].text; n++) {
        rap_case *loaded = LOAD(samples[n].text, samples[n].set);
        assert_setting(loaded, samples[n].key, samples[n].value);
        rap_case_destroy(loaded);
    }
}

/* Either on loading or at the first cell; the message begins with the file. */
static inline void assert_all_refused(void **table) {
    const Refused *samples = *table;
    for (size_t n = 0; samples[n].text; n++) {
        rap_case *loaded = NULL;
        rap_error error;
        rap_state state;
        rap_status status = try_load(SAMPLE(samples[n].text, samples[n].set), &loaded, &error);
        if (status == RAP_OK)
            status = try_initial(loaded, 0, 0, &state, &error);
        rap_case_destroy(loaded);
        assert_refused(status, RAP_BAD_INPUT, &error, samples[n].words);
        assert_memory_equal(error.message, "folder/test.lua:", strlen("folder/test.lua:"));
    }
}

/* A test that goes through a table of samples, which ends with one that has no text. */
#define ACCEPTS(table)                                                                                       \
    { #table, assert_all_accepted, NULL, NULL, table }
#define REFUSES(table)                                                                                       \
    { #table, assert_all_refused, NULL, NULL, table }

#endif
