/* How a rank's block is cut into tiles for the threads. */
#ifndef RAPIDITY_CPU_TILING_H
#define RAPIDITY_CPU_TILING_H

#include "cpu/kernels.h"

/* The first `inner` tiles read no cell of another rank. */
typedef struct {
    Tile *tiles; /* to free() */
    int64_t count, inner;
} Tiling;

/* False without memory. */
bool tiling_make(const Plan *plan, int threads, Tiling *tiling);

#endif
