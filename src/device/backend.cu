// The `cuda` back end's table of functions.
#include "backend/plan.h"
#include "device/context.h"
#include "device/device.h"
#include "team/team.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static rap_status probe(const Plan *plan, Needs *needs, rap_error *error) {
    const CallersContext context;
    int index = 0;
    rap_device description;
    cudaUUID_t uuid;
    TRY(device_choose(plan, &index, &description, &uuid, error));
    static_assert(sizeof needs->uuid == sizeof uuid.bytes, "a UUID has 16 bytes");
    memcpy(needs->uuid, uuid.bytes, sizeof needs->uuid);
    (void)snprintf(needs->device, sizeof needs->device, "%s", description.name);
    needs->lanes = WARP;
    needs->host_bytes = device_pinned_bytes(plan);
    needs->device_bytes = device_needed_bytes(plan);
    // The driver rounds allocations up, and needs room for the kernels.
    needs->device_room = 0.98 * static_cast<double>(description.free_bytes);
    needs->compiles = !device_has_machine_code(description);
    return plan->options.backend == RAP_BACKEND_AUTO && !SINGLE
               ? device_weigh(index, description, needs, error)
               : RAP_OK;
}

static rap_status create(const Plan *plan, const StartState *start, void **self, rap_error *error) {
    const CallersContext context;
    int index = 0;
    rap_device description;
    TRY(device_choose(plan, &index, &description, nullptr, error));
    auto *device = static_cast<Device *>(*self = calloc(1, sizeof(Device)));
    if (!device)
        return FAIL(error, RAP_NO_MEMORY, "there is no memory for the cuda back end");
    const Phase phase("load");
    device->plan = plan;
    device->index = index;
    device->multiprocessors = description.multiprocessors;
    device->direct_halos = team_reaches_device(plan->options.team);
    device_allocate(device, start->sides);
    device_load_kernels(device);
    for (int plane = 0; plane < MAX_PLANES && device->status == RAP_OK; plane++)
        if (start->planes[plane])
            upload_part(device, device_state(device, device->present).plane[plane], plane != PLANE_TRACER,
                        all_cells(&device->fields.layout), start->planes[plane]);
    return device_status(device, error);
}

static Device *enter(void *self) {
    auto *device = static_cast<Device *>(self);
    CUDA(device, cudaSetDevice(device->index));
    return device;
}

static rap_status advance(void *self, const StepRequest *request, StepReport *report, rap_error *error) {
    const CallersContext context;
    Device *device = enter(self);
    device_step(device, request, report);
    return device_status(device, error);
}

static void take_back(void *self) {
    const CallersContext context;
    device_take_back(enter(self));
}

static rap_status advance_many(void *self, const StepRequest *request, const Horizon *horizon,
                               StepRecord *records, int *count, rap_error *error) {
    const CallersContext context;
    Device *device = enter(self);
    device_steps(device, request, horizon, records, count);
    return device_status(device, error);
}

static rap_strategy strategy(const void *self) {
    return static_cast<const Device *>(self)->strategy;
}

static rap_status fetch(void *self, int plane, Box part, double *values, rap_error *error) {
    const Phase phase("fetch");
    const CallersContext context;
    Device *device = enter(self);
    download_part(device, device_state(device, device->present).plane[plane], plane != PLANE_TRACER, part,
                  values);
    return device_status(device, error);
}

static rap_status flag(void *self, const StepRequest *request, uint8_t *faces, rap_error *error) {
    const Phase phase("fetch");
    const CallersContext context;
    Device *device = enter(self);
    const Layout &layout = device->fields.layout;
    auto *cells = reinterpret_cast<uint8_t *>(device_state(device, 2).plane[0]); // free between steps
    device_look(device, request);
    launch_cell_flags(device, cells);
    download_rows(device, faces, cells, one_row(static_cast<size_t>(box_count(all_cells(&layout)))));
    return device_status(device, error);
}

static rap_status load_samples(void *self, const BoundaryCells sides[SIDES], int first_slot, int count,
                               rap_error *error) {
    const Phase phase("load");
    const CallersContext context;
    Device *device = enter(self);
    for (int side = 0; side < SIDES; side++)
        if (sides[side].varying > 0)
            device_load_samples(device, side, sides[side], first_slot, count);
    return device_status(device, error);
}

static void destroy(void *self) {
    const CallersContext context;
    device_free(enter(self));
    free(self);
}

const Backend VARIANT(cuda_backend) = {"cuda",   probe, create, advance,      take_back, advance_many,
                                       strategy, fetch, flag,   load_samples, destroy,   device_time_kernels,
                                       nullptr};
