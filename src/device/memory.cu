// What the back end allocates.
#include "backend/metric.h"
#include "backend/plan.h"
#include "device/device.h"

enum { ALIGNMENT = 128 / sizeof(scalar) }; // a cache line: each row starts one
constexpr double SCALAR_BYTES = sizeof(scalar);

static Layout plan_layout(const Plan *plan) {
    return layout_make(plan->block.nx, plan->block.ny, plan->method.dimensions, ALIGNMENT);
}

static int64_t count_ballots(const Layout &layout) {
    return groups_of(layout.nx + 1, WARP) * (layout.ny + 1);
}

// The states, the fallback's shares and tiles, the local speeds, and what the tracer's kernels hand on.
static double common_bytes(const Plan *plan, const Layout &layout) {
    const int planes = 3 * plan_planes(plan) + 2 + (plan->method.tracer ? 2 + 2 * layout.dimensions : 0) +
                       (plan->method.local ? layout.dimensions : 0);
    return SCALAR_BYTES * static_cast<double>(layout.size) * planes +
           16.0 * static_cast<double>(over_cells(layout).blocks);
}

// The faces' and the cells' fluxes, the list and the ballots.
static double flux_bytes(const Layout &layout) {
    return static_cast<double>(layout.size) *
               (SCALAR_BYTES * (layout.dimensions + 1) * double{COMPONENTS} + 8) +
           8.0 * static_cast<double>(count_ballots(layout));
}

static bool stores_fluxes(const Plan *plan) {
    return plan->settings.gpu.strategy == RAP_COMPACT || plan->settings.gpu.strategy == RAP_BRANCH;
}

static int64_t fixed_ghosts(const Plan *plan, const Layout &layout, int side) {
    const int64_t slots = plan->settings.boundary[side] == RAP_DRIVEN ? SAMPLE_SLOTS : 1;
    return plan->boundary[side] == BOUNDARY_GIVEN ? slots * GHOSTS * layout_side_length(&layout, side) : 0;
}

// A ghost cell has its planes and its kind.
static int64_t ghost_bytes(const Plan *plan, const Layout &layout, int side) {
    return fixed_ghosts(plan, layout, side) * (8 * plan_planes(plan) + 1);
}

static int64_t host_sample_bytes(const Plan *plan, const Layout &layout, int side) {
    return plan->settings.boundary[side] == RAP_DRIVEN ? ghost_bytes(plan, layout, side) : 0;
}

static int64_t boundary_face_values(const Plan *plan, const Layout &layout, int side) {
    return boundary_is_open(&layout, plan->boundary, side) ? FACE_ROWS * layout_side_length(&layout, side)
                                                           : 0;
}

static int64_t metric_values(const Plan *plan, int axis) {
    return plan->method.uniform ? 0 : METRIC_ROWS * metric_stride(axis ? plan->block.ny : plan->block.nx);
}

static size_t staging_bytes(const Layout &layout) {
    const int64_t most = 1 << 20;
    return static_cast<size_t>(layout.size < most ? layout.size : most) * sizeof(scalar);
}

double device_needed_bytes(const Plan *plan) {
    const Layout layout = plan_layout(plan);
    double bytes = common_bytes(plan, layout) + (stores_fluxes(plan) ? flux_bytes(layout) : 0) +
                   static_cast<double>(4 * halo_values(plan) * sizeof(scalar) + sizeof(Control));
    for (int side = 0; side < 4; side++)
        bytes += static_cast<double>(ghost_bytes(plan, layout, side)) +
                 SCALAR_BYTES * static_cast<double>(boundary_face_values(plan, layout, side));
    return bytes + SCALAR_BYTES * static_cast<double>(metric_values(plan, 0) + metric_values(plan, 1));
}

