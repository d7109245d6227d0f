/* Cuts a block into tiles. */
#include "cpu/tiling.h"

#include "support/machine.h"

#include <stdlib.h>

/* A tile loads six rows beyond its own, so tall ones waste least; short ones at the end even out the load. */
enum { LEAST_ROWS = 8, MOST_ROWS = 254 };
/* A ring then takes up to half of the cache. */
enum { CACHE_FOR_A_VECTOR = 32 << 10 };

static int64_t least(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static void add_tile(TileList *tiling, Tile tile) {
    if (tiling->tiles)
        tiling->tiles[tiling->count] = tile;
    tiling->count++;
}

/* The nearest height, from `rows` up, in which the sweep wastes no faces. */
static int64_t sweep_height(int64_t rows) {
    return (rows / FACE_ROWS_AT_ONCE + 1) * FACE_ROWS_AT_ONCE - 1;
}

static int64_t count_strips(Tile area, int64_t columns) {
    return (area.end.i - area.first.i + columns - 1) / columns;
}

/* Cuts rows into strips of nearly equal width. */
static void add_band(TileList *tiling, Tile band, int64_t columns) {
    for (int64_t strips = count_strips(band, columns); strips > 0; strips--) {
        const int64_t unit = strips * MESH_ALIGNMENT;
        const int64_t width = (band.end.i - band.first.i + unit - 1) / unit * MESH_ALIGNMENT;
        const int64_t end = least(band.first.i + width, band.end.i);
        add_tile(tiling, (Tile){band.first, index_with(band.end, 0, end)});
        band.first.i = end;
    }
}

/* A tile takes about half of one thread's share of what is left. */
static void add_rows(TileList *tiling, Tile area, int threads) {
    const int64_t fitting = machine_cache_bytes() / CACHE_FOR_A_VECTOR * MESH_ALIGNMENT;
    const int64_t columns = least(fitting < NARROW_COLUMNS ? NARROW_COLUMNS : fitting, TILE_COLUMNS);
    while (area.first.j < area.end.j) {
        const int64_t left = area.end.j - area.first.j;
        int64_t rows = threads == 1 ? left : left * count_strips(area, columns) / (2 * (int64_t)threads);
        rows = sweep_height(least(rows < LEAST_ROWS ? LEAST_ROWS : rows, MOST_ROWS));
        if (left - rows < LEAST_ROWS)
            rows = left;
        add_band(tiling, (Tile){area.first, index_with(area.end, 1, area.first.j + rows)}, columns);
        area.first.j += rows;
    }
}

/* Of the next of some nearly equal parts. */
static int64_t part_length(int64_t left, int64_t most) {
    const int64_t parts = (left + most - 1) / most;
    return least(sweep_height((left + parts - 1) / parts), left);
}

/* Bricks are smaller where each thread would else have fewer than four. */
static void add_bricks(TileList *tiling, Tile area, int threads) {
    const Index extent = box_extent(area);
    int64_t most = BRICK_ROWS;
    while (threads > 1 && most > LEAST_ROWS &&
           count_strips(area, NARROW_COLUMNS) * extent.j * extent.k < 4 * most * most * threads)
        most -= FACE_ROWS_AT_ONCE;
    Tile brick = area;
    for (; brick.first.k < area.end.k; brick.first.k = brick.end.k) {
        brick.end.k = brick.first.k + part_length(area.end.k - brick.first.k, most);
        for (brick.first.j = area.first.j; brick.first.j < area.end.j; brick.first.j = brick.end.j) {
            brick.end.j = brick.first.j + part_length(area.end.j - brick.first.j, most);
            add_band(tiling, brick, NARROW_COLUMNS);
        }
    }
}

/* The block's cells from `first` up to `end` along its last axis. */
static void add_slab(const Plan *plan, int64_t first, int64_t end, int threads, TileList *tiling) {
    const int last = plan->method.dimensions - 1;
    const Tile area = {index_with((Index){0, 0, 0}, last, first), index_with(plan_extent(plan), last, end)};
    if (first < end)
        (last == 2 ? add_bricks : add_rows)(tiling, area, threads);
}

static void add_all(const Plan *plan, int threads, TileList *tiling) {
    const int last = plan->method.dimensions - 1, side = 2 * last;
    const int64_t length = index_along(plan_extent(plan), last), unit = last ? 1 : MESH_ALIGNMENT;
    const int64_t first = plan->neighbour[side] < 0 ? 0 : least(last ? GHOSTS : unit, length);
    int64_t end = plan->neighbour[side + 1] < 0 ? length : (length - GHOSTS) / unit * unit;
    if (end < first)
        end = first;
    tiling->count = 0;
    add_slab(plan, first, end, threads, tiling);
    tiling->inner = tiling->count;
    add_slab(plan, 0, first, threads, tiling);
    add_slab(plan, end, length, threads, tiling);
}

bool tiling_make(const Plan *plan, int threads, TileList *tiling) {
    *tiling = (TileList){0};
    add_all(plan, threads, tiling);
    tiling->tiles = calloc((size_t)tiling->count + 1, sizeof(Tile));
    add_all(plan, threads, tiling);
    return tiling->tiles != NULL;
}
