// The ghost cells of a stage's input, but for those of other ranks.
#include "backend/boundaries.h"
#include "device/ghost_threads.h"

static __global__ void ghosts(Fields fields, DeviceBoundaries sides) {
    const Layout &layout = fields.layout;
    const Ghost ghost = thread_ghost(layout, GHOSTS);
    if (ghost.side < 0 || fields.boundary[ghost.side] == BOUNDARY_RANK)
        return;
    const int64_t length = layout_side_length(&layout, ghost.side),
                  entry = ghost.depth * length + ghost.along;
    const BoundaryKind edge = fields.boundary[ghost.side];
    const int kind = edge == BOUNDARY_GIVEN ? sides.kind[ghost.side][entry] : ghost_kind(edge);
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
