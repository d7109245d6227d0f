/* The built-in set of `verify`. Schemes, gases, geometries and boundaries come from the table of keys. */
#ifndef RAPIDITY_CLI_VERIFY_TRIALS_H
#define RAPIDITY_CLI_VERIFY_TRIALS_H

#include "cli/verify/scenes.h"

#include <rapidity/solver.h>

/* What must happen in a trial for it to have shown anything. */
typedef enum {
    EXPECT_NOTHING,
    EXPECT_BOTH_FLUXES,
    EXPECT_FALLBACK,
    EXPECT_RETRY,
    EXPECT_INFLOW,
    EXPECT_VACUUM,
    EXPECT_DEBT
} Expectation;

typedef struct {
    const char *group; /* a group's trials follow one another */
    Scene scene;
    Expectation expectation;
    int steps;
    bool at_once;       /* a GPU is left to itself for many steps, and compared only after them */
    bool tries_kernels; /* each strategy has its own for what the trial varies */
} Trial;

/* For a GPU of so many multiprocessors; 1 will do for a CPU. */
void trials_visit(int multiprocessors, void (*visit)(void *context, const Trial *trial), void *context);

/* What should have happened and did not; NULL if all did. */
const char *trial_shortfall(const Trial *trial, const rap_progress *progress);

#endif
