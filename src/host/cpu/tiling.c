/* Cuts a block into tiles. */
#include "cpu/tiling.h"

#include <stdlib.h>

/* A tile loads six rows beyond its own, so tall ones waste least; short ones at the end even out the load. */
enum { LEAST_ROWS = 7, MOST_ROWS = 255 };

static int64_t least(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static void add_tile(TileList *tiling, Tile tile) {
    if (tile.i0 == tile.i1 || tile.j0 == tile.j1)
        return;
    if (tiling->tiles)
        tiling->tiles[tiling->count] = tile;
    tiling->count++;
}

static int64_t count_strips(Tile area) {
    return (area.i1 - area.i0 + TILE_COLUMNS - 1) / TILE_COLUMNS;
}

/* Cuts rows into strips of nearly equal width. */
static void add_band(TileList *tiling, Tile band) {
    for (int64_t strips = count_strips(band); strips > 0; strips--) {
        const int64_t unit = strips * MESH_ALIGNMENT;
        const int64_t width = (band.i1 - band.i0 + unit - 1) / unit * MESH_ALIGNMENT;
        const int64_t end = least(band.i0 + width, band.i1);
        add_tile(tiling, (Tile){band.i0, end, band.j0, band.j1});
        band.i0 = end;
    }
}

/* A tile takes about half of one thread's share of what is left. Odd heights suit the sweep. */
static void add_area(TileList *tiling, Tile area, int threads) {
    while (area.j0 < area.j1) {
        const int64_t left = area.j1 - area.j0;
        int64_t rows = threads == 1 ? left : left * count_strips(area) / (2 * (int64_t)threads);
        rows = least(rows < LEAST_ROWS ? LEAST_ROWS : rows, MOST_ROWS) | 1;
        if (left - rows < LEAST_ROWS)
            rows = left;
        add_band(tiling, (Tile){area.i0, area.i1, area.j0, area.j0 + rows});
        area.j0 += rows;
    }
}

static void add_all(const Plan *plan, int threads, TileList *tiling) {
    const int64_t nx = plan->block.nx, ny = plan->block.ny;
    const bool rows = plan->method.dimensions == 2;
    const int64_t length = rows ? ny : nx, unit = rows ? 1 : MESH_ALIGNMENT;
    const int64_t first = plan->neighbour[0] < 0 ? 0 : least(rows ? GHOSTS : unit, length);
    int64_t end = plan->neighbour[1] < 0 ? length : (length - GHOSTS) / unit * unit;
    if (end < first)
        end = first;
    tiling->count = 0;
    add_area(tiling, rows ? (Tile){0, nx, first, end} : (Tile){first, end, 0, 1}, threads);
    tiling->inner = tiling->count;
    add_band(tiling, rows ? (Tile){0, nx, 0, first} : (Tile){0, first, 0, 1});
    add_band(tiling, rows ? (Tile){0, nx, end, ny} : (Tile){end, nx, 0, 1});
}

bool tiling_make(const Plan *plan, int threads, TileList *tiling) {
    *tiling = (TileList){0};
    add_all(plan, threads, tiling);
    tiling->tiles = calloc((size_t)tiling->count + 1, sizeof(Tile));
    add_all(plan, threads, tiling);
    return tiling->tiles != NULL;
}
