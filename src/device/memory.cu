// What the back end allocates.
#include "backend/plan.h"
#include "device/device.h"

enum { ALIGNMENT = 16 }; // doubles in a cache line: each row starts one

static Layout plan_layout(const Plan *plan) {
    return layout_make(plan->block.nx, plan->block.ny, plan->method.dimensions, ALIGNMENT);
}

// The states, the scratch planes, the fluxes, the marks and the two lists.
static int count_planes(const Plan *plan) {
    return 3 * plan_planes(plan) + SCRATCH_PLANES + plan->method.dimensions * COMPONENTS + 3;
}

static int64_t count_ballots(const Layout &layout) {
    return groups_of(layout.nx + 1, WARP) * (layout.ny + 1);
}

static int64_t fixed_ghosts(const Plan *plan, const Layout &layout, int side) {
    return plan->boundary[side] == BOUNDARY_GIVEN ? GHOSTS * layout_side_length(&layout, side) : 0;
}

static size_t staging_bytes(const Layout &layout) {
    const int64_t most = 1 << 20;
    return static_cast<size_t>(layout.size < most ? layout.size : most) * sizeof(double);
}

double device_bytes(const Plan *plan) {
    const Layout layout = plan_layout(plan);
    double bytes = 8.0 * static_cast<double>(layout.size) * count_planes(plan) +
                   8.0 * static_cast<double>(count_ballots(layout)) +
                   static_cast<double>(4 * halo_values(plan) * sizeof(double) + sizeof(Control));
    for (int side = 0; side < 4; side++)
        bytes += static_cast<double>(fixed_ghosts(plan, layout, side)) * (1 + 8.0 * plan_planes(plan));
    return bytes;
}

double device_pinned_bytes(const Plan *plan) {
    return static_cast<double>(staging_bytes(plan_layout(plan)) + 4 * halo_values(plan) * sizeof(double) +
                               sizeof(Control));
}

template <class Element> static Element *allocate(Device *device, int64_t count, bool pinned = false) {
    const size_t bytes = static_cast<size_t>(count) * sizeof(Element);
    void *pointer = nullptr;
    if (pinned)
        CUDA(device, cudaMallocHost(&pointer, bytes));
    else
        CUDA(device, cudaMalloc(&pointer, bytes));
    if (device->status != RAP_OK)
        return nullptr;
    device->allocations[device->allocation_count++] = {pointer, pinned};
    return static_cast<Element *>(pointer);
}

// Each plane has its own allocation, so that a tool can see a kernel stray from it.
static void allocate_planes(Device *device) {
    Fields &fields = device->fields;
    const int64_t size = fields.layout.size;
    for (Planes &state : device->state)
        for (int plane = 0; plane < plan_planes(device->plan); plane++)
            state.plane[plane] = allocate<double>(device, size);
    for (double *&plane : fields.scratch)
        plane = allocate<double>(device, size);
    for (int axis = 0; axis < fields.layout.dimensions; axis++)
        for (double *&plane : fields.flux[axis])
            plane = allocate<double>(device, size);
    fields.marks = allocate<Word>(device, size);
    fields.list = allocate<int64_t>(device, size);
    fields.marked = allocate<int64_t>(device, size);
    for (unsigned *&ballots : fields.ballots)
        ballots = allocate<unsigned>(device, count_ballots(fields.layout));
}

static void allocate_side(Device *device, int side, const BoundaryCells &cells) {
    const int64_t count = fixed_ghosts(device->plan, device->fields.layout, side);
    if (count == 0)
        return;
    auto *kind = allocate<uint8_t>(device, count);
    auto *planes = allocate<double>(device, count * plan_planes(device->plan));
    upload_rows(device, kind, cells.kind, one_row(static_cast<size_t>(count)));
    for (int plane = 0; plane < plan_planes(device->plan) && planes; plane++)
        upload_rows(device, planes + plane * count, cells.planes[plane],
                    one_row(static_cast<size_t>(count) * sizeof(double)));
    device->sides.kind[side] = kind;
    device->sides.planes[side] = planes;
}

void device_allocate(Device *device, const BoundaryCells sides[4]) {
    const Plan *plan = device->plan;
    Fields &fields = device->fields;
    fields.method = plan->method;
    fields.layout = plan_layout(plan);
    memcpy(fields.boundary, plan->boundary, sizeof fields.boundary);
    memcpy(fields.counts_high, plan->counts_high, sizeof fields.counts_high);
    memcpy(fields.fixed_speed, plan->fixed_speed, sizeof fields.fixed_speed);

    CUDA(device, cudaStreamCreateWithFlags(&device->stream, cudaStreamNonBlocking));
    CUDA(device, cudaEventCreateWithFlags(&device->packed, cudaEventDisableTiming));
    const auto halos = static_cast<int64_t>(4 * halo_values(plan));
    device->staging_bytes = staging_bytes(fields.layout);
    device->staging = allocate<char>(device, static_cast<int64_t>(device->staging_bytes), true);
    device->host_control = allocate<Control>(device, 1, true);
    if (device->host_control)
        *device->host_control = {};
    device->host_halo = allocate<double>(device, halos, true);
    device->halo = allocate<double>(device, halos);
    fields.control = allocate<Control>(device, 1);
    allocate_planes(device);
    for (int side = 0; side < 4; side++)
        allocate_side(device, side, sides[side]);
    launch_clear_marks(device);
}

// Also after a failure.
void device_free(Device *device) {
    for (cudaGraphExec_t graph : device->graphs)
        if (graph)
            device_note(device, cudaGraphExecDestroy(graph), "cudaGraphExecDestroy");
    for (int n = 0; n < device->allocation_count; n++) {
        void *pointer = device->allocations[n].pointer;
        device_note(device, device->allocations[n].pinned ? cudaFreeHost(pointer) : cudaFree(pointer),
                    "cudaFree");
    }
    if (device->packed)
        device_note(device, cudaEventDestroy(device->packed), "cudaEventDestroy");
    if (device->stream)
        device_note(device, cudaStreamDestroy(device->stream), "cudaStreamDestroy");
}
