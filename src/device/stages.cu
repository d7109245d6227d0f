// The scalars at the two ends of a stage: its lambdas and weights, and its counts.
#include "device/device.h"

static __global__ void open_stage(Fields fields, int index, bool speeds_from_request) {
    Control &control = *fields.control;
    if (index == 0)
        control.counters = Counters{};
    const double *speed = speeds_from_request ? control.request.speed : control.counters.report.speed;
    control.stage = stage_make(&fields.method, &control.request.step, index, speed);
}

void launch_open_stage(Device *device, int index, bool speeds_from_request) {
    launch(device, open_stage, {1, dim3(1)}, index, speeds_from_request);
}

static __device__ __forceinline__ double from_bits(Word bits) {
    return __longlong_as_double(static_cast<long long>(bits));
}

static __global__ void close_stage(Fields fields) {
    Counters &counters = fields.control->counters;
    for (Word n = threadIdx.x; n < counters.marked; n += BLOCK)
        fields.marks[fields.marked[n]] = 0;
    __syncthreads();
    if (threadIdx.x > 0)
        return;
    StepReport &report = counters.report;
    report.failed = counters.failure != 0;
    counters.halted = report.failed;
    report.failed_cell = report.failed ? static_cast<int64_t>(~counters.failure) : INT64_MAX;
    report.troubled_faces +=
        static_cast<int64_t>(counters.listed[0] + counters.listed[1] - counters.uncounted);
    report.fallback_cells += static_cast<int64_t>(counters.marked);
    UNROLLED for (int k = 0; k < PEAKS; k++) {
        report.peaks[k] = from_bits(counters.peaks[k]);
    }
    UNROLLED for (int axis = 0; axis < 2; axis++) {
        report.speed[axis] = larger(from_bits(counters.speed[axis]), fields.fixed_speed[axis]);
        counters.speed[axis] = counters.listed[axis] = 0;
    }
    counters.uncounted = counters.marked = counters.settled = 0;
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
