// gpu.strategy = "auto". All strategies give the same bits, so each takes a few of the run's own steps under
// a stopwatch, and the fastest goes on. The share of troubled faces changes as a flow develops, so there is
// another round each time the run has grown eight times as long.
//
// The strategies take single steps in turn, so that all see nearly the same flow. Only a step's first three
// passes are timed, of which none is idle. A strategy's best time counts.
#include "backend/plan.h"
#include "device/device.h"

enum { FIRST_ROUND = 2, TRIAL_STEPS = 3, ROUND_GROWTH = 8 };

// The one that needs the least memory comes first, and wins where nothing can be timed.
static const rap_strategy ORDER[STRATEGIES] = {RAP_FUSED, RAP_COMPACT, RAP_BRANCH};

// The others' memory is asked for only now, when all ranks that share the GPU have what they cannot do
// without.
int tuning_begin(Device *device, int steps) {
    Tuning &tuning = device->tuning;
    if (tuning.active && tuning.trial < 0 &&
        tuning.steps >= (tuning.due ? tuning.due : int64_t{FIRST_ROUND})) {
        tuning.active = device_allocate_fluxes(device, false);
        tuning.trial = tuning.active ? 0 : -1;
    }
    if (tuning.trial < 0)
        return steps;
    device->strategy = ORDER[tuning.trial % STRATEGIES];
    return 1;
}

// How many of the timed passes were over all tiles. Ranks time the whole step.
static int stages_timed(const Device *device) {
    const Control &control = *device->host_control;
    if (plan_has_borders(device->plan) || control.outcome.passes == STAGES)
        return STAGES;
    return control.stage.index + (control.pass > 0);
}

// The stopwatch's events have been recorded. A step that was retried does not count.
void tuning_end(Device *device, int taken) {
    Tuning &tuning = device->tuning;
    tuning.steps += taken;
    if (tuning.trial < 0 || taken == 0 || device->host_control->outcome.records[0].halvings > 0)
        return;
    float milliseconds = 0;
    CUDA(device, cudaEventElapsedTime(&milliseconds, tuning.events[0], tuning.events[1]));
    const double seconds = 1e-3 * static_cast<double>(milliseconds) / stages_timed(device);
    double &least = tuning.seconds[tuning.trial % STRATEGIES];
    least = tuning.trial < STRATEGIES ? seconds : fmin(least, seconds);
    const int tried = ++tuning.trial;
    int best = 0;
    for (int n = 1; n < tried && n < STRATEGIES; n++)
        best = tuning.seconds[n] < tuning.seconds[best] ? n : best;
    device->strategy = ORDER[best];
    if (tried < STRATEGIES * TRIAL_STEPS)
        return;
    tuning.trial = -1;
    tuning.due = ROUND_GROWTH * tuning.steps;
}
