/* Which thread takes which face or cell.
 *
 * Along either axis a warp takes WARP neighbours in a row, starting at a multiple of WARP, so that every
 * access is coalesced. A block takes a tile of such rows. Tiles are numbered along a one-dimensional grid,
 * because the other dimensions of a grid end at 65,535. */
#ifndef RAPIDITY_DEVICE_TILES_H
#define RAPIDITY_DEVICE_TILES_H

#include "physics/inline.h"

#include <stdint.h>

enum { WARP = 32 };

/* Columns [0, columns) of rows [first_row, first_row + rows). Face (i, j) is the low face of cell (i, j). */
typedef struct {
    int64_t columns, first_row, rows;
} Region;

INLINE int64_t groups_of(int64_t count, int64_t size) {
    return (count + size - 1) / size;
}

INLINE Region all_faces(int64_t nx, int64_t ny, int axis) {
    const Region region = {nx + (axis == 0), 0, ny + (axis == 1)};
    return region;
}

#endif
