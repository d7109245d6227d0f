/* Which thread takes which face or cell.
 *
 * Along any axis a warp takes WARP neighbours in a row, starting at a multiple of WARP, so that every
 * access is coalesced. A block takes a tile of such rows, which follow each other along y, or for z faces
 * along z. Tiles are numbered along a one-dimensional grid, because the other dimensions of a grid end at
 * 65,535. */
#ifndef RAPIDITY_DEVICE_TILES_H
#define RAPIDITY_DEVICE_TILES_H

#include "backend/layout.h"

#include <stdint.h>

enum { WARP = 32, TILE_ROWS = 8, BLOCK = WARP * TILE_ROWS };
enum { HALF_OCCUPANCY = 1024 / BLOCK }; /* blocks on a multiprocessor; it leaves a thread 64 registers */
/* For each multiprocessor, in a kernel whose blocks take tile after tile: enough to even out the load, and
 * few enough that a pass with little to do is soon over. Two, three or four run at a time. */
enum { STRIDING_BLOCKS = 24 };
#define WHOLE_WARP 0xFFFFFFFFU

INLINE int64_t groups_of(int64_t count, int64_t size) {
    return (count + size - 1) / size;
}

#endif
