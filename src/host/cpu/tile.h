/* The part of a block that a thread takes at a time. */
#ifndef RAPIDITY_CPU_TILE_H
#define RAPIDITY_CPU_TILE_H

#include "mesh/mesh.h"

enum { TILE_COLUMNS = 32 * MESH_ALIGNMENT };

/* Columns [i0, i1) of rows [j0, j1): at most TILE_COLUMNS, from a multiple of MESH_ALIGNMENT. */
typedef struct {
    int64_t i0, i1, j0, j1;
} Tile;

/* The first `inner` tiles read no cell of another rank. */
typedef struct {
    Tile *tiles;
    int64_t count, inner;
} TileList;

#endif
