/* Boxes of cells, axis by axis and piece by piece. Their values lie row by row. */
#ifndef RAPIDITY_SUPPORT_BLOCK_H
#define RAPIDITY_SUPPORT_BLOCK_H

#include <rapidity/solver.h>

/* So many cells along an axis, from the first. */
typedef struct {
    int64_t first, count;
} BlockSpan;

static inline BlockSpan block_span(rap_block block, int axis) {
    return axis == 0   ? (BlockSpan){block.i0, block.nx}
           : axis == 1 ? (BlockSpan){block.j0, block.ny}
                       : (BlockSpan){block.k0, block.nz};
}

static inline rap_block block_spanning(BlockSpan x, BlockSpan y, BlockSpan z) {
    return (rap_block){x.first, y.first, x.count, y.count, z.first, z.count};
}

/* A part of a dataset that has one dimension. */
static inline rap_block block_line(int64_t first, int64_t count) {
    return (rap_block){first, 0, count, 1, 0, 1};
}

static inline int64_t block_size(rap_block block) {
    return block.nx * block.ny * block.nz;
}

/* The place of cell (i, j, k) of the whole grid among the block's values. */
static inline int64_t block_place(rap_block block, int64_t i, int64_t j, int64_t k) {
    return ((k - block.k0) * block.ny + (j - block.j0)) * block.nx + (i - block.i0);
}

/* The cells that lie in both; there may be none. */
rap_block block_overlap(rap_block a, rap_block b);

/* A block in pieces of at most `most` values, in their order: whole sheets, whole rows of one sheet, or a
 * part of one row. Pieces past the last are empty. */
int64_t block_piece_count(rap_block block, int64_t most);
rap_block block_piece(rap_block block, int64_t most, int64_t index);

#endif
