// The order of the kernels in a pass, and how the host feeds passes to the device. Alone, it enqueues as many
// as the steps are likely to need, and waits once. Ranks must agree on lambda and on the fallback, so under
// MPI the host waits within each pass.
#include "backend/plan.h"
#include "device/device.h"
#include "team/team.h"

#include <stddef.h>

// Copies `bytes` from this member on, between the host's Control and the device's.
static void move_control(Device *device, size_t offset, size_t bytes, cudaMemcpyKind kind) {
    char *host = reinterpret_cast<char *>(device->host_control) + offset,
         *own = reinterpret_cast<char *>(device->fields.control) + offset;
    const bool up = kind == cudaMemcpyHostToDevice;
    CUDA(device, cudaMemcpyAsync(up ? own : host, up ? host : own, bytes, kind, device->stream));
}

static void wait_for(Device *device, size_t offset, size_t bytes) {
    move_control(device, offset, bytes, cudaMemcpyDeviceToHost);
    CUDA(device, cudaStreamSynchronize(device->stream));
}

// For tuning.cu, with how far the step has come.
static void stop_stopwatch(Device *device) {
    CUDA(device, cudaEventRecord(device->tuning.events[1], device->stream));
    move_control(device, offsetof(Control, stage.index), sizeof(Stage::index), cudaMemcpyDeviceToHost);
    move_control(device, offsetof(Control, pass), sizeof(Control::pass), cudaMemcpyDeviceToHost);
}

static void wait_for_outcome(Device *device, int steps) {
    wait_for(device, offsetof(Control, outcome),
             offsetof(Outcome, records) + static_cast<size_t>(steps) * sizeof(StepRecord));
}

// The samples' peaks are sent only if they are read.
static void give_orders(Device *device, const StepRequest *request, const Horizon &horizon, bool batch) {
    device->host_control->orders = {*request, batch, horizon};
    const bool sampled = request->step.sample_interval > 0 && horizon.steps > 1;
    move_control(device, offsetof(Control, orders),
                 sampled ? sizeof(Orders) : offsetof(Orders, horizon.peaks), cudaMemcpyHostToDevice);
    launch_take_orders(device);
}

static Horizon one_step() {
    Horizon horizon = {};
    horizon.steps = 1;
    return horizon;
}

static Bundle input_bundle(const Device *device, int stage) {
    return {device_state(device, state_before_stage(device->present, stage)), GHOSTS, 1};
}

// The last axis's halos can travel while the other axes' faces are found.
static void find_fluxes(Device *device, const Bundle &input) {
    const Method &method = device->fields.method;
    const bool hybrid = method.scheme != SCHEME_CHAR && method.scheme != SCHEME_COMP;
    for (int axis = 0; axis < method.dimensions; axis++) {
        if (axis == method.dimensions - 1)
            halos_exchange(device, input);
        const Phase phase(axis == 2 ? "z faces" : axis ? "y faces" : "x faces");
        launch_speeds(device, axis);
        if (device->strategy == RAP_COMPACT && hybrid) {
            launch_flags(device, axis, true);
            launch_smooth(device, axis);
            launch_troubled(device, axis);
        } else if (device->strategy != RAP_FUSED || axis == 2) {
            launch_branch(device, axis);
        }
    }
}

static void update_cells(Device *device) {
    const Phase phase("update");
    if (device->strategy == RAP_FUSED)
        launch_fused(device);
    else
        launch_update(device);
}

static void close_pass(Device *device, bool tracer) {
    const Phase phase("tracer, speeds and totals");
    if (tracer)
        launch_tracer(device);
    launch_budget(device);
    launch_review_pass(device);
    launch_close_pass(device);
}

static void enqueue_pass(Device *device) {
    launch_open_pass(device);
    find_fluxes(device, {});
    update_cells(device);
    close_pass(device, device->fields.method.tracer);
}

// As many as a step takes without the fallback.
static void enqueue_passes(Device *device) {
    for (int pass = 0; pass < STAGES; pass++)
        enqueue_pass(device);
}

void device_load_kernels(Device *device) {
    const rap_strategy first = device->strategy;
    device->loading = true;
    launch_take_orders(device);
    for (int strategy = 0; strategy < STRATEGIES; strategy++) {
        device->strategy = static_cast<rap_strategy>(strategy);
        if (device->tuning.active || device->strategy == first)
            enqueue_pass(device);
    }
    device->strategy = first;
    device->loading = false;
}

// A capture that has begun is ended also after a failure, or the stream could not be used again.
static void capture_passes(Device *device, cudaGraphExec_t *executable) {
    CUDA(device, cudaStreamBeginCapture(device->stream, cudaStreamCaptureModeThreadLocal));
    if (device->status != RAP_OK)
        return;
    enqueue_passes(device);
    cudaGraph_t graph = nullptr;
    device_note(device, cudaStreamEndCapture(device->stream, &graph), "cudaStreamEndCapture");
    CUDA(device, cudaGraphInstantiateWithFlags(executable, graph, 0));
    if (graph)
        device_note(device, cudaGraphDestroy(graph), "cudaGraphDestroy");
}

