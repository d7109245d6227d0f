/* Where a rank's cells lie in memory. The same on the host and on the device. */
#ifndef RAPIDITY_BACKEND_LAYOUT_H
#define RAPIDITY_BACKEND_LAYOUT_H

#include "physics/cell.h"
#include "physics/method.h"

#include <stdint.h>

/* A state is a set of equal planes: the pressure, the components in their order, and the tracer. Those that
 * a run lacks are NULL. */
enum { PLANE_P, PLANE_D, PLANE_TAU, PLANE_MX, PLANE_MY, PLANE_MZ, PLANE_TRACER, MAX_PLANES };
enum { FLOW_PLANES = PLANE_D + COMPONENTS };

INLINE bool has_plane(const Method *method, int plane) {
    return plane == PLANE_TRACER ? method->tracer : plane != PLANE_MZ || method->momenta == 3;
}

/* A plane holds the block's rows with their ghost cells, padded so that every row starts on a boundary. */
typedef struct {
    int64_t nx, ny, nz;   /* the block; 1 along an axis that the grid lacks */
    int64_t pitch, sheet; /* from a cell to the next along y, and along z */
    int64_t origin;       /* the index of the first cell */
    int64_t size;         /* of a plane */
    int dimensions;
} Layout;

/* Rows start at multiples of `alignment` elements, which is at least 8; that much can be read before any row,
 * and after it when the row is rounded up to such a multiple. */
INLINE Layout layout_make(Index cells, int dimensions, int64_t alignment) {
    const int64_t ghost_rows = dimensions > 1 ? GHOSTS : 0, ghost_sheets = dimensions > 2 ? GHOSTS : 0;
    const int64_t pitch = (cells.i + alignment - 1) / alignment * alignment + alignment;
    const int64_t sheet = (cells.j + 2 * ghost_rows) * pitch,
                  origin = ghost_sheets * sheet + ghost_rows * pitch + alignment;
    const Layout layout = {cells.i,
                           cells.j,
                           cells.k,
                           pitch,
                           sheet,
                           origin,
                           (cells.k + 2 * ghost_sheets) * sheet + 2 * alignment,
                           dimensions};
    return layout;
}

INLINE int64_t layout_index(const Layout *layout, Index at) {
    return layout->origin + (MOMENTA == 3 ? at.k * layout->sheet : 0) + at.j * layout->pitch + at.i;
}

/* From a cell to its neighbour along an axis. */
INLINE int64_t layout_step(const Layout *layout, int axis) {
    return axis == 0 ? 1 : MOMENTA == 2 || axis == 1 ? layout->pitch : layout->sheet;
}

INLINE Index layout_extent(const Layout *layout) {
    const Index cells = {layout->nx, layout->ny, MOMENTA == 3 ? layout->nz : 1};
    return cells;
}

INLINE int64_t layout_cells(const Layout *layout, int axis) {
    return index_along(layout_extent(layout), axis);
}

/* A cell's place among those of `extent` when they lie back to back, row by row. */
INLINE int64_t cell_number(Index extent, Index at) {
    return (at.k * extent.j + at.j) * extent.i + at.i;
}

INLINE Index cell_numbered(Index extent, int64_t number) {
    const int64_t row = number / extent.i;
    const Index at = {number - row * extent.i, row % extent.j, row / extent.j};
    return at;
}

/* The cells from `first` up to `end`. */
typedef struct {
    Index first, end;
} Box;

/* Row by row, and along a row in steps of `lanes`. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `at` is declared here */
#define FOR_EACH_VECTOR(at, box, lanes)                                                                      \
    for (Index at = (box).first, at##_first = at, at##_end = (box).end; (at).k < at##_end.k; (at).k++)       \
        for ((at).j = at##_first.j; (at).j < at##_end.j; (at).j++)                                           \
            for ((at).i = at##_first.i; (at).i < at##_end.i; (at).i += (lanes))
/* NOLINTEND(bugprone-macro-parentheses) */
#define FOR_EACH(at, box) FOR_EACH_VECTOR (at, box, 1)

INLINE Index box_extent(Box box) {
    const Index extent = {box.end.i - box.first.i, box.end.j - box.first.j, box.end.k - box.first.k};
    return extent;
}

INLINE int64_t box_count(Box box) {
    const Index extent = box_extent(box);
    return extent.i * extent.j * extent.k;
}

INLINE Box all_cells(const Layout *layout) {
    const Box box = {{0, 0, 0}, layout_extent(layout)};
    return box;
}

/* A face goes with the cell on its high side. */
INLINE Box all_faces(const Layout *layout, int axis) {
    const Box box = {{0, 0, 0}, index_moved(layout_extent(layout), axis, 1)};
    return box;
}

/* Sides are numbered as rap_side: twice the axis, plus one for the high end. This is the index, along that
 * axis, of the cells `depth` inside a side (0 touches it). Ghost cell g has depth -1 - g. */
INLINE int64_t side_across(const Layout *layout, int side, int64_t depth) {
    return side % 2 ? layout_cells(layout, side / 2) - 1 - depth : depth;
}

/* From a cell to the next one further out through a side. */
INLINE int64_t side_outward(const Layout *layout, int side) {
    return side % 2 ? layout_step(layout, side / 2) : -layout_step(layout, side / 2);
}

/* So many layers from `depth` inwards, with a margin of ghost cells along the grid's other axes. */
INLINE Box side_layers(const Layout *layout, int side, int64_t depth, int layers, int margin) {
    Box box = all_cells(layout);
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        box.first = index_moved(box.first, axis, axis < layout->dimensions ? -margin : 0);
        box.end = index_moved(box.end, axis, axis < layout->dimensions ? margin : 0);
    }
    const int64_t first = side_across(layout, side, side % 2 ? depth + layers - 1 : depth);
    box.first = index_with(box.first, side / 2, first);
    box.end = index_with(box.end, side / 2, first + layers);
    return box;
}

INLINE Box side_cells(const Layout *layout, int side) {
    return side_layers(layout, side, 0, 1, 0);
}

/* How many cells touch a side. They are numbered row by row. */
INLINE int64_t side_length(const Layout *layout, int side) {
    return layout_cells(layout, other_axis(side / 2, 0)) * layout_cells(layout, other_axis(side / 2, 1));
}

INLINE int64_t side_number(const Layout *layout, int side, Index at) {
    const int64_t first = index_along(at, other_axis(side / 2, 0));
    return MOMENTA == 2 ? first
                        : first + layout_cells(layout, other_axis(side / 2, 0)) *
                                      index_along(at, other_axis(side / 2, 1));
}

INLINE Index side_cell(const Layout *layout, int side, int64_t number) {
    const int axis = side / 2;
    const int64_t length = layout_cells(layout, other_axis(axis, 0)),
                  line = MOMENTA == 3 && layout->dimensions == 3 ? number / length : 0;
    const Index origin = {0, 0, 0};
    return index_with(index_with(index_with(origin, axis, side_across(layout, side, 0)), other_axis(axis, 0),
                                 number - line * length),
                      other_axis(axis, 1), line);
}

#endif
