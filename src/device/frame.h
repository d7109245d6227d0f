// Places within one tile, in small numbers, for the kernels that take all its faces and cells.
#ifndef RAPIDITY_DEVICE_FRAME_H
#define RAPIDITY_DEVICE_FRAME_H

#include "device/fields.h"

// A cell, or its low face, counted from the tile's first.
struct Spot {
    int x, y;
};

// The first cell of a tile, and how many it has inside the grid.
struct Frame {
    Place corner;
    int width, height;
};

template <int dimensions> DEVICE Frame frame_at(const Layout &layout, Place corner) {
    const int64_t width = layout.nx - corner.i, height = layout.ny - corner.j;
    constexpr int columns = COLUMNS<dimensions>, rows = ROWS<dimensions>;
    return {corner, width < columns ? static_cast<int>(width) : columns,
            dimensions == 2 && height < rows ? static_cast<int>(height) : rows};
}

DEVICE int spot_along(Spot spot, int axis) {
    return axis ? spot.y : spot.x;
}

DEVICE int frame_length(const Frame &frame, int axis) {
    return axis ? frame.height : frame.width;
}

DEVICE bool has_face(const Frame &frame, int axis, Spot spot) {
    return spot.x < frame.width + (axis == 0) && spot.y < frame.height + (axis == 1);
}

DEVICE Place place_of(const Layout &layout, const Frame &frame, Spot spot) {
    const Place &corner = frame.corner;
    return {{corner.i + spot.x, corner.j + spot.y, corner.k},
            corner.at + spot.y * layout.pitch + spot.x,
            spot.x < frame.width && spot.y < frame.height};
}

// The lower or the `upper` rows of a tile, of which the grid may have none.
DEVICE Frame frame_half(const Layout &layout, const Frame &frame, bool upper) {
    constexpr int rows = TILE_ROWS / 2;
    if (upper)
        return {place_of(layout, frame, {0, rows}), frame.width, frame.height - rows};
    return {frame.corner, frame.width, frame.height < rows ? frame.height : rows};
}

// Whether a face is the low face of one of the tile's cells, or the block's last.
DEVICE bool owns_face(const Layout &layout, const Frame &frame, int axis, Spot spot) {
    return spot_along(spot, axis) < frame_length(frame, axis) ||
           index_along(frame.corner, axis) + frame_length(frame, axis) == layout_cells(&layout, axis);
}

// How many cells a place along an axis lies beyond so many of them.
DEVICE int cells_beyond(int place, int length) {
    return place < 0 ? -place : place - length + 1;
}

template <int dimensions> DEVICE Spot own_spot() {
    return {thread_in_block() % COLUMNS<dimensions>, thread_in_block() / COLUMNS<dimensions>};
}

// The faces that end the tile along an axis, for one warp. Its spare lanes get none that the tile has.
template <int dimensions> DEVICE Spot last_face(int axis) {
    return axis ? Spot{thread_lane(), ROWS<dimensions>} : Spot{COLUMNS<dimensions>, thread_lane()};
}

struct Face {
    int axis;
    Spot spot;
};

// The low faces of the cells along each axis, and then the last ones along y and x. A warp's have one axis.
template <int dimensions> DEVICE Face tile_face(int n) {
    constexpr int columns = COLUMNS<dimensions>, rows = ROWS<dimensions>;
    constexpr int last = dimensions == 2 ? 2 * BLOCK + columns : BLOCK;
    if (n >= last)
        return {0, {columns, n - last}};
    return {n >= BLOCK, {n % columns, n / columns - (n >= BLOCK ? rows : 0)}};
}

// Calls `visit(spot)` for the thread's faces along an axis: its cell's, and in one warp the tile's last.
template <int dimensions, int axis, class Visit> DEVICE void visit_faces(const Frame &frame, Visit visit) {
    ROLLED for (int trip = 0; trip <= (thread_in_block() / WARP == axis); trip++) {
        const Spot spot = trip ? last_face<dimensions>(axis) : own_spot<dimensions>();
        if (has_face(frame, axis, spot))
            visit(spot);
    }
}

#endif
