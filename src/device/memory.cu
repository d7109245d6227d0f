// What the back end allocates.
#include "backend/metric.h"
#include "backend/plan.h"
#include "device/device.h"

enum { ALIGNMENT = 128 / sizeof(scalar) }; // a cache line: each row starts one
constexpr double SCALAR_BYTES = sizeof(scalar);

static int64_t count_ballots(const Layout &layout) {
    return groups_of(layout.nx + 1, WARP) * (layout.ny + 1) * (layout.nz + 1);
}

// The states, the fallback's shares and tiles, the local speeds, the z fluxes, and what the tracer's kernels
// hand on.
static double common_bytes(const Plan *plan, const Layout &layout) {
    const int planes = 3 * plan_planes(plan) + 2 +
                       (plan->method.tracer ? 2 + layout.dimensions + (layout.dimensions == 3) : 0) +
                       (plan->method.local ? layout.dimensions : 0) +
                       (layout.dimensions == 3 ? COMPONENTS : 0);
    return SCALAR_BYTES * static_cast<double>(layout.size) * planes +
           16.0 * static_cast<double>(over_cells(layout).blocks);
}

// The faces' and the cells' fluxes, the list and the ballots.
static double flux_bytes(const Layout &layout) {
    return static_cast<double>(layout.size) *
               (SCALAR_BYTES * (layout.dimensions == 1 ? 2 : 3) * double{COMPONENTS} + 8) +
           4.0 * static_cast<double>(layout.dimensions * count_ballots(layout));
}

static bool stores_fluxes(const Plan *plan) {
    return plan->settings.gpu.strategy == RAP_COMPACT || plan->settings.gpu.strategy == RAP_BRANCH;
}

// A ghost cell has its planes and its kind, and on a side that depends on time its place among the samples.
// Those are not counted: how many there are shows only when the problem is evaluated.
static int64_t ghost_bytes(const Plan *plan, const Layout &layout, int side) {
    const int64_t each = 8 * plan_planes(plan) + 1 + (plan->settings.boundary[side] == RAP_DRIVEN ? 8 : 0);
    return plan->boundary[side] == BOUNDARY_GIVEN ? GHOSTS * side_length(&layout, side) * each : 0;
}

static int64_t boundary_face_values(const Plan *plan, const Layout &layout, int side) {
    return boundary_is_open(&layout, plan->boundary, side) ? FACE_ROWS * side_length(&layout, side) : 0;
}

static int64_t metric_values(const Plan *plan, int axis) {
    return plan->method.uniform ? 0 : METRIC_ROWS * metric_stride(index_along(plan_extent(plan), axis));
}

static size_t staging_bytes(const Layout &layout) {
    const int64_t most = 1 << 20;
    return static_cast<size_t>(layout.size < most ? layout.size : most) * sizeof(scalar);
}

double device_needed_bytes(const Plan *plan) {
    const Layout layout = plan_layout(plan, ALIGNMENT);
    double bytes = common_bytes(plan, layout) + (stores_fluxes(plan) ? flux_bytes(layout) : 0) +
                   static_cast<double>(4 * halo_values(plan) * sizeof(scalar) + sizeof(Control));
    for (int side = 0; side < SIDES; side++)
        bytes += static_cast<double>(ghost_bytes(plan, layout, side)) +
                 SCALAR_BYTES * static_cast<double>(boundary_face_values(plan, layout, side));
    return bytes + plan_source_bytes(plan) +
           SCALAR_BYTES *
               static_cast<double>(metric_values(plan, 0) + metric_values(plan, 1) + metric_values(plan, 2));
}

