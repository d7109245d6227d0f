/* What the harnesses of the case loader and of --set do with their input. */
#ifndef RAPIDITY_TESTS_FUZZ_EXERCISE_H
#define RAPIDITY_TESTS_FUZZ_EXERCISE_H

#include <rapidity/case.h>
#include <rapidity/solver.h>

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool condition) {
    if (!condition)
        abort();
}

static inline void exercise_callbacks(const rap_problem *problem) {
    const rap_point at = rap_grid_point(&problem->settings, 1, 0);
    rap_state state = {0};
    rap_error error;
    (void)problem->initial(problem->context, at, &state, &error);
    for (rap_side side = RAP_X_MIN; side <= RAP_Y_MAX; side++) {
        rap_boundary kind = RAP_FIXED;
        if (problem->settings.boundary[side] == RAP_CUSTOM &&
            problem->side(problem->context, side, at, &kind, &state, NULL) == RAP_OK)
            require(kind == RAP_FIXED || kind == RAP_OUTFLOW || kind == RAP_REFLECT);
    }
    bool known = true;
    if (problem->exact)
        (void)problem->exact(problem->context, at, problem->settings.time.stop, &state, &known, &error);
}

/* A case is refused with a message that names it; or it has valid settings, and its source loads again. */
static inline void exercise_case(rap_case_input input) {
    input.path = "fuzzed.lua";
    rap_case *loaded = NULL, *again = NULL;
    rap_error error = {{0}};
    if (rap_case_load(&input, &loaded, &error) != RAP_OK) {
        require(!loaded && strncmp(error.message, input.path, strlen(input.path)) == 0);
        return;
    }
    require(rap_settings_check(&rap_case_problem(loaded)->settings, NULL) == RAP_OK);
    exercise_callbacks(rap_case_problem(loaded));
    rap_case_input source = *rap_case_source(loaded);
    source.resuming = true;
    require(rap_case_load(&source, &again, NULL) == RAP_OK);
    rap_case_destroy(again);
    rap_case_destroy(loaded);
}

#endif
