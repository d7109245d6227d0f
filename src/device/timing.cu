// Times the flux kernels of both strategies with CUDA events.
#include "device/device.h"

#include <stdlib.h>

struct Stopwatch {
    Device *device;
    cudaEvent_t events[2];
};

template <class Launch> static double seconds_of(const Stopwatch &watch, Launch launch_kernel) {
    Device *device = watch.device;
    float milliseconds = 0;
    CUDA(device, cudaEventRecord(watch.events[0], device->stream));
    launch_kernel();
    CUDA(device, cudaEventRecord(watch.events[1], device->stream));
    CUDA(device, cudaEventSynchronize(watch.events[1]));
    CUDA(device, cudaEventElapsedTime(&milliseconds, watch.events[0], watch.events[1]));
    return 1e-3 * milliseconds;
}

static rap_kernel_times time_once(const Stopwatch &watch, int axis, ForcedFlags forced,
                                  double *const branch_out[]) {
    Device *device = watch.device;
    rap_kernel_times times = {};
    launch_open_stage(device, 0, true);
    times.flags_unlisted = seconds_of(watch, [&] { launch_flags(device, axis, false, forced); });
    times.flags = seconds_of(watch, [&] { launch_flags(device, axis, true, forced); });
    times.smooth = seconds_of(watch, [&] { launch_smooth(device, axis); });
    times.troubled = seconds_of(watch, [&] { launch_troubled(device, axis); });
    const Fields usual = device->fields;
    memcpy(device->fields.flux[axis], branch_out, sizeof usual.flux[axis]);
    times.branch = seconds_of(watch, [&] { launch_branch(device, axis, forced); });
    device->fields = usual;
    return times;
}

static rap_status compare_fluxes(Device *device, int axis, double *const branch_out[], bool *same,
                                 rap_error *error) {
    const Extent faces = all_faces(device->fields.layout.nx, device->fields.layout.ny, axis);
    const rap_block part = {0, 0, faces.columns, faces.rows};
    const auto count = static_cast<size_t>(part.nx * part.ny);
    auto *values = static_cast<double *>(calloc(2 * count, sizeof(double)));
    if (!values)
        return FAIL(error, RAP_NO_MEMORY, "there is no memory to compare the two strategies' fluxes");
    *same = true;
    for (int c = 0; c < COMPONENTS; c++) {
        download_part(device, device->fields.flux[axis][c], part, values);
        download_part(device, branch_out[c], part, values + count);
        for (size_t n = 0; n < count; n++)
            *same =
                *same && values[n] == values[count + n] && signbit(values[n]) == signbit(values[count + n]);
    }
    free(values);
    return device_status(device, error);
}

rap_status device_time_kernels(void *self, const StepRequest *request, const uint8_t *faces, int axis,
                               int repeats, rap_kernel_times *times, rap_error *error) {
    auto *device = static_cast<Device *>(self);
    const Plan &plan = *device->plan;
    CUDA(device, cudaSetDevice(device->index));
    ForcedFlags forced = {};
    if (faces) {
        forced.cells = reinterpret_cast<uint8_t *>(device->fields.marked);
        upload_rows(device, device->fields.marked, faces,
                    one_row(static_cast<size_t>(plan.block.nx * plan.block.ny)));
    }
    device_look(device, request);
    Stopwatch watch = {device, {}};
    for (cudaEvent_t &event : watch.events)
        CUDA(device, cudaEventCreateWithFlags(&event, cudaEventDefault));
    double *const *branch_out = device->state[2].plane; // free between steps
    for (int n = -1; n < repeats; n++)
        times[n < 0 ? 0 : n] = time_once(watch, axis, forced, branch_out);
    for (cudaEvent_t event : watch.events)
        if (event)
            device_note(device, cudaEventDestroy(event), "cudaEventDestroy");
    bool same = false;
    TRY(compare_fluxes(device, axis, branch_out, &same, error));
    for (int n = 0; n < repeats; n++)
        times[n].same = same;
    return RAP_OK;
}
