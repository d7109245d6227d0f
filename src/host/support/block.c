/* Cuts boxes of cells. */
#include "support/block.h"

enum { BLOCK_AXES = 3 };

rap_block block_overlap(rap_block a, rap_block b) {
    BlockSpan spans[BLOCK_AXES];
    for (int axis = 0; axis < BLOCK_AXES; axis++) {
        const BlockSpan one = block_span(a, axis), other = block_span(b, axis);
        const int64_t first = one.first > other.first ? one.first : other.first;
        const int64_t ends[2] = {one.first + one.count, other.first + other.count},
                      end = ends[ends[1] < ends[0]];
        spans[axis] = (BlockSpan){first, end > first ? end - first : 0};
    }
    return block_spanning(spans[0], spans[1], spans[2]);
}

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
    if (block_size(block) == 0)
        return 0;
    int64_t count = 1;
    for (int axis = 0; axis < BLOCK_AXES; axis++)
        count *= pieces_along(block, most, axis);
    return count;
}

rap_block block_piece(rap_block block, int64_t most, int64_t index) {
    if (index >= block_piece_count(block, most))
        return (rap_block){block.i0, block.j0, 0, 0, block.k0, 0};
    BlockSpan spans[BLOCK_AXES];
    for (int axis = 0; axis < BLOCK_AXES; axis++) {
        const int64_t length = piece_length(block, most, axis), pieces = pieces_along(block, most, axis);
        spans[axis] = (BlockSpan){block_span(block, axis).first + index % pieces * length, length};
        index /= pieces;
    }
    return block_overlap(block, block_spanning(spans[0], spans[1], spans[2]));
}
