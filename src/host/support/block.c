/* Cuts a box of cells into pieces. */
#include "support/block.h"

enum { BLOCK_AXES = 3 };

/* The length of a full piece along an axis. */
static int64_t piece_length(rap_block block, int64_t most, int axis) {
    for (int faster = 0; faster < axis; faster++)
        most /= block_span(block, faster).count;
    return most > 1 ? most : 1;
}

static int64_t pieces_along(rap_block block, int64_t most, int axis) {
    return (block_span(block, axis).count - 1) / piece_length(block, most, axis) + 1;
}

int64_t block_piece_count(rap_block block, int64_t most) {
    int64_t count = block_size(block) > 0;
    for (int axis = 0; count && axis < BLOCK_AXES; axis++)
        count *= pieces_along(block, most, axis);
    return count;
}

rap_block block_piece(rap_block block, int64_t most, int64_t index) {
    if (index >= block_piece_count(block, most))
        return (rap_block){block.i0, block.j0, 0, 0, block.k0, 0};
    BlockSpan spans[BLOCK_AXES];
    for (int axis = 0; axis < BLOCK_AXES; axis++) {
        const BlockSpan whole = block_span(block, axis);
        const int64_t length = piece_length(block, most, axis), pieces = pieces_along(block, most, axis);
        const int64_t before = index % pieces * length, left = whole.count - before;
        spans[axis] = (BlockSpan){whole.first + before, left < length ? left : length};
        index /= pieces;
    }
    return block_spanning(spans[0], spans[1], spans[2]);
}
