/* Converts cells to the variables of `sharp`. */
#include "cpu/simd/converted.h"

INLINE void convert(Gas gas, int axis, const scalar *from, scalar *to) {
    const SharpPlanes made = {sharp_cell(gas, cell_turn(load_ring_cell(from), axis))};
    UNROLLED for (int plane = 0; plane < SHARP_PLANES; plane++, to += SPAN) {
        store(to, made.planes[plane]);
    }
}

/* The runs are packed, so that no store straddles two cache lines. */
static void convert_along_x(Sweep *sweep, int64_t row, Batch *batch) {
    const Gas gas = sweep->method.gas;
    int columns[VECTORS + STENCIL], count = 0;
    for (int n = 0, column = 0; n < batch->count; n++) {
        column = batch->column[n] > column ? batch->column[n] : column;
        batch->kept[n] = count * LANES - (column - batch->column[n]);
        for (; column < batch->column[n] + LANES + STENCIL - 1; column += LANES)
            columns[count++] = column;
    }
    for (int n = 0; n < count; n++)
        convert(gas, 0, stencil_cell(sweep, 0, row, columns[n], 0),
                sweep->sharp[RING_ROWS] + (int64_t)n * LANES);
}

static void convert_along_y(Sweep *sweep, int64_t row, Batch *batch) {
    const Gas gas = sweep->method.gas;
    uint64_t needed = 0;
    for (int n = 0; n < batch->count; n++) {
        needed |= column_bit(batch->column[n], true);
        batch->kept[n] = batch->column[n];
    }
    for (int64_t line = row - GHOSTS; line < row + GHOSTS; line++) {
        uint64_t *converted = &sweep->converted[line & (RING_ROWS - 1)];
        for (uint64_t bits = needed & ~*converted; bits; bits &= bits - 1) {
            const int end = __builtin_ctzll(bits) * MARGIN;
            for (int column = end - MARGIN; column < end; column += LANES)
                convert(gas, 1, sweep_cell(sweep, line, column),
                        sweep->sharp[line & (RING_ROWS - 1)] + column);
        }
        *converted |= needed;
    }
}

void SIMD(convert_cells)(Sweep *sweep, int axis, int64_t row, Batch *batch) {
    (axis ? convert_along_y : convert_along_x)(sweep, row, batch);
}
