// A thread for each ghost cell of a block's sides.
#ifndef RAPIDITY_DEVICE_GHOST_THREADS_H
#define RAPIDITY_DEVICE_GHOST_THREADS_H

#include "device/device.h"

struct Ghost {
    int side; // -1 for a spare thread
    int64_t depth, along;
};

inline Shape over_ghosts(const Layout &layout, int layers) {
    return threads_for(2 * (layout.ny + (layout.dimensions == 2 ? layout.nx : 0)) * layers);
}

static __device__ __forceinline__ Ghost thread_ghost(const Layout &layout, int layers) {
    int64_t n = thread_number();
    for (int side = 0; side < 2 * layout.dimensions; side++) {
        const int64_t length = layout_side_length(&layout, side);
        if (n < length * layers)
            return {side, n / length, n % length};
        n -= length * layers;
    }
    return {-1, 0, 0};
}

#endif
