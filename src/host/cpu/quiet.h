/* Uniform gas that no wave has reached is not swept at all. Its cells stay as they are, in all three states.
 *
 * A map of small blocks tells which are awake. A cell that changes wakes the blocks that its neighbours'
 * stencils reach, and a block never sleeps again. */
#ifndef RAPIDITY_CPU_QUIET_H
#define RAPIDITY_CPU_QUIET_H

#include "cpu/tile.h"

enum { QUIET_COLUMNS = MESH_ALIGNMENT, QUIET_ROWS = 8 };

typedef struct {
    uint8_t *awake; /* NULL if all are */
    Index extent;   /* in blocks, which have QUIET_ROWS along z too */
} Quiet;

#define quiet_create VARIANT(quiet_create)
#define quiet_wake VARIANT(quiet_wake)
#define quiet_most_parts VARIANT(quiet_most_parts)
#define quiet_split VARIANT(quiet_split)

/* Looks at the present state. False without memory; `awake` is to be freed in any case. */
bool quiet_create(Mesh *mesh, Quiet *quiet);

/* By any thread: the cells of this area have changed, or may. */
void quiet_wake(const Quiet *quiet, Tile area);

/* How many parts `quiet_split` can make of a tile, of either kind. */
int64_t quiet_most_parts(Tile tile);

/* Adds a tile's parts to the two lists. The cells of a part that is asleep are all alike. */
void quiet_split(const Quiet *quiet, Tile tile, TileList *awake, TileList *asleep);

#endif
