// Times the kernels of all strategies with CUDA events.
#include "device/context.h"
#include "device/device.h"

#include <stdlib.h>

namespace {
struct Stopwatch {
    Device *device;
    const cudaEvent_t *events;
};

template <class Launch> double seconds_of(const Stopwatch &watch, Launch launch_kernel) {
    Device *device = watch.device;
    float milliseconds = 0;
    CUDA(device, cudaEventRecord(watch.events[0], device->stream));
    launch_kernel();
    CUDA(device, cudaEventRecord(watch.events[1], device->stream));
    CUDA(device, cudaEventSynchronize(watch.events[1]));
    CUDA(device, cudaEventElapsedTime(&milliseconds, watch.events[0], watch.events[1]));
    return 1e-3 * static_cast<double>(milliseconds);
}

// Keeps a box of some planes on the host, or compares them with what it has kept.
struct Witness {
    Device *device;
    double *values; // room for twice the flow's planes of faces
    bool same;

    void see(scalar *const planes[], int count, Box box, bool compare) {
        const auto size = static_cast<size_t>(box_count(box)), all = size * static_cast<size_t>(count);
        double *seen = values + (compare ? all : 0);
        for (int plane = 0; plane < count; plane++)
            download_part(device, planes[plane], false, box, seen + static_cast<size_t>(plane) * size);
        for (size_t n = 0; compare && n < all; n++)
            same = same && values[n] == seen[n] && signbit(values[n]) == signbit(seen[n]);
    }
};
} // namespace

// With a `witness`, results are compared between the kernels.
static rap_kernel_times time_once(const Stopwatch &watch, int axis, ForcedFlags forced, Witness *witness) {
    Device *device = watch.device;
    const Layout &layout = device->fields.layout;
    const Box faces = all_faces(&layout, axis), cells = all_cells(&layout);
    const Planes next = device_state(device, 1 - device->present);
    const auto see = [&](scalar *const planes[], int count, Box box, bool compare) {
        if (witness)
            witness->see(planes, count, box, compare);
    };
    rap_kernel_times times = {};
    launch_take_orders(device);
    for (int n = 0; n < layout.dimensions - 1; n++)
        launch_branch(device, other_axis(axis, n), forced);
    times.flags_unlisted = seconds_of(watch, [&] { launch_flags(device, axis, false, forced); });
    times.flags = seconds_of(watch, [&] { launch_flags(device, axis, true, forced); });
    times.smooth = seconds_of(watch, [&] { launch_smooth(device, axis); });
    times.troubled = seconds_of(watch, [&] { launch_troubled(device, axis); });
    see(device->fields.flux[axis], COMPONENTS, faces, false);
    times.branch = seconds_of(watch, [&] { launch_branch(device, axis, forced); });
    see(device->fields.flux[axis], COMPONENTS, faces, true);
    times.update = seconds_of(watch, [&] { launch_update(device, forced); });
    see(next.plane, FLOW_PLANES, cells, false);
    times.fused = seconds_of(watch, [&] { launch_fused(device, forced); });
    see(next.plane, FLOW_PLANES, cells, true);
    return times;
}

rap_status device_time_kernels(void *self, const StepRequest *request, const uint8_t *faces, int axis,
                               int repeats, rap_kernel_times *times, rap_error *error) {
    const CallersContext context;
    auto *device = static_cast<Device *>(self);
    const Layout &layout = device->fields.layout;
    CUDA(device, cudaSetDevice(device->index));
    if (!device_allocate_fluxes(device, true))
        return device_status(device, error);
    Witness witness = {
        device,
        static_cast<double *>(calloc(static_cast<size_t>(layout.size), sizeof(double) * 2 * FLOW_PLANES)),
        true};
    if (!witness.values)
        return FAIL(error, RAP_NO_MEMORY, "there is no memory to compare the strategies' results");
    ForcedFlags forced = {};
    if (faces) {
        scalar *spare = device_state(device, 2).plane[0]; // free between steps
        forced.cells = reinterpret_cast<uint8_t *>(spare);
        upload_rows(device, spare, faces, one_row(static_cast<size_t>(box_count(all_cells(&layout)))));
    }
    device_look(device, request);
    device->fields.method.fallback = false; // no share may stay raised
    const Stopwatch watch = {device, device->tuning.events};
    time_once(watch, axis, forced, &witness);
    for (int n = 0; n < repeats; n++) {
        times[n] = time_once(watch, axis, forced, nullptr);
        times[n].same = witness.same;
    }
    device->fields.method.fallback = device->plan->method.fallback;
    free(witness.values);
    return device_status(device, error);
}
