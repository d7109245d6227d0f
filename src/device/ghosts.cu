// Opens a pass. In a stage's first, that fills the ghost cells of its input and finds its inlets; in a later
// one, the cells take the shares of the fallback that they want.
#include "backend/boundaries.h"
#include "device/ghost_threads.h"
#include "device/tile_lists.h"

DEVICE void fill_ghost(const Fields &fields, const DeviceBoundaries &sides) {
    const Layout &layout = fields.layout;
    Ghost ghost = ghost_numbered(layout, GHOSTS, thread_number());
    const bool corner = ghost.side < 0;
    const int64_t at = corner ? corner_index(&layout, static_cast<int>(ghost.along % 4))
                              : layout_side_index(&layout, ghost.side, -1 - ghost.depth, ghost.along);
    if (corner &&
        (ghost.along >= 4 || !boundary_corner(&layout, fields.boundary, static_cast<int>(ghost.along),
                                              &ghost.side, &ghost.along)))
        return;
    if (fields.boundary[ghost.side] == BOUNDARY_RANK)
        return;
    const Planes now = state_at(fields, fields.control->now);
    const Boundary boundary = {&fields.method,        &fields.control->stage,      &layout,   &now,
                               &sides.of[ghost.side], fields.boundary[ghost.side], ghost.side};
    boundary_fill(&boundary, ghost.depth, ghost.along, at);
    if (!corner && ghost.depth == 0 && fields.boundary_faces.rows[ghost.side])
        boundary_find_inlet(&boundary, &fields.boundary_faces, ghost.along);
}

// Across a rank's border, the wanted shares have come as a halo. Doing a tile again changes nothing unless
// its shares have changed, so old ones need not be told apart.
DEVICE void take_shares(const Fields &fields) {
    const Layout &layout = fields.layout;
    for (Word n = blockIdx.x; n < fields.control->raised_tiles; n += gridDim.x) {
        const Place corner = corner_in_pass(fields, layout.dimensions, static_cast<int64_t>(n));
        const Place cell = cell_in_tile(fields, corner);
        if (cell.inside)
            fields.share[cell.at] = fields.wanted[cell.at];
    }
    const Ghost ghost = ghost_numbered(layout, 1, thread_number());
    if (ghost.side < 0 || !boundary_is_shared(fields.boundary[ghost.side]))
        return;
    const bool border = fields.boundary[ghost.side] == BOUNDARY_RANK;
    const int64_t at = layout_side_index(&layout, ghost.side, -1, ghost.along);
    fields.share[at] =
        fields.wanted[border ? at : layout_side_index(&layout, ghost.side ^ 1, 0, ghost.along)];
    const int64_t across = ghost.side % 2 ? layout_cells(&layout, ghost.side / 2) - 1 : 0;
    if (border && fields.share[at] > 0)
        list_tile(fields, ghost.side / 2 ? ghost.along : across, ghost.side / 2 ? across : ghost.along, 0);
}

static __global__ void __launch_bounds__(BLOCK) open_pass(Fields fields, DeviceBoundaries sides) {
    if (stage_is_beginning(fields.control))
        fill_ghost(fields, sides);
    else if (!fields.control->outcome.halted)
        take_shares(fields);
}

void launch_open_pass(Device *device) {
    const Shape ghosts = threads_for(count_ghosts(device->fields.layout, GHOSTS) + 4),
                tiles = striding_over_tiles(device);
    launch(device, open_pass, ghosts.blocks > tiles.blocks ? ghosts : tiles, device->sides);
}
