/* Finds the uniform gas that need not be swept, and cuts it out of the tiles. */
#include "cpu/quiet.h"

#include <stdlib.h>

static int64_t within(int64_t value, int64_t low, int64_t high) {
    return value < low ? low : value > high ? high : value;
}

void quiet_wake(const Quiet *quiet, Tile area) {
    const int64_t first = within((area.i0 - GHOSTS) / QUIET_COLUMNS, 0, quiet->columns - 1),
                  last = within((area.i1 - 1 + GHOSTS) / QUIET_COLUMNS, 0, quiet->columns - 1);
    const int64_t top = within((area.j1 - 1 + GHOSTS) / QUIET_ROWS, 0, quiet->rows - 1);
    for (int64_t row = within((area.j0 - GHOSTS) / QUIET_ROWS, 0, top); row <= top; row++)
        for (uint8_t *block = quiet->awake + row * quiet->columns + first, *end = block + last - first;
             block <= end; block++)
            if (!__atomic_load_n(block, __ATOMIC_RELAXED))
                __atomic_store_n(block, true, __ATOMIC_RELAXED);
}

static bool cells_differ(const Planes *state, int64_t a, int64_t b) {
    for (int plane = 0; plane < FLOW_PLANES; plane++)
        if (state->plane[plane][a] != state->plane[plane][b])
            return true;
    return false;
}

/* Motion stirs uniform gas along a curved axis or at a wall, and has to be swept for the tracer and the
 * budget. */
static bool may_change(const Mesh *mesh, int64_t i, int64_t j) {
    const Layout *layout = &mesh->layout;
    const Method *method = &mesh->plan->method;
    const Planes *state = mesh->state;
    const int64_t at = layout_index(layout, i, j);
    for (int axis = 0; axis < 2; axis++) {
        const bool moves = state->plane[PLANE_MX + axis][at] != 0;
        const int64_t index = axis ? j : i;
        const bool last = index == layout_cells(layout, axis) - 1;
        if ((moves && (method->curved[axis] || method->tracer)) ||
            (!last && cells_differ(state, at, at + layout_step(layout, axis))))
            return true;
        const BoundaryKind kind = mesh->plan->boundary[2 * axis + last];
        if ((index == 0 || last) && (moves || (kind != BOUNDARY_OUTFLOW && kind != BOUNDARY_REFLECT)))
            return true;
    }
    return false;
}

bool quiet_create(Mesh *mesh, Quiet *quiet) {
    const Layout *layout = &mesh->layout;
    *quiet = (Quiet){NULL, (layout->nx + QUIET_COLUMNS - 1) / QUIET_COLUMNS,
                     (layout->ny + QUIET_ROWS - 1) / QUIET_ROWS};
    if (layout->dimensions == 1)
        return true;
    quiet->awake = calloc((size_t)quiet->rows, (size_t)quiet->columns);
    if (!quiet->awake)
        return false;
#pragma omp parallel for num_threads(mesh->threads) schedule(static)
    for (int64_t j = 0; j < layout->ny; j++) {
        for (int64_t i = 0; i < layout->nx; i++)
            if (may_change(mesh, i, j))
                quiet_wake(quiet, (Tile){i, i + 1, j, j + 1});
        for (int n = 0; n < 2 * FLOW_PLANES; n++)
            memcpy(mesh->state[1 + n % 2].plane[n / 2] + layout_index(layout, 0, j),
                   mesh->state[0].plane[n / 2] + layout_index(layout, 0, j),
                   (size_t)layout->nx * sizeof(scalar));
    }
    return true;
}

int64_t quiet_most_parts(Tile tile) {
    return ((tile.j1 - tile.j0) / QUIET_ROWS + 2) * ((tile.i1 - tile.i0) / QUIET_COLUMNS / 2 + 1);
}

/* Bit k is the tile's k-th block in row j of cells. Gaps of one or two are closed: a part of its own costs
 * more. */
static uint64_t awake_blocks(const Quiet *quiet, Tile tile, int64_t j) {
    const uint8_t *blocks = quiet->awake + j / QUIET_ROWS * quiet->columns + tile.i0 / QUIET_COLUMNS;
    uint64_t bits = 0;
    for (int64_t k = 0; k * QUIET_COLUMNS < tile.i1 - tile.i0; k++)
        bits |= (uint64_t)blocks[k] << k;
    return bits | (bits << 1 & (bits >> 1 | bits >> 2)) | (bits << 2 & bits >> 1);
}

static void add_parts(Tile band, uint64_t bits, TileList *awake, TileList *asleep) {
    while (band.i0 < band.i1) {
        TileList *list = bits & 1 ? awake : asleep;
        const int length = bits ? __builtin_ctzll(bits & 1 ? ~bits : bits) : TILE_COLUMNS / QUIET_COLUMNS;
        const int64_t end = within(band.i0 + (int64_t)length * QUIET_COLUMNS, 0, band.i1);
        list->tiles[list->count++] = (Tile){band.i0, end, band.j0, band.j1};
        band.i0 = end;
        bits >>= length;
    }
}

/* To begin a part costs about as much as one of its rows, so a part goes on while that wastes less. */
void quiet_split(const Quiet *quiet, Tile tile, TileList *awake, TileList *asleep) {
    Tile band = {tile.i0, tile.i1, tile.j0, tile.j0};
    uint64_t bits = awake_blocks(quiet, tile, tile.j0);
    for (int64_t j = tile.j0; j < tile.j1; j = band.j1) {
        const int64_t end = within((j / QUIET_ROWS + 1) * QUIET_ROWS, 0, tile.j1);
        const uint64_t next = awake_blocks(quiet, tile, j);
        const int64_t waste = __builtin_popcountll(next & ~bits) * (j - band.j0) +
                              __builtin_popcountll(bits & ~next) * (end - j);
        if (waste > __builtin_popcountll(next)) {
            add_parts(band, bits, awake, asleep);
            band.j0 = j;
            bits = 0;
        }
        bits |= next;
        band.j1 = end;
    }
    add_parts(band, bits, awake, asleep);
}
