/* The fallback's bookkeeping: which small patches of the block a pass has to do again. */
#ifndef RAPIDITY_CPU_PATCHES_H
#define RAPIDITY_CPU_PATCHES_H

#include "cpu/tile.h"

/* A patch is a vector wide. It loads six rows beyond its own, and its heights suit the sweep (tile.h). */
enum { PATCH_COLUMNS = MESH_ALIGNMENT, PATCH_ROWS = 8, PATCH_SHEETS = 2 };

typedef struct {
    Index extent;             /* in patches */
    uint8_t *dirty, *touched; /* by patch: for the next pass, and in any pass of this stage */
    Tile *tiles;              /* runs of patches, as last listed */
    int64_t count;
} Patches;

#define patches_bytes VARIANT(patches_bytes)
#define patches_create VARIANT(patches_create)
#define patches_release VARIANT(patches_release)
#define patches_begin_pass VARIANT(patches_begin_pass)
#define patches_clear VARIANT(patches_clear)

double patches_bytes(const Plan *plan);
/* False without memory. To be released in any case. */
bool patches_create(const Plan *plan, Patches *patches);
void patches_release(Patches *patches);

/* By any thread: the next pass is to update this cell again, if the block has it. */
static inline void patches_soil(const Patches *patches, const Layout *layout, Index at) {
    if (at.i < 0 || at.i >= layout->nx || at.j < 0 || at.j >= layout->ny || at.k < 0 || at.k >= layout->nz)
        return;
    const Index patch = {at.i / PATCH_COLUMNS, at.j / PATCH_ROWS, at.k / PATCH_SHEETS};
    __atomic_store_n(&patches->dirty[cell_number(patches->extent, patch)], true, __ATOMIC_RELAXED);
}

/* By all ranks together, between two passes: gives the cells the shares that they want, and lists the patches
 * whose faces that changes. */
void patches_begin_pass(Patches *patches, Mesh *mesh);

/* Sets all shares back to 0. */
void patches_clear(Patches *patches, Mesh *mesh);

#endif
