/* The part of a block that a thread takes at a time. */
#ifndef RAPIDITY_CPU_TILE_H
#define RAPIDITY_CPU_TILE_H

#include "mesh/mesh.h"

/* Long rows stream best from memory, as long as the ring stays in the second-level cache. Bricks and the
 * fallback's patches are always narrow. */
enum { TILE_COLUMNS = 56 * MESH_ALIGNMENT, NARROW_COLUMNS = 32 * MESH_ALIGNMENT };
/* The sweep finds so many rows of y faces at a time, which share most of their loads. It wastes none of them
 * if a tile's height is one short of a multiple. */
enum { FACE_ROWS_AT_ONCE = 3 };
/* In 3D a tile is a brick of at most so many rows along y and along z. */
enum { BRICK_ROWS = 23 };

/* It has at most TILE_COLUMNS, from a multiple of MESH_ALIGNMENT. */
typedef Box Tile;

/* The first `inner` tiles read no cell of another rank. */
typedef struct {
    Tile *tiles;
    int64_t count, inner;
} TileList;

#endif
