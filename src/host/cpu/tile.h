/* The part of a block that a thread takes at a time. */
#ifndef RAPIDITY_CPU_TILE_H
#define RAPIDITY_CPU_TILE_H

#include "mesh/mesh.h"

enum { TILE_COLUMNS = 32 * MESH_ALIGNMENT };
/* In 3D a tile is a brick of at most so many rows along y and along z. Odd numbers suit the sweep. */
enum { BRICK_ROWS = 23 };

/* It has at most TILE_COLUMNS, from a multiple of MESH_ALIGNMENT. */
typedef Box Tile;

/* The first `inner` tiles read no cell of another rank. */
typedef struct {
    Tile *tiles;
    int64_t count, inner;
} TileList;

#endif
