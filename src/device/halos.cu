// Ghost cells across the borders between ranks. Without neighbours, nothing is done.
#include "backend/plan.h"
#include "device/device.h"
#include "team/team.h"

static int64_t row_values(const Plan *plan, const Bundle &bundle) {
    return plan_border_length(plan) + 2 * bundle.margin;
}

static size_t bundle_values(const Plan *plan, const Bundle &bundle) {
    return static_cast<size_t>(row_values(plan, bundle) * bundle.count * bundle.layers);
}

size_t halo_values(const Plan *plan) {
    return plan_has_borders(plan) ? bundle_values(plan, {{}, MAX_PLANES, GHOSTS, 1}) : 1;
}

// `buffers` holds the low border's values, and then the high one's.
static __global__ void move_halos(Fields fields, Bundle bundle, scalar *buffers, bool receiving) {
    const Layout &layout = fields.layout;
    const int low_side = 2 * (layout.dimensions - 1);
    const int64_t length = layout_side_length(&layout, low_side) + 2 * bundle.margin,
                  layer = thread_number() / length;
    if (layer >= int64_t{2} * bundle.layers)
        return;
    const int end = layer >= bundle.layers;
    if (fields.boundary[low_side + end] != BOUNDARY_RANK)
        return;
    const int64_t depth = layer % bundle.layers, along = thread_number() % length;
    const int64_t at =
        layout_side_index(&layout, low_side + end, receiving ? -1 - depth : depth, along - bundle.margin);
    UNROLLED for (int plane = 0; plane < MAX_PLANES; plane++) {
        if (plane >= bundle.count)
            continue;
        scalar &entry =
            buffers[((end * bundle.count + plane) * int64_t{bundle.layers} + depth) * length + along];
        if (receiving)
            bundle.planes.plane[plane][at] = entry;
        else
            entry = bundle.planes.plane[plane][at];
    }
}

static void launch_move(Device *device, const Bundle &bundle, scalar *buffers, bool receiving) {
    launch(device, move_halos, threads_for(2 * row_values(device->plan, bundle) * bundle.layers), bundle,
           buffers, receiving);
}

void halos_pack(Device *device, const Bundle &bundle) {
    if (!plan_has_borders(device->plan) || device->loading)
        return;
    launch_move(device, bundle, device->halo, false);
    if (!device->direct_halos)
        CUDA(device, cudaMemcpyAsync(device->host_halo, device->halo,
                                     2 * bundle_values(device->plan, bundle) * sizeof(scalar),
                                     cudaMemcpyDeviceToHost, device->stream));
    CUDA(device, cudaEventRecord(device->packed, device->stream));
}

// What was launched since `halos_pack` runs on while the ranks exchange.
void halos_exchange(Device *device, const Bundle &bundle) {
    const Plan *plan = device->plan;
    if (!plan_has_borders(plan) || device->loading)
        return;
    const Phase phase("halos");
    CUDA(device, cudaEventSynchronize(device->packed));
    const size_t values = bundle_values(plan, bundle), receiving = 2 * halo_values(plan);
    scalar *buffers = device->direct_halos && device->status == RAP_OK ? device->halo : device->host_halo;
    const Exchange exchange = {{plan->neighbour[0], plan->neighbour[1]},
                               {buffers, buffers + values},
                               {buffers + receiving, buffers + receiving + values},
                               values * sizeof(scalar)};
    team_exchange_begin(plan->options.team, &exchange);
    team_exchange_end(plan->options.team);
    if (!device->direct_halos)
        CUDA(device, cudaMemcpyAsync(device->halo + receiving, buffers + receiving, 2 * exchange.bytes,
                                     cudaMemcpyHostToDevice, device->stream));
    launch_move(device, bundle, device->halo + receiving, true);
}
