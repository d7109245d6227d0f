/* Steps the back end under test beside `reference`, and fails at the first bit that differs. */
#ifndef RAPIDITY_TESTS_BACKENDS_BESIDE_H
#define RAPIDITY_TESTS_BACKENDS_BESIDE_H

#include "cli/verify/scenes.h"

#include <rapidity/solver.h>

enum { MOST_VARIANTS = 12 };

/* One way to run the back end under test. */
typedef struct {
    char name[64];
    rap_options options;
    rap_strategy strategy;
    bool graphs;
} Variant;

typedef struct {
    Variant of[MOST_VARIANTS];
    int count;
} Variants;

/* Of the widest `set_count` instruction sets, those that this processor has. */
Variants cpu_variants(rap_team *team, int set_count);
Variants cuda_variants(rap_team *team);

typedef struct {
    rap_status status; /* of the last step */
    rap_progress progress;
} Outcome;

/* Takes `steps` steps, or fewer if one fails, as it then must in all variants alike. Compares every field,
 * the troubled faces, the totals and the counters after each. The reference always holds the whole grid, also
 * when the variants share it among ranks. */
Outcome run_beside_reference(const Variants *variants, Scene *scene, int steps);

/* The first variant takes as many steps at once as it will, up to a time at which the reference has taken
 * `steps`, the last of them cut short. Compares the progress after each step, and every field at the end. */
rap_progress run_in_batches(const Variants *variants, Scene *scene, int steps);

#endif