double device_pinned_bytes(const Plan *plan) {
    return static_cast<double>(staging_bytes(plan_layout(plan, ALIGNMENT)) +
                               4 * halo_values(plan) * sizeof(scalar) + sizeof(Control));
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
    for (int plane = 0; plane < MAX_PLANES; plane++)
        if (has_plane(&fields.method, plane))
            fields.states.plane[plane] = allocate<scalar>(device, 3 * size);
    for (int c = 0; fields.layout.dimensions == 3 && c < COMPONENTS; c++)
        fields.flux[2][c] = allocate<scalar>(device, size);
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
    for (int axis = 0; axis < fields.layout.dimensions; axis++)
        fields.tracer.mass[axis] = allocate<scalar>(device, size);
    if (fields.layout.dimensions == 3)
        fields.tracer.face_tracer[2] = allocate<scalar>(device, size);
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
    for (int axis = 0; axis < 2 && axis < fields.layout.dimensions; axis++)
        for (scalar *&plane : fields.flux[axis])
            plane = allocate<scalar>(device, size);
    for (scalar *&plane : fields.stored)
        plane = allocate<scalar>(device, size);
    for (int axis = 0; axis < fields.layout.dimensions; axis++)
        fields.ballots[axis] = allocate<unsigned>(device, count_ballots(fields.layout));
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
        const int slots = count < SAMPLE_SLOTS - first_slot ? count : SAMPLE_SLOTS - first_slot;
        const int64_t first = cells.varying * first_slot;
        const auto entries = static_cast<size_t>(cells.varying * slots);
        char *pinned = device->host_samples[side];
        for (int plane = 0; plane < MAX_PLANES; plane++) {
            if (!cells.samples[plane])
                continue;
            send_entries(device, own.samples[plane], pinned, cells.samples[plane], first, entries);
            pinned += 8 * cells.varying * SAMPLE_SLOTS;
        }
        send_entries(device, own.sample_kind, pinned, cells.sample_kind, first, entries);
        count -= slots;
        first_slot = 0;
    }
}

// Null for null.
template <class Element> static Element *copy_of(Device *device, const Element *values, int64_t count) {
    Element *copy = values ? allocate<Element>(device, count) : nullptr;
    if (copy)
        upload_rows(device, copy, values, one_row(static_cast<size_t>(count) * sizeof(Element)));
    return copy;
}

static void allocate_side(Device *device, int side, const BoundaryCells &cells) {
    Fields &fields = device->fields;
    if (const int64_t values = boundary_face_values(device->plan, fields.layout, side))
        fields.boundary_faces.rows[side] = allocate<scalar>(device, values);
    const int64_t count = GHOSTS * cells.length, samples = cells.varying * SAMPLE_SLOTS;
    BoundaryCells &own = device->sides.of[side];
    own.length = cells.length;
    own.varying = cells.varying;
    own.kind = copy_of(device, cells.kind, count);
    own.place = copy_of(device, cells.place, count);
    for (int plane = 0; plane < MAX_PLANES; plane++) {
        own.planes[plane] = copy_of(device, cells.planes[plane], count);
        own.samples[plane] = copy_of(device, cells.samples[plane], samples);
    }
    own.sample_kind = copy_of(device, cells.sample_kind, samples);
    if (samples > 0)
        device->host_samples[side] = allocate<char>(device, samples * (8 * MAX_PLANES + 1), true);
}

static void allocate_metric(Device *device) {
    for (int axis = 0; axis < AXES; axis++) {
        const void *&table = device->fields.method.metric.table[axis];
        table = copy_of(device, static_cast<const scalar *>(table), metric_values(device->plan, axis));
    }
}

static void allocate_source(Device *device, SourceTable &table, int planes) {
    if (table.values)
        table.values = copy_of(device, static_cast<const scalar *>(table.values), planes * table.size);
}

void device_allocate(Device *device, const BoundaryCells sides[SIDES]) {
    const Plan *plan = device->plan;
    Fields &fields = device->fields;
    fields.method = plan->method;
    fields.layout = plan_layout(plan, ALIGNMENT);
    fields.tiles = over_cells(fields.layout).blocks;
    fields.tiling = tiling_of(fields.layout.dimensions, layout_extent(&fields.layout));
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
    for (int side = 0; side < SIDES; side++)
        allocate_side(device, side, sides[side]);
    allocate_metric(device);
    allocate_source(device, fields.method.gravity, GRAVITY_PULL + MOMENTA);
    allocate_source(device, fields.method.injection, INJECTION_RATE + COMPONENTS);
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
