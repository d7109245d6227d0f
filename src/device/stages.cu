// The scalars at the two ends of a stage: its lambdas and weights, its counts, and the next step's size.
#include "device/device.h"

static __global__ void open_stage(Fields fields, int index, bool speeds_from_request) {
    Control &control = *fields.control;
    if (index == 0)
        control.tally = Tally{};
    const double *speed = speeds_from_request ? control.request.speed : control.tally.report.speed;
    control.stage = stage_make(&fields.method, index, control.request.dt, speed[0], speed[1]);
}

void launch_open_stage(Device *device, int index, bool speeds_from_request) {
    launch(device, open_stage, {1, dim3(1)}, index, speeds_from_request);
}

static __device__ __forceinline__ double from_bits(Word bits) {
    return __longlong_as_double(static_cast<long long>(bits));
}

static __global__ void close_stage(Fields fields) {
    Tally &tally = fields.control->tally;
    for (Word n = threadIdx.x; n < tally.marked; n += BLOCK)
        fields.marks[fields.marked[n]] = 0;
    __syncthreads();
    if (threadIdx.x > 0)
        return;
    StepReport &report = tally.report;
    report.failed = tally.failure != 0;
    tally.halted = report.failed;
    report.failed_cell = report.failed ? static_cast<int64_t>(~tally.failure) : INT64_MAX;
    report.troubled_faces += static_cast<int64_t>(tally.listed[0] + tally.listed[1] - tally.uncounted);
    report.fallback_cells += static_cast<int64_t>(tally.marked);
    report.lorentz_squared = from_bits(tally.lorentz_squared);
    UNROLLED for (int axis = 0; axis < 2; axis++) {
        report.speed[axis] = larger(from_bits(tally.speed[axis]), fields.fixed_speed[axis]);
        tally.speed[axis] = tally.listed[axis] = 0;
    }
    report.stable_dt = stable_step(&fields.method, report.speed[0], report.speed[1]);
    tally.uncounted = tally.marked = tally.settled = 0;
}

void launch_close_stage(Device *device) {
    launch(device, close_stage, threads_for(BLOCK));
}

static __global__ void clear_marks(Fields fields) {
    if (thread_number() < fields.layout.size)
        fields.marks[thread_number()] = 0;
}

void launch_clear_marks(Device *device) {
    launch(device, clear_marks, threads_for(device->fields.layout.size));
}
