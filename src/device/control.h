// The scalars that stay on the device between kernels, and steer them.
//
// The host enqueues the same few kernels again and again. One round of them is a pass. What a pass does is
// read from here: a stage of a step, a further pass of its fallback, or nothing, once the steps that were
// ordered are taken. So the host need not wait to learn how many passes the fallback takes, how long the next
// step is, or whether one must be retried.
#ifndef RAPIDITY_DEVICE_CONTROL_H
#define RAPIDITY_DEVICE_CONTROL_H

#include "backend/backend.h"

typedef unsigned long long Word; // the type of CUDA's 64-bit atomics

// Maxima are kept as bits, which order as the numbers do. Like the sums of totals.h, they do not depend on
// the order of the atomics.
struct Reduced {
    Word speed[AXES], peaks[PEAKS];
    double sums[TOTALS][2];
};

// What all ranks must agree on after a pass.
struct Verdict {
    Word raised; // not 0 if a cell has raised its share of the fallback
    Word failed;
};

// Zeroed when a stage begins.
struct Counters {
    Verdict verdict;
    Word failed_cell; // the complement of the least one, or 0
    Word troubled_faces, fallback_cells;
    Word listed_faces[AXES]; // strategy `compact`, along each axis
    Word listed_tiles[2];    // for this pass of the fallback and for the next, by its parity
    Reduced folded;          // by the first pass, from cells faster than `speed_floor`
    Reduced again;           // from all cells, if that does not hold
    Reduced late;            // the sums of the tracer and of the boundaries
};

// From the host.
struct Orders {
    StepRequest request;
    bool batch; // of `advance_many`; after a single attempt the solver judges the result
    Horizon horizon;
};

// For the host.
struct Outcome {
    bool halted;
    int present;         // which of the first two states is the present one
    int passes, taken;   // since the orders came
    int64_t failed_cell; // of the last attempt that failed
    StepRecord records[MOST_STEPS_AT_ONCE];
};

struct Control {
    Orders orders; // the request and the horizon's time move on with the steps
    Stage stage;
    int64_t start, now, next; // where the stage's three states begin in each plane
    int pass, halvings;
    Word epoch;        // counts the passes of the whole run
    Word raised_tiles; // how many of the listed tiles the last pass has listed
    scalar speed_floor[AXES];
    Counters counters;
    StepReport report; // of the step that is under way
    Outcome outcome;
};

// A step goes from the present state through the other of the first two and the third, and back to that
// other.
INLINE int state_before_stage(int present, int index) {
    return index == 0 ? present : index == 2 ? 2 : 1 - present;
}

INLINE bool stage_is_beginning(const Control *control) {
    return !control->outcome.halted && control->pass == 0;
}

// After the update: whether this pass is the stage's last, and has succeeded.
INLINE bool stage_is_settled(const Control *control) {
    return !control->outcome.halted && !control->counters.verdict.raised && !control->counters.verdict.failed;
}

#endif
