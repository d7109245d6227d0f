// The order of the kernels in a step. Alone, a device takes a whole step as one graph, and the host waits
// once. Ranks must agree on lambda and on the fallback, so under MPI the host also waits within each stage.
#include "backend/plan.h"
#include "device/device.h"
#include "team/team.h"

static void send_request(Device *device) {
    CUDA(device, cudaMemcpyAsync(&device->fields.control->request, &device->host_control->request,
                                 sizeof(StepRequest), cudaMemcpyHostToDevice, device->stream));
}

static void ask_for_counters(Device *device) {
    CUDA(device, cudaMemcpyAsync(&device->host_control->counters, &device->fields.control->counters,
                                 sizeof(Counters), cudaMemcpyDeviceToHost, device->stream));
}

static Counters &wait_for_counters(Device *device) {
    ask_for_counters(device);
    CUDA(device, cudaStreamSynchronize(device->stream));
    return device->host_control->counters;
}

static Bundle state_bundle(const Device *device) {
    return {device->fields.now, plan_planes(device->plan), GHOSTS};
}

static void open_stage(Device *device, int index, bool speeds_from_request) {
    const Phase phase("ghost cells");
    device->fields.start = device->state[0];
    device->fields.now = device->state[index];
    device->fields.next = device->state[1 + index % 2];
    if (speeds_from_request)
        send_request(device);
    launch_open_stage(device, index, speeds_from_request);
    halos_pack(device, state_bundle(device));
    launch_ghosts(device);
}

// Only the last axis reads other ranks' cells, so in 2D they travel while the x faces are found.
static void find_fluxes(Device *device) {
    const int dimensions = device->fields.layout.dimensions;
    for (int axis = 0; axis < dimensions; axis++) {
        if (axis == dimensions - 1)
            halos_exchange(device, state_bundle(device));
        const Phase phase(axis ? "y faces" : "x faces");
        if (device->plan->settings.gpu.strategy == RAP_BRANCH) {
            launch_branch(device, axis);
        } else {
            launch_flags(device, axis, true);
            launch_smooth(device, axis);
            launch_troubled(device, axis);
        }
        launch_adjust(device, axis);
    }
}

// False if the stage has failed on any rank.
static bool fall_back_together(Device *device) {
    const Bundle marks = {{{reinterpret_cast<double *>(device->fields.marks)}}, 1, 1};
    for (;;) {
        const Counters &counters = wait_for_counters(device);
        double news[2] = {counters.marked > counters.settled ? 1.0 : 0.0,
                          counters.failure || device->status != RAP_OK ? 1.0 : 0.0};
        team_max(device->plan->options.team, news, 2);
        if (news[0] == 0 || news[1] > 0)
            return news[1] == 0;
        halos_pack(device, marks);
        halos_exchange(device, marks);
        launch_fallback(device, true);
    }
}

static bool update_cells(Device *device) {
    const Phase phase("update");
    launch_update(device);
    if (plan_has_borders(device->plan))
        return fall_back_together(device);
    if (device->fields.method.fallback)
        launch_fallback(device, false);
    return true;
}

static bool run_stage(Device *device, int index, bool speeds_from_request) {
    open_stage(device, index, speeds_from_request);
    find_fluxes(device);
    const bool done = update_cells(device);
    if (done && device->fields.method.tracer) {
        const Phase phase("tracer");
        launch_tracer(device);
    }
    const Phase phase("speeds and totals");
    launch_reduce(device, index == STAGES - 1);
    launch_close_stage(device);
    return done;
}

static void enqueue_step(Device *device) {
    for (int index = 0; index < STAGES; index++)
        run_stage(device, index, index == 0);
    ask_for_counters(device);
}

// A capture that has begun is ended also after a failure, or the stream could not be used again.
static void capture_step(Device *device, cudaGraphExec_t *executable) {
    CUDA(device, cudaStreamBeginCapture(device->stream, cudaStreamCaptureModeThreadLocal));
    if (device->status != RAP_OK)
        return;
    enqueue_step(device);
    cudaGraph_t graph = nullptr;
    device_note(device, cudaStreamEndCapture(device->stream, &graph), "cudaStreamEndCapture");
    CUDA(device, cudaGraphInstantiateWithFlags(executable, graph, 0));
    if (graph)
        device_note(device, cudaGraphDestroy(graph), "cudaGraphDestroy");
}

static StepReport step_alone(Device *device) {
    cudaGraphExec_t *graph = &device->graphs[device->order];
    if (!device->plan->settings.gpu.graphs) {
        enqueue_step(device);
    } else {
        if (!*graph)
            capture_step(device, graph);
        CUDA(device, cudaGraphLaunch(*graph, device->stream));
    }
    CUDA(device, cudaStreamSynchronize(device->stream));
    return device->host_control->counters.report;
}

static StepReport step_together(Device *device) {
    for (int index = 0;; index++) {
        const bool done = run_stage(device, index, true);
        StepReport report = wait_for_counters(device).report;
        report.failed = !done;
        if (!done || index == STAGES - 1)
            return report;
        double *speed = device->host_control->request.speed;
        memcpy(speed, report.speed, sizeof report.speed);
        team_max(device->plan->options.team, speed, 2);
    }
}

void device_step(Device *device, const StepRequest *request, StepReport *report) {
    const Phase phase("step");
    device->host_control->request = *request;
    *report = plan_has_borders(device->plan) ? step_together(device) : step_alone(device);
    if (report->failed || device->status != RAP_OK)
        return;
    const Planes before = device->state[0];
    device->state[0] = device->state[1];
    device->state[1] = before;
    device->order = 1 - device->order;
}

void device_look(Device *device, const StepRequest *request) {
    device->host_control->request = *request;
    open_stage(device, 0, true);
    halos_exchange(device, state_bundle(device));
}
