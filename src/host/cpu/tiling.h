/* How a rank's block is cut into tiles for the threads. */
#ifndef RAPIDITY_CPU_TILING_H
#define RAPIDITY_CPU_TILING_H

#include "cpu/tile.h"

#define tiling_make VARIANT(tiling_make)

/* False without memory. The tiles are to be freed. */
bool tiling_make(const Plan *plan, int threads, TileList *tiling);

#endif
