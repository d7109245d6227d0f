/* The fallback's bookkeeping: which small patches of the block a pass has to do again. */
#ifndef RAPIDITY_CPU_PATCHES_H
#define RAPIDITY_CPU_PATCHES_H

#include "cpu/kernels.h"

typedef struct {
    Tile *tiles; /* the patches to do again */
    int64_t count;
    uint8_t *listed; /* by patch */
} Patches;

double patches_bytes(const Plan *plan);
/* False without memory. To be released in any case. */
bool patches_create(const Plan *plan, Patches *patches);
void patches_release(Patches *patches);

/* Marks the fresh cells, on all ranks together, and lists the patches whose faces that changes. Cells can be
 * fresh anywhere after the `first` pass, and later only in the listed patches. */
void patches_mark(Patches *patches, Mesh *mesh, bool first);

#endif
