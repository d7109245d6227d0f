/* The fallback's bookkeeping: which small patches of the block a pass has to do again. */
#ifndef RAPIDITY_CPU_PATCHES_H
#define RAPIDITY_CPU_PATCHES_H

#include "cpu/tile.h"

/* A patch is a vector wide. It loads six rows beyond its own, and odd heights suit the sweep. */
enum { PATCH_COLUMNS = MESH_ALIGNMENT, PATCH_ROWS = 7 };

typedef struct {
    int64_t columns, rows;    /* of patches */
    uint8_t *dirty, *touched; /* by patch: for the next pass, and in any pass of this stage */
    Tile *tiles;              /* runs of patches, as last listed */
    int64_t count;
} Patches;

#define patches_bytes IN_PRECISION(patches_bytes)
#define patches_create IN_PRECISION(patches_create)
#define patches_release IN_PRECISION(patches_release)
#define patches_begin_pass IN_PRECISION(patches_begin_pass)
#define patches_clear IN_PRECISION(patches_clear)

double patches_bytes(const Plan *plan);
/* False without memory. To be released in any case. */
bool patches_create(const Plan *plan, Patches *patches);
void patches_release(Patches *patches);

/* By any thread: the next pass is to update cell (i, j) again, if the block has it. */
static inline void patches_soil(const Patches *patches, const Layout *layout, int64_t i, int64_t j) {
    if (i >= 0 && i < layout->nx && j >= 0 && j < layout->ny)
        __atomic_store_n(&patches->dirty[j / PATCH_ROWS * patches->columns + i / PATCH_COLUMNS], true,
                         __ATOMIC_RELAXED);
}

/* By all ranks together, between two passes: gives the cells the shares that they want, and lists the patches
 * whose faces that changes. */
void patches_begin_pass(Patches *patches, Mesh *mesh);

/* Sets all shares back to 0. */
void patches_clear(Patches *patches, Mesh *mesh);

#endif
