// Opens a pass. In a stage's first, that fills the ghost cells of its input and finds its inlets; in a later
// one, the cells take the shares of the fallback that they want.
#include "backend/boundaries.h"
#include "device/device.h"
#include "device/tile_lists.h"

struct Ghost {
    int side;       // -1 past the last
    int64_t depth;  // then by how many
    Index touching; // the cell beside which it lies
};

static int64_t count_ghosts(const Layout &layout, int layers) {
    int64_t count = 0;
    for (int side = 0; side < 2 * layout.dimensions; side++)
        count += side_length(&layout, side) * layers;
    return count;
}

DEVICE Ghost ghost_numbered(const Layout &layout, int layers, int64_t n) {
    for (int side = 0; side < 2 * layout.dimensions; side++) {
        const int64_t length = side_length(&layout, side);
        if (n < length * layers)
            return {side, n / length, side_cell(&layout, side, n % length)};
        n -= length * layers;
    }
    return {-1, n, {}};
}

DEVICE int64_t ghost_index(const Layout &layout, const Ghost &ghost) {
    return layout_index(&layout, ghost.touching) + (1 + ghost.depth) * side_outward(&layout, ghost.side);
}

enum { LAYERS = GHOSTS + 1 }; // of threads: the last finds the inlets

DEVICE void fill_ghost(const Fields &fields, const DeviceBoundaries &sides) {
    const Layout &layout = fields.layout;
    const Ghost ghost = ghost_numbered(layout, LAYERS, thread_number());
    const Planes now = state_at(fields, fields.control->now);
    const Boundaries all = {&fields.method, &fields.control->stage, &layout, &now, sides.of, fields.boundary};
    if (ghost.side < 0 && ghost.depth < count_edge_cells(&layout))
        boundary_fill_edge(&all, ghost.depth);
    if (ghost.side < 0 || fields.boundary[ghost.side] == BOUNDARY_RANK)
        return;
    if (ghost.depth < GHOSTS)
        boundary_fill(&all, ghost.side, ghost.touching, ghost.depth, ghost_index(layout, ghost));
    else if (fields.boundary_faces.rows[ghost.side])
        boundary_find_inlet(&all, &fields.boundary_faces, ghost.side, ghost.touching);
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
    const int64_t at = ghost_index(layout, ghost);
    fields.share[at] = border ? fields.wanted[at]
                              : ghost_value(&layout, fields.wanted + layout_index(&layout, ghost.touching),
                                            PLANE_P, ghost.side, RAP_PERIODIC, 0);
    if (border && fields.share[at] > 0)
        list_tile(fields, ghost.touching, 0);
}

static __global__ void __launch_bounds__(BLOCK) open_pass(Fields fields, DeviceBoundaries sides) {
    if (stage_is_beginning(fields.control))
        fill_ghost(fields, sides);
    else if (!fields.control->outcome.halted)
        take_shares(fields);
}

void launch_open_pass(Device *device) {
    const Shape ghosts = threads_for(count_ghosts(device->fields.layout, LAYERS) +
                                     count_edge_cells(&device->fields.layout)),
                tiles = striding_over_tiles(device);
    launch(device, open_pass, ghosts.blocks > tiles.blocks ? ghosts : tiles, device->sides);
}