// Passes beyond the last step return at once, but are not free: so none are added to steps that have needed
// no fallback, or would pass the horizon.
static void run_alone(Device *device, const Horizon &horizon, double dt) {
    const Outcome &outcome = device->host_control->outcome;
    const double steps =
        horizon.steps == 1 ? 1 : fmin(horizon.steps, ceil(1.05 * (horizon.until - horizon.time) / dt));
    constexpr double stages = STAGES;
    const double spare = device->passes_a_step > stages ? 1.25 : 1;
    auto rounds = static_cast<int>(ceil(spare * steps * device->passes_a_step / stages));
    bool timed = device->tuning.trial >= 0;
    do {
        for (int round = 0; round < rounds; round++) {
            if (device->plan->settings.gpu.graphs)
                CUDA(device, cudaGraphLaunch(device->graphs[device->strategy], device->stream));
            else
                enqueue_passes(device);
            if (timed)
                stop_stopwatch(device);
            timed = false;
        }
        wait_for_outcome(device, horizon.steps);
        rounds = static_cast<int>(
            ceil(fmax(steps - outcome.taken, 1) * outcome.passes / (stages * fmax(outcome.taken, 1))));
    } while (device->status == RAP_OK && !outcome.halted);
    device->passes_a_step =
        outcome.taken ? static_cast<double>(outcome.passes) / outcome.taken : device->passes_a_step;
}

// A rank whose GPU has failed fails the step for all.
static Verdict agree_on_verdict(Device *device) {
    const size_t offset = offsetof(Control, counters.verdict);
    Verdict &verdict = device->host_control->counters.verdict;
    wait_for(device, offset, sizeof verdict);
    double news[2] = {verdict.raised ? 1.0 : 0.0, verdict.failed || device->status != RAP_OK ? 1.0 : 0.0};
    team_max(device->plan->options.team, news, 2);
    verdict = {static_cast<Word>(news[0]), static_cast<Word>(news[1])};
    move_control(device, offset, sizeof verdict, cudaMemcpyHostToDevice);
    return verdict;
}

static void agree_on_speeds(Device *device) {
    const size_t offset = offsetof(Control, stage.speed);
    auto &own = device->host_control->stage.speed;
    wait_for(device, offset, sizeof own);
    double speed[AXES] = {widened(own[0]), widened(own[1]), widened(own[2])};
    team_max(device->plan->options.team, speed, AXES);
    for (int axis = 0; axis < AXES; axis++)
        own[axis] = SCALAR(speed[axis]);
    move_control(device, offset, sizeof own, cudaMemcpyHostToDevice);
}

// The local splitting's speeds would have to be split too, and in 1D there is little to hide.
static void take_inner_tiles(Device *device) {
    const Method &method = device->fields.method;
    if (device->strategy != RAP_FUSED || method.local || method.dimensions == 1 ||
        !plan_is_cut(device->plan, method.dimensions - 1))
        return;
    device->fields.part = Part::inner;
    if (method.dimensions == 3)
        launch_branch(device, 2);
    update_cells(device);
    device->fields.part = Part::outer;
}

// False if the stage has failed on any rank.
static bool run_stage_together(Device *device, int index) {
    const Bundle input = input_bundle(device, index), shares = {{{device->fields.wanted}}, 1, 0};
    launch_open_pass(device);
    halos_pack(device, input);
    take_inner_tiles(device);
    find_fluxes(device, input);
    for (;;) {
        update_cells(device);
        device->fields.part = Part::whole;
        const Verdict verdict = agree_on_verdict(device);
        close_pass(device, device->fields.method.tracer && !verdict.raised && !verdict.failed);
        if (verdict.failed || !verdict.raised)
            return !verdict.failed;
        halos_pack(device, shares);
        halos_exchange(device, shares);
        launch_open_pass(device);
    }
}

static void run_together(Device *device) {
    for (int index = 0; run_stage_together(device, index) && index < STAGES - 1; index++)
        if (!device->fields.method.local)
            agree_on_speeds(device);
    if (device->tuning.trial >= 0)
        stop_stopwatch(device);
    wait_for_outcome(device, 1);
}

static const Outcome &run(Device *device, const StepRequest *request, Horizon horizon, bool batch) {
    const Phase phase("steps");
    const bool alone = !plan_has_borders(device->plan);
    horizon.steps = tuning_begin(device, horizon.steps);
    if (alone && device->plan->settings.gpu.graphs && !device->graphs[device->strategy])
        capture_passes(device, &device->graphs[device->strategy]);
    give_orders(device, request, horizon, batch);
    if (device->tuning.trial >= 0)
        CUDA(device, cudaEventRecord(device->tuning.events[0], device->stream));
    if (alone)
        run_alone(device, horizon, request->step.dt);
    else
        run_together(device);
    Outcome &outcome = device->host_control->outcome;
    if (device->status == RAP_OK)
        device->present = outcome.present;
    else
        outcome.taken = 0;
    tuning_end(device, outcome.taken);
    return outcome;
}

void device_step(Device *device, const StepRequest *request, StepReport *report) {
    const Outcome &outcome = run(device, request, one_step(), false);
    *report = outcome.taken ? outcome.records[0].report : StepReport{};
    report->failed = !outcome.taken;
    report->failed_cell = outcome.taken ? INT64_MAX : outcome.failed_cell;
}

void device_take_back(Device *device) {
    device->host_control->outcome.present = device->present = 1 - device->present;
    move_control(device, offsetof(Control, outcome.present), sizeof device->present, cudaMemcpyHostToDevice);
}

void device_steps(Device *device, const StepRequest *request, const Horizon *horizon, StepRecord *records,
                  int *count) {
    const Outcome &outcome = run(device, request, *horizon, true);
    *count = outcome.taken;
    memcpy(records, outcome.records, static_cast<size_t>(outcome.taken) * sizeof *records);
}

void device_look(Device *device, const StepRequest *request) {
    const Bundle input = input_bundle(device, 0);
    give_orders(device, request, one_step(), false);
    launch_open_pass(device);
    halos_pack(device, input);
    halos_exchange(device, input);
    for (int axis = 0; axis < device->fields.layout.dimensions; axis++)
        launch_speeds(device, axis);
}
