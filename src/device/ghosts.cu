// The ghost cells of a stage's input, but for those of other ranks, and its inlets.
#include "backend/boundaries.h"
#include "device/ghost_threads.h"

static __global__ void ghosts(Fields fields, DeviceBoundaries sides) {
    const Layout &layout = fields.layout;
    const Ghost ghost = thread_ghost(layout, GHOSTS);
    if (ghost.side < 0 || fields.boundary[ghost.side] == BOUNDARY_RANK)
        return;
    const Boundary boundary = {&fields.method,        &fields.control->stage,      &layout,   &fields.now,
                               &sides.of[ghost.side], fields.boundary[ghost.side], ghost.side};
    boundary_fill(&boundary, ghost.depth, ghost.along,
                  layout_side_index(&layout, ghost.side, -1 - ghost.depth, ghost.along));
    if (ghost.depth == 0 && fields.boundary_faces.rows[ghost.side])
        boundary_find_inlet(&boundary, &fields.boundary_faces, ghost.along);
}

void launch_ghosts(Device *device) {
    launch(device, ghosts, over_ghosts(device->fields.layout, GHOSTS), device->sides);
}
