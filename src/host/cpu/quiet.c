/* Finds the uniform gas that need not be swept, and cuts it out of the tiles. */
#include "cpu/quiet.h"

#include <stdlib.h>

static int64_t within(int64_t value, int64_t low, int64_t high) {
    return value < low ? low : value > high ? high : value;
}

void quiet_wake_blocks(const Quiet *quiet, const Box *blocks) {
    FOR_EACH (at, *blocks) {
        uint8_t *block = quiet->awake + cell_number(quiet->extent, at);
        if (!__atomic_load_n(block, __ATOMIC_RELAXED))
            __atomic_store_n(block, true, __ATOMIC_RELAXED);
    }
}

static bool cells_differ(const Planes *state, int64_t a, int64_t b) {
    for (int plane = 0; plane < FLOW_PLANES; plane++)
        if (state->plane[plane][a] != state->plane[plane][b])
            return true;
    return false;
}

/* Motion stirs uniform gas along a curved axis or at a wall, and has to be swept for the tracer and the
 * budget. */
static bool may_change(const Mesh *mesh, Index cell) {
    const Layout *layout = &mesh->layout;
    const Method *method = &mesh->plan->method;
    const Planes *state = mesh->state;
    const int64_t at = layout_index(layout, cell);
    for (int axis = 0; axis < method->dimensions; axis++) {
        const bool moves = state->plane[PLANE_MX + axis][at] != 0;
        const int64_t index = index_along(cell, axis);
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

bool quiet_map(Mesh *mesh, const QuietRule *rule, Quiet *quiet) {
    const Layout *layout = &mesh->layout;
    const Method *method = &mesh->plan->method;
    quiet->extent =
        (Index){(layout->nx + QUIET_COLUMNS - 1) / QUIET_COLUMNS, (layout->ny + QUIET_ROWS - 1) / QUIET_ROWS,
                (layout->nz + QUIET_ROWS - 1) / QUIET_ROWS};
    quiet->awake = calloc((size_t)(quiet->extent.j * quiet->extent.k), (size_t)quiet->extent.i);
    if (!quiet->awake)
        return false;
#pragma omp parallel for num_threads(mesh->threads) schedule(static)
    for (int64_t line = 0; line < layout->ny * layout->nz; line++) {
        const Index row = {0, line % layout->ny, line / layout->ny};
        Box woken = {0};
        for (Index at = row; at.i < layout->nx; at.i++)
            if (rule->may_change(mesh, at) || (method->injects && source_covers(&method->injection, at)))
                quiet_wake(quiet, at, 1, rule->reach, &woken);
        for (int n = 2 * rule->first_plane; n < 2 * rule->end_plane; n++)
            memcpy(mesh->state[1 + n % 2].plane[n / 2] + layout_index(layout, row),
                   mesh->state[0].plane[n / 2] + layout_index(layout, row),
                   (size_t)layout->nx * sizeof(scalar));
    }
    return true;
}

bool quiet_create(Mesh *mesh, Quiet *quiet) {
    const QuietRule rule = {may_change, GHOSTS, 0, FLOW_PLANES};
    return mesh->layout.dimensions == 1 || mesh->plan->method.gravitates || quiet_map(mesh, &rule, quiet);
}

int64_t quiet_most_parts(Tile tile) {
    return ((tile.end.j - tile.first.j) / QUIET_ROWS + 2) *
           ((tile.end.i - tile.first.i) / QUIET_COLUMNS / 2 + 1);
}

/* Bit k is the tile's k-th block in row j of cells, in any of its sheets. Gaps of one or two are closed: a
 * part of its own costs more. */
static uint64_t awake_blocks(const Quiet *quiet, Tile tile, int64_t j) {
    uint64_t bits = 0;
    for (int64_t sheet = tile.first.k / QUIET_ROWS; sheet * QUIET_ROWS < tile.end.k; sheet++) {
        const uint8_t *blocks =
            quiet->awake +
            cell_number(quiet->extent, (Index){tile.first.i / QUIET_COLUMNS, j / QUIET_ROWS, sheet});
        for (int64_t k = 0; k * QUIET_COLUMNS < tile.end.i - tile.first.i; k++)
            bits |= (uint64_t)blocks[k] << k;
    }
    return bits | (bits << 1 & (bits >> 1 | bits >> 2)) | (bits << 2 & bits >> 1);
}

static void add_parts(Tile band, uint64_t bits, TileList *awake, TileList *asleep) {
    while (band.first.i < band.end.i) {
        TileList *list = bits & 1 ? awake : asleep;
        const int length = bits ? __builtin_ctzll(bits & 1 ? ~bits : bits) : TILE_COLUMNS / QUIET_COLUMNS;
        const int64_t end = within(band.first.i + (int64_t)length * QUIET_COLUMNS, 0, band.end.i);
        list->tiles[list->count++] = (Tile){band.first, index_with(band.end, 0, end)};
        band.first.i = end;
        bits >>= length;
    }
}

/* To begin a part costs about as much as one of its rows, so a part goes on while that wastes less. */
void quiet_split(const Quiet *quiet, Tile tile, TileList *awake, TileList *asleep) {
    Tile band = {tile.first, index_with(tile.end, 1, tile.first.j)};
    uint64_t bits = awake_blocks(quiet, tile, tile.first.j);
    for (int64_t j = tile.first.j; j < tile.end.j; j = band.end.j) {
        const int64_t end = within((j / QUIET_ROWS + 1) * QUIET_ROWS, 0, tile.end.j);
        const uint64_t next = awake_blocks(quiet, tile, j);
        const int64_t waste = __builtin_popcountll(next & ~bits) * (j - band.first.j) +
                              __builtin_popcountll(bits & ~next) * (end - j);
        if (waste > __builtin_popcountll(next)) {
            add_parts(band, bits, awake, asleep);
            band.first.j = j;
            bits = 0;
        }
        bits |= next;
        band.end.j = end;
    }
    add_parts(band, bits, awake, asleep);
}
