// Ghost cells across the borders between ranks. Without neighbours, nothing is done.
#include "backend/plan.h"
#include "device/device.h"
#include "team/team.h"

static int64_t halo_cells(const Layout &layout, const Bundle &bundle, int axis) {
    return box_count(side_layers(&layout, 2 * axis, 0, bundle.layers, bundle.margin));
}

static size_t bundle_values(const Layout &layout, const Bundle &bundle, int axis) {
    size_t values = 0;
    for (const scalar *plane : bundle.planes.plane)
        values += plane ? static_cast<size_t>(halo_cells(layout, bundle, axis)) : 0;
    return values;
}

size_t halo_values(const Plan *plan) {
    return static_cast<size_t>(plan_halo_cells(plan)) * MAX_PLANES;
}

// `buffers` holds the low border's `values`, and then the high one's.
static __global__ void move_halos(Fields fields, Bundle bundle, int axis, scalar *buffers, size_t values,
                                  bool receiving) {
    const Layout &layout = fields.layout;
    const int end = static_cast<int>(blockIdx.x % 2), side = 2 * axis + end;
    const Box box = side_layers(&layout, side, receiving ? -bundle.layers : 0, bundle.layers, bundle.margin);
    const int64_t n = int64_t{blockIdx.x / 2} * BLOCK + thread_in_block();
    if (n >= box_count(box) || fields.boundary[side] != BOUNDARY_RANK)
        return;
    const int64_t at = layout_index(&layout, box.first) +
                       layout_index(&layout, cell_numbered(box_extent(box), n)) - layout.origin;
    scalar *entry = buffers + (end ? values : 0) + n;
    UNROLLED for (scalar *plane : bundle.planes.plane) {
        if (!plane)
            continue;
        if (receiving)
            plane[at] = *entry;
        else
            *entry = plane[at];
        entry += box_count(box);
    }
}

static void launch_move(Device *device, const Bundle &bundle, int axis, scalar *buffers, bool receiving) {
    const Layout &layout = device->fields.layout;
    launch(device, move_halos, {2 * threads_for(halo_cells(layout, bundle, axis)).blocks, BLOCK}, bundle,
           axis, buffers, bundle_values(layout, bundle, axis), receiving);
}

static void pack_along(Device *device, const Bundle &bundle, int axis) {
    if (!plan_is_cut(device->plan, axis) || device->loading)
        return;
    launch_move(device, bundle, axis, device->halo, false);
    if (!device->direct_halos)
        CUDA(device, cudaMemcpyAsync(device->host_halo, device->halo,
                                     2 * bundle_values(device->fields.layout, bundle, axis) * sizeof(scalar),
                                     cudaMemcpyDeviceToHost, device->stream));
    CUDA(device, cudaEventRecord(device->packed, device->stream));
}

static void exchange_along(Device *device, const Bundle &bundle, int axis) {
    const Plan *plan = device->plan;
    if (!plan_is_cut(plan, axis) || device->loading)
        return;
    const Phase phase("halos");
    CUDA(device, cudaEventSynchronize(device->packed));
    const size_t values = bundle_values(device->fields.layout, bundle, axis),
                 receiving = 2 * halo_values(plan);
    const int side = 2 * axis;
    scalar *buffers = device->direct_halos && device->status == RAP_OK ? device->halo : device->host_halo;
    const Exchange exchange = {{plan->neighbour[side], plan->neighbour[side + 1]},
                               {buffers, buffers + values},
                               {buffers + receiving, buffers + receiving + values},
                               values * sizeof(scalar)};
    team_exchange_begin(plan->options.team, &exchange);
    team_exchange_end(plan->options.team);
    if (!device->direct_halos)
        CUDA(device, cudaMemcpyAsync(device->halo + receiving, buffers + receiving, 2 * exchange.bytes,
                                     cudaMemcpyHostToDevice, device->stream));
    launch_move(device, bundle, axis, device->halo + receiving, true);
}

void halos_pack(Device *device, const Bundle &bundle) {
    const int last = device->fields.layout.dimensions - 1;
    for (int axis = 0; axis <= last; axis++) {
        pack_along(device, bundle, axis);
        if (axis < last)
            exchange_along(device, bundle, axis);
    }
}

// What was launched since `halos_pack` runs on while the ranks exchange.
void halos_exchange(Device *device, const Bundle &bundle) {
    exchange_along(device, bundle, device->fields.layout.dimensions - 1);
}
