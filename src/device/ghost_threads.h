// Numbers the ghost cells of a block's sides, for a thread each.
#ifndef RAPIDITY_DEVICE_GHOST_THREADS_H
#define RAPIDITY_DEVICE_GHOST_THREADS_H

#include "device/device.h"

struct Ghost {
    int side;       // -1 past the last
    int64_t depth;  // then by how many
    Index touching; // the cell beside which it lies
};

static inline int64_t count_ghosts(const Layout &layout, int layers) {
    int64_t count = 0;
    for (int side = 0; side < 2 * layout.dimensions; side++)
        count += side_length(&layout, side) * layers;
    return count;
}

DEVICE Ghost ghost_numbered(const Layout &layout, int layers, int64_t n) {
    for (int side = 0; side < 2 * layout.dimensions; side++) {
        const int64_t length = side_length(&layout, side);
        if (n < length * layers)
            return {side, n / length, side_cell(&layout, side, n % length)};
        n -= length * layers;
    }
    return {-1, n, {}};
}

DEVICE int64_t ghost_index(const Layout &layout, const Ghost &ghost) {
    return layout_index(&layout, ghost.touching) + (1 + ghost.depth) * side_outward(&layout, ghost.side);
}

#endif
