/* Lists the patches that a pass of the fallback does again. */
#include "cpu/patches.h"

#include "mesh/ghosts.h"

#include <stdlib.h>

/* A run of patches goes on across a gap of so many: to start another costs more. */
enum { WIDEST_GAP = 2 };

static Patches patches_of(const Plan *plan) {
    return (Patches){.extent = {(plan->block.nx + PATCH_COLUMNS - 1) / PATCH_COLUMNS,
                                (plan->block.ny + PATCH_ROWS - 1) / PATCH_ROWS,
                                (plan->block.nz + PATCH_SHEETS - 1) / PATCH_SHEETS}};
}

static size_t count_patches(const Patches *patches) {
    return (size_t)(patches->extent.i * patches->extent.j * patches->extent.k);
}

double patches_bytes(const Plan *plan) {
    const Patches patches = patches_of(plan);
    return (double)count_patches(&patches) * (sizeof(Tile) + 2);
}

bool patches_create(const Plan *plan, Patches *patches) {
    *patches = patches_of(plan);
    const size_t count = count_patches(patches);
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
    for (int64_t line = 0; line < patches->extent.j * patches->extent.k;
         line++, chosen += patches->extent.i) {
        const int64_t row = line % patches->extent.j, sheet = line / patches->extent.j;
        const uint8_t *end = chosen + patches->extent.i;
        for (const uint8_t *first = chosen; (first = memchr(first, true, (size_t)(end - first)));) {
            const uint8_t *last = first;
            for (const uint8_t *next = first + 1; next < end && next - last <= WIDEST_GAP + 1 &&
                                                  (next - first) * PATCH_COLUMNS < NARROW_COLUMNS;
                 next++)
                last = *next ? next : last;
            patches->tiles[patches->count++] = (Tile){
                {(first - chosen) * PATCH_COLUMNS, row * PATCH_ROWS, sheet * PATCH_SHEETS},
                {least((last + 1 - chosen) * PATCH_COLUMNS, layout->nx),
                 least((row + 1) * PATCH_ROWS, layout->ny), least((sheet + 1) * PATCH_SHEETS, layout->nz)}};
            first = last + 1;
        }
    }
}

/* In the listed patches, the shares become those that are wanted, or with `clear` both become 0. */
static void set_shares(const Patches *patches, const Mesh *mesh, bool clear) {
#pragma omp parallel for num_threads(mesh->threads) if (patches->count > 16 * (int64_t)mesh->threads)
    for (int64_t n = 0; n < patches->count; n++) {
        const Tile tile = patches->tiles[n];
        const size_t bytes = (size_t)(tile.end.i - tile.first.i) * sizeof(scalar);
        FOR_EACH_VECTOR (row, tile, TILE_COLUMNS) {
            const int64_t at = layout_index(&mesh->layout, row);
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
        FOR_EACH (at, side_cells(layout, side))
            if (mesh->share[layout_index(layout, at) + side_outward(layout, side)] > 0)
                patches_soil(patches, layout, at);
    }
}

static void wipe_dirty(Patches *patches) {
    for (size_t n = 0; n < count_patches(patches); n++)
        patches->touched[n] |= patches->dirty[n];
    memset(patches->dirty, 0, count_patches(patches));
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
    memset(patches->touched, 0, count_patches(patches));
}
