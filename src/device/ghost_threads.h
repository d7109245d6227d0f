// Numbers the ghost cells of a block's sides, for a thread each.
#ifndef RAPIDITY_DEVICE_GHOST_THREADS_H
#define RAPIDITY_DEVICE_GHOST_THREADS_H

#include "device/device.h"

struct Ghost {
    int side;             // -1 past the last
    int64_t depth, along; // `along` then tells by how many
};

static __host__ __device__ __forceinline__ int64_t count_ghosts(const Layout &layout, int layers) {
    return 2 * (layout.ny + (layout.dimensions == 2 ? layout.nx : 0)) * layers;
}

DEVICE Ghost ghost_numbered(const Layout &layout, int layers, int64_t n) {
    for (int side = 0; side < 2 * layout.dimensions; side++) {
        const int64_t length = layout_side_length(&layout, side);
        if (n < length * layers)
            return {side, n / length, n % length};
        n -= length * layers;
    }
    return {-1, 0, n};
}

#endif
