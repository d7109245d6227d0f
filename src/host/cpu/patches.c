/* Lists the patches that a pass of the fallback does again. */
#include "cpu/patches.h"

#include "mesh/ghosts.h"

#include <stdlib.h>

enum { PATCH_COLUMNS = MESH_ALIGNMENT, PATCH_ROWS = 3 };

static int64_t patches_in_row(int64_t nx) {
    return (nx + PATCH_COLUMNS - 1) / PATCH_COLUMNS;
}

static size_t count_patches(const Plan *plan) {
    return (size_t)(patches_in_row(plan->block.nx) * ((plan->block.ny + PATCH_ROWS - 1) / PATCH_ROWS));
}

double patches_bytes(const Plan *plan) {
    return (double)count_patches(plan) * (2 * sizeof(Tile) + 1);
}

/* The list has room for one pass's patches behind those of the pass before. */
bool patches_create(const Plan *plan, Patches *patches) {
    *patches = (Patches){.tiles = calloc(2 * count_patches(plan), sizeof(Tile)),
                         .listed = calloc(count_patches(plan), 1)};
    return patches->tiles && patches->listed;
}

void patches_release(Patches *patches) {
    free(patches->tiles);
    free(patches->listed);
}

static uint8_t *listed(const Patches *patches, const Layout *layout, int64_t i, int64_t j) {
    return patches->listed + j / PATCH_ROWS * patches_in_row(layout->nx) + i / PATCH_COLUMNS;
}

static void list_cell(Patches *patches, const Layout *layout, int64_t i, int64_t j) {
    if (i < 0 || i >= layout->nx || j < 0 || j >= layout->ny || *listed(patches, layout, i, j))
        return;
    *listed(patches, layout, i, j) = true;
    const int64_t i0 = i - i % PATCH_COLUMNS, i1 = i0 + PATCH_COLUMNS;
    const int64_t j0 = j - j % PATCH_ROWS, j1 = j0 + PATCH_ROWS;
    patches->tiles[patches->count++] =
        (Tile){i0, i1 < layout->nx ? i1 : layout->nx, j0, j1 < layout->ny ? j1 : layout->ny};
}

static void mark_fresh(Patches *patches, Mesh *mesh, Tile area) {
    const Layout *layout = &mesh->layout;
    for (int64_t j = area.j0; j < area.j1; j++) {
        uint8_t *row = mesh->fresh + layout_index(layout, 0, j), *cell = row + area.i0;
        while ((cell = memchr(cell, true, (size_t)(row + area.i1 - cell)))) {
            const int64_t i = cell - row;
            *cell = false;
            mesh->marked[layout_index(layout, i, j)] = true;
            for (int offset = -1; offset <= 1; offset++) {
                list_cell(patches, layout, i + offset, j);
                list_cell(patches, layout, i, j + offset);
            }
        }
    }
}

/* Doing a patch again changes nothing unless its marks have changed, so old marks need not be told apart. */
static void list_beside_ghosts(Patches *patches, const Mesh *mesh) {
    const Layout *layout = &mesh->layout;
    for (int side = 0; side < 2 * layout->dimensions; side++) {
        const BoundaryKind boundary = mesh->plan->boundary[side];
        if (boundary != BOUNDARY_PERIODIC && boundary != BOUNDARY_RANK)
            continue;
        const int64_t across = side % 2 ? layout_cells(layout, side / 2) - 1 : 0;
        for (int64_t along = 0; along < layout_side_length(layout, side); along++)
            if (mesh->marked[layout_side_index(layout, side, -1, along)])
                list_cell(patches, layout, side / 2 ? along : across, side / 2 ? across : along);
    }
}

void patches_mark(Patches *patches, Mesh *mesh, bool first) {
    const Layout *layout = &mesh->layout;
    if (first) {
        memset(mesh->marked, 0, (size_t)layout->size);
        patches->tiles[0] = (Tile){0, layout->nx, 0, layout->ny};
        patches->count = 1;
    }
    const int64_t before = patches->count;
    for (int64_t n = 0; n < before; n++)
        mark_fresh(patches, mesh, patches->tiles[n]);
    ghosts_of_marks(mesh);
    list_beside_ghosts(patches, mesh);
    patches->count -= before;
    memmove(patches->tiles, patches->tiles + before, (size_t)patches->count * sizeof(Tile));
    for (int64_t n = 0; n < patches->count; n++)
        *listed(patches, layout, patches->tiles[n].i0, patches->tiles[n].j0) = false;
}
