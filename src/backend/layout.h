/* Where a rank's cells lie in memory. The same on the host and on the device. */
#ifndef RAPIDITY_BACKEND_LAYOUT_H
#define RAPIDITY_BACKEND_LAYOUT_H

#include "physics/method.h"

#include <stdint.h>

/* A state is a set of equal planes, in the order of the first rap_field values, but with tau for E. */
enum { PLANE_D, PLANE_MX, PLANE_MY, PLANE_TAU, PLANE_P, PLANE_TRACER, MAX_PLANES };
enum { FLOW_PLANES = PLANE_TRACER };

/* A plane holds the block's rows with their ghost cells, padded so that every row starts on a boundary. */
typedef struct {
    int64_t nx, ny; /* the block; ny is 1 in 1D */
    int64_t pitch;  /* from a row to the next */
    int64_t origin; /* the index of cell (0, 0) */
    int64_t size;   /* of a plane */
    int dimensions;
} Layout;

/* Rows start at multiples of `alignment` elements, which is at least 8; that much can be read before any row,
 * and after it when the row is rounded up to such a multiple. */
INLINE Layout layout_make(int64_t nx, int64_t ny, int dimensions, int64_t alignment) {
    const int64_t ghost_rows = dimensions == 2 ? GHOSTS : 0;
    const int64_t pitch = (nx + alignment - 1) / alignment * alignment + alignment;
    const int64_t origin = ghost_rows * pitch + alignment;
    const Layout layout = {nx, ny, pitch, origin, origin + (ny + ghost_rows) * pitch + alignment, dimensions};
    return layout;
}

INLINE int64_t layout_index(const Layout *layout, int64_t i, int64_t j) {
    return layout->origin + j * layout->pitch + i;
}

/* From a cell to its neighbour along an axis: 0 is x, 1 is y. */
INLINE int64_t layout_step(const Layout *layout, int axis) {
    return axis == 0 ? 1 : layout->pitch;
}

INLINE int64_t layout_cells(const Layout *layout, int axis) {
    return axis == 0 ? layout->nx : layout->ny;
}

/* Sides are numbered as rap_side: twice the axis, plus one for the high end. */
INLINE int64_t layout_side_length(const Layout *layout, int side) {
    return layout_cells(layout, 1 - side / 2);
}

/* The cell `depth` cells inside a side (0 touches it), in row or column `along`. Ghost cell g has depth -1 -
 * g. */
INLINE int64_t layout_side_index(const Layout *layout, int side, int64_t depth, int64_t along) {
    const int64_t across = side % 2 ? layout_cells(layout, side / 2) - 1 - depth : depth;
    return side / 2 ? layout_index(layout, along, across) : layout_index(layout, across, along);
}

#endif
