// The ghost cells of a stage's input, but for those of other ranks.
#include "device/sides.h"
#include "solver/edges.h"

static __global__ void ghosts(Fields fields, DeviceSides sides) {
    const Layout &layout = fields.layout;
    const Ghost ghost = thread_ghost(layout, GHOSTS);
    if (ghost.side < 0 || fields.edge[ghost.side] == EDGE_RANK)
        return;
    const int64_t length = layout_side_length(&layout, ghost.side),
                  entry = ghost.depth * length + ghost.along;
    const Edge edge = fields.edge[ghost.side];
    const int kind = edge == EDGE_CELLS ? sides.kind[ghost.side][entry] : edge_kind(edge);
    const int64_t at = layout_side_index(&layout, ghost.side, -1 - ghost.depth, ghost.along);
    UNROLLED for (int plane = 0; plane < MAX_PLANES; plane++) {
        double *values = fields.now.plane[plane];
        if (values)
            values[at] = kind == RAP_FIXED ? sides.planes[ghost.side][plane * length * GHOSTS + entry]
                                           : ghost_value(&layout, values, plane, ghost.side, kind,
                                                         ghost.depth, ghost.along);
    }
}

void launch_ghosts(Device *device) {
    launch(device, ghosts, over_ghosts(device->fields.layout, GHOSTS), device->sides);
}
