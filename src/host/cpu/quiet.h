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

#define quiet_map VARIANT(quiet_map)
#define quiet_create VARIANT(quiet_create)
#define quiet_wake_blocks VARIANT(quiet_wake_blocks)
#define quiet_most_parts VARIANT(quiet_most_parts)
#define quiet_split VARIANT(quiet_split)

typedef struct {
    bool (*may_change)(const Mesh *mesh, Index cell); /* other than by injection */
    int reach;                                        /* of a change, in cells */
    int first_plane, end_plane;                       /* these are copied to all three states */
} QuietRule;

/* Both look at the present state. False without memory; `awake` is to be freed in any case. */
bool quiet_map(Mesh *mesh, const QuietRule *rule, Quiet *quiet);
bool quiet_create(Mesh *mesh, Quiet *quiet);

/* By any thread. */
void quiet_wake_blocks(const Quiet *quiet, const Box *blocks);

INLINE int64_t quiet_block(int64_t cell, int size, int64_t blocks) {
    const int64_t block = cell < 0 ? 0 : cell / size;
    return block < blocks ? block : blocks - 1;
}

/* By any thread: so many cells of a row have changed, or may, and wake all within `reach`. `woken` are the
 * blocks of the caller's last call, or none. */
INLINE void quiet_wake(const Quiet *quiet, Index first, int64_t count, int reach, Box *woken) {
    const Index most = quiet->extent;
    const Box blocks = {{quiet_block(first.i - reach, QUIET_COLUMNS, most.i),
                         quiet_block(first.j - reach, QUIET_ROWS, most.j),
                         MOMENTA == 3 ? quiet_block(first.k - reach, QUIET_ROWS, most.k) : 0},
                        {quiet_block(first.i + count - 1 + reach, QUIET_COLUMNS, most.i) + 1,
                         quiet_block(first.j + reach, QUIET_ROWS, most.j) + 1,
                         MOMENTA == 3 ? quiet_block(first.k + reach, QUIET_ROWS, most.k) + 1 : 1}};
    bool known = true;
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        known &= index_along(blocks.first, axis) >= index_along(woken->first, axis) &&
                 index_along(blocks.end, axis) <= index_along(woken->end, axis);
    }
    if (known)
        return;
    *woken = blocks;
    quiet_wake_blocks(quiet, woken);
}

/* How many parts `quiet_split` can make of a tile, of either kind. */
int64_t quiet_most_parts(Tile tile);

/* Adds a tile's parts to the two lists. The cells of a part that is asleep are all alike. */
void quiet_split(const Quiet *quiet, Tile tile, TileList *awake, TileList *asleep);

#endif
