/* Lists the patches that a pass of the fallback does again. */
#include "cpu/patches.h"

#include "mesh/ghosts.h"

#include <stdlib.h>

/* A run of patches goes on across a gap of so many: to start another costs more. */
enum { WIDEST_GAP = 2 };

static Patches patches_of(const Plan *plan) {
    return (Patches){.columns = (plan->block.nx + PATCH_COLUMNS - 1) / PATCH_COLUMNS,
                     .rows = (plan->block.ny + PATCH_ROWS - 1) / PATCH_ROWS};
}

double patches_bytes(const Plan *plan) {
    const Patches patches = patches_of(plan);
    return (double)(patches.columns * patches.rows) * (sizeof(Tile) + 2);
}

bool patches_create(const Plan *plan, Patches *patches) {
    *patches = patches_of(plan);
    const size_t count = (size_t)(patches->columns * patches->rows);
    patches->dirty = calloc(count, 1);
    patches->touched = calloc(count, 1);
    patches->tiles = calloc(count, sizeof(Tile));
    return patches->dirty && patches->touched && patches->tiles;
}

void patches_release(Patches *patches) {
    free(patches->dirty);
    free(patches->touched);
    free(patches->tiles);
}

static int64_t least(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static void list_runs(Patches *patches, const Layout *layout, const uint8_t *chosen) {
    patches->count = 0;
    for (int64_t row = 0; row < patches->rows; row++, chosen += patches->columns) {
        const uint8_t *end = chosen + patches->columns;
        for (const uint8_t *first = chosen; (first = memchr(first, true, (size_t)(end - first)));) {
            const uint8_t *last = first;
            for (const uint8_t *next = first + 1;
                 next < end && next - last <= WIDEST_GAP + 1 && (next - first) * PATCH_COLUMNS < TILE_COLUMNS;
                 next++)
                last = *next ? next : last;
            patches->tiles[patches->count++] = (Tile){
                (first - chosen) * PATCH_COLUMNS, least((last + 1 - chosen) * PATCH_COLUMNS, layout->nx),
                row * PATCH_ROWS, least((row + 1) * PATCH_ROWS, layout->ny)};
            first = last + 1;
        }
    }
}

/* In the listed patches, the shares become those that are wanted, or with `clear` both become 0. */
static void set_shares(const Patches *patches, const Mesh *mesh, bool clear) {
#pragma omp parallel for num_threads(mesh->threads) if (patches->count > 16 * (int64_t)mesh->threads)
    for (int64_t n = 0; n < patches->count; n++) {
        const Tile tile = patches->tiles[n];
        const size_t bytes = (size_t)(tile.i1 - tile.i0) * sizeof(scalar);
        for (int64_t j = tile.j0; j < tile.j1; j++) {
            const int64_t at = layout_index(&mesh->layout, tile.i0, j);
            if (clear)
                memset(mesh->wanted + at, 0, bytes);
            memcpy(mesh->share + at, mesh->wanted + at, bytes);
        }
    }
}

/* Doing a patch again changes nothing unless its shares have changed, so old ones need not be told apart. */
static void soil_beside_ghosts(const Patches *patches, const Mesh *mesh) {
    const Layout *layout = &mesh->layout;
    for (int side = 0; side < 2 * layout->dimensions; side++) {
        if (!boundary_is_shared(mesh->plan->boundary[side]))
            continue;
        const int64_t across = side % 2 ? layout_cells(layout, side / 2) - 1 : 0;
        for (int64_t along = 0; along < layout_side_length(layout, side); along++)
            if (mesh->share[layout_side_index(layout, side, -1, along)] > 0)
                patches_soil(patches, layout, side / 2 ? along : across, side / 2 ? across : along);
    }
}

static void wipe_dirty(Patches *patches) {
    for (int64_t n = 0; n < patches->columns * patches->rows; n++)
        patches->touched[n] |= patches->dirty[n];
    memset(patches->dirty, 0, (size_t)(patches->columns * patches->rows));
}

void patches_begin_pass(Patches *patches, Mesh *mesh) {
    list_runs(patches, &mesh->layout, patches->dirty);
    set_shares(patches, mesh, false);
    ghosts_of_shares(mesh);
    soil_beside_ghosts(patches, mesh);
    list_runs(patches, &mesh->layout, patches->dirty);
    wipe_dirty(patches);
}

void patches_clear(Patches *patches, Mesh *mesh) {
    wipe_dirty(patches);
    list_runs(patches, &mesh->layout, patches->touched);
    set_shares(patches, mesh, true);
    memset(patches->touched, 0, (size_t)(patches->columns * patches->rows));
}
