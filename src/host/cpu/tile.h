/* The part of a block that a thread takes at a time. */
#ifndef RAPIDITY_CPU_TILE_H
#define RAPIDITY_CPU_TILE_H

#include "mesh/mesh.h"

enum { TILE_COLUMNS = 32 * MESH_ALIGNMENT };
/* The sweep finds so many rows of y faces at a time, which share most of their loads. It wastes none of them
 * if a tile's height is one short of a multiple. */
enum { FACE_ROWS_AT_ONCE = 2 };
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