double device_pinned_bytes(const Plan *plan) {
    const Layout layout = plan_layout(plan);
    double bytes =
        static_cast<double>(staging_bytes(layout) + 4 * halo_values(plan) * sizeof(scalar) + sizeof(Control));
    for (int side = 0; side < 4; side++)
        bytes += static_cast<double>(host_sample_bytes(plan, layout, side));
    return bytes;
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

template <class Element> static Element *allocate_zeroed(Device *device, int64_t count) {
    auto *values = allocate<Element>(device, count);
    CUDA(device, cudaMemsetAsync(values, 0, static_cast<size_t>(count) * sizeof(Element), device->stream));
    return values;
}

// Each plane has its own allocation, so that a tool can see a kernel stray from it.
static void allocate_planes(Device *device) {
    Fields &fields = device->fields;
    const int64_t size = fields.layout.size;
    for (int plane = 0; plane < plan_planes(device->plan); plane++)
        fields.states.plane[plane] = allocate<scalar>(device, 3 * size);
    fields.share = allocate_zeroed<scalar>(device, size);
    fields.wanted = allocate_zeroed<scalar>(device, size);
    fields.tile_epochs = allocate_zeroed<Word>(device, fields.tiles);
    for (unsigned *&list : fields.tile_lists)
        list = allocate<unsigned>(device, fields.tiles);
    for (int axis = 0; fields.method.local && axis < fields.layout.dimensions; axis++)
        fields.speeds[axis] = allocate<scalar>(device, size);
    if (!fields.method.tracer)
        return;
    fields.tracer.base = allocate<scalar>(device, size);
    fields.tracer.room = allocate<scalar>(device, size);
    for (int axis = 0; axis < fields.layout.dimensions; axis++) {
        fields.tracer.mass[axis] = allocate<scalar>(device, size);
        fields.tracer.face_tracer[axis] = allocate<scalar>(device, size);
    }
}

static void release_from(Device *device, int first) {
    while (device->allocation_count > first) {
        const auto &allocation = device->allocations[--device->allocation_count];
        device_note(device,
                    allocation.pinned ? cudaFreeHost(allocation.pointer) : cudaFree(allocation.pointer),
                    "cudaFree");
    }
}

// Where they can be done without, they leave half of the free memory to others.
bool device_allocate_fluxes(Device *device, bool required) {
    Fields &fields = device->fields;
    if (fields.face_list || device->status != RAP_OK)
        return fields.face_list;
    size_t free_bytes = 0, total_bytes = 0;
    if (!required) {
        CUDA(device, cudaMemGetInfo(&free_bytes, &total_bytes));
        if (2 * flux_bytes(fields.layout) > static_cast<double>(free_bytes))
            return false;
    }
    const int before = device->allocation_count;
    const int64_t size = fields.layout.size;
    for (int axis = 0; axis < fields.layout.dimensions; axis++)
        for (scalar *&plane : fields.flux[axis])
            plane = allocate<scalar>(device, size);
    for (scalar *&plane : fields.stored)
        plane = allocate<scalar>(device, size);
    for (unsigned *&ballots : fields.ballots)
        ballots = allocate<unsigned>(device, count_ballots(fields.layout));
    fields.face_list = allocate<int64_t>(device, size);
    if (!required && device->status == RAP_NO_MEMORY) {
        device->status = RAP_OK;
        release_from(device, before);
    }
    return fields.face_list;
}

// Entries of one array of a ring, through their own place in its pinned copy. If the host writes there again
// before the device has read them, it also sends them again.
template <class Element>
static void send_entries(Device *device, Element *to, char *pinned, const Element *from, int64_t first,
                         size_t entries) {
    pinned += static_cast<size_t>(first) * sizeof(Element);
    memcpy(pinned, from + first, entries * sizeof(Element));
    CUDA(device, cudaMemcpyAsync(to + first, pinned, entries * sizeof(Element), cudaMemcpyHostToDevice,
                                 device->stream));
}

void device_load_samples(Device *device, int side, const BoundaryCells &cells, int first_slot, int count) {
    const BoundaryCells &own = device->sides.of[side];
    while (count > 0 && device->status == RAP_OK) {
        const int slots = count < cells.slots - first_slot ? count : cells.slots - first_slot;
        const int64_t first = cells.length * GHOSTS * first_slot;
        const auto entries = static_cast<size_t>(cells.length * GHOSTS * slots);
        char *pinned = device->host_samples[side];
        for (int plane = 0; plane < plan_planes(device->plan);
             plane++, pinned += 8 * cells.length * GHOSTS * cells.slots)
            send_entries(device, own.planes[plane], pinned, cells.planes[plane], first, entries);
        send_entries(device, own.kind, pinned, cells.kind, first, entries);
        count -= slots;
        first_slot = 0;
    }
}

static void allocate_side(Device *device, int side, const BoundaryCells &cells) {
    Fields &fields = device->fields;
    if (const int64_t values = boundary_face_values(device->plan, fields.layout, side))
        fields.boundary_faces.rows[side] = allocate<scalar>(device, values);
    const int64_t count = fixed_ghosts(device->plan, fields.layout, side);
    if (count == 0)
        return;
    BoundaryCells &own = device->sides.of[side];
    own = {cells.length, cells.slots, allocate<uint8_t>(device, count), {}};
    for (int plane = 0; plane < plan_planes(device->plan); plane++)
        own.planes[plane] = allocate<double>(device, count);
    if (const int64_t bytes = host_sample_bytes(device->plan, fields.layout, side))
        device->host_samples[side] = allocate<char>(device, bytes, true);
    upload_rows(device, own.kind, cells.kind, one_row(static_cast<size_t>(count)));
    for (int plane = 0; plane < plan_planes(device->plan); plane++)
        upload_rows(device, own.planes[plane], cells.planes[plane],
                    one_row(static_cast<size_t>(count) * sizeof(double)));
}

static void allocate_metric(Device *device) {
    for (int axis = 0; axis < 2 && !device->plan->method.uniform; axis++) {
        const int64_t values = metric_values(device->plan, axis);
        auto *table = allocate<scalar>(device, values);
        upload_rows(device, table, device->plan->method.metric.table[axis],
                    one_row(static_cast<size_t>(values) * sizeof(scalar)));
        device->fields.method.metric.table[axis] = table;
    }
}

void device_allocate(Device *device, const BoundaryCells sides[4]) {
    const Plan *plan = device->plan;
    Fields &fields = device->fields;
    fields.method = plan->method;
    fields.layout = plan_layout(plan);
    fields.tiles = over_cells(fields.layout).blocks;
    fields.tiles_across =
        static_cast<unsigned>(groups_of(fields.layout.nx, tile_columns(fields.layout.dimensions)));
    device->tuning.active = plan->settings.gpu.strategy == RAP_FASTEST;
    device->tuning.trial = -1;
    device->strategy = device->tuning.active ? RAP_FUSED : plan->settings.gpu.strategy;
    device->passes_a_step = STAGES;
    memcpy(fields.boundary, plan->boundary, sizeof fields.boundary);
    memcpy(fields.counts_high, plan->counts_high, sizeof fields.counts_high);
    memcpy(fields.fixed_speed, plan->fixed_speed, sizeof fields.fixed_speed);

    CUDA(device, cudaStreamCreateWithFlags(&device->stream, cudaStreamNonBlocking));
    CUDA(device, cudaEventCreateWithFlags(&device->packed, cudaEventDisableTiming));
    for (cudaEvent_t &event : device->tuning.events)
        CUDA(device, cudaEventCreateWithFlags(&event, cudaEventDefault));
    const auto halos = static_cast<int64_t>(4 * halo_values(plan));
    device->staging_bytes = staging_bytes(fields.layout);
    device->staging = allocate<char>(device, static_cast<int64_t>(device->staging_bytes), true);
    device->host_control = allocate<Control>(device, 1, true);
    if (device->host_control)
        *device->host_control = {};
    device->host_halo = allocate<scalar>(device, halos, true);
    device->halo = allocate<scalar>(device, halos);
    fields.control = allocate_zeroed<Control>(device, 1);
    allocate_planes(device);
    for (int side = 0; side < 4; side++)
        allocate_side(device, side, sides[side]);
    allocate_metric(device);
    if (stores_fluxes(plan))
        device_allocate_fluxes(device, true);
}

// Also after a failure.
void device_free(Device *device) {
    for (cudaGraphExec_t graph : device->graphs)
        if (graph)
            device_note(device, cudaGraphExecDestroy(graph), "cudaGraphExecDestroy");
    release_from(device, 0);
    const cudaEvent_t events[] = {device->packed, device->tuning.events[0], device->tuning.events[1]};
    for (cudaEvent_t event : events)
        if (event)
            device_note(device, cudaEventDestroy(event), "cudaEventDestroy");
    if (device->stream)
        device_note(device, cudaStreamDestroy(device->stream), "cudaStreamDestroy");
}
