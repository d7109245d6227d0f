/* Cells in the variables of `sharp`. Each is converted once along an axis, for the six faces that read it. */
#ifndef RAPIDITY_CPU_SIMD_CONVERTED_H
#define RAPIDITY_CPU_SIMD_CONVERTED_H

#include "cpu/simd/ring.h"

typedef union {
    SharpCell cell;
    real planes[SHARP_PLANES];
} SharpPlanes;

/* Where the cells of a row's faces are kept, before a batch's `kept` is added. */
INLINE View converted_view(Sweep *sweep, int axis, int64_t row) {
    View view;
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        view.cell[k] =
            axis ? sweep->sharp[(row + k - GHOSTS) & (RING_ROWS - 1)] : sweep->sharp[RING_ROWS] + k;
    }
    return view;
}

INLINE SharpCell load_converted(const scalar *from) {
    SharpPlanes loaded;
    UNROLLED for (int plane = 0; plane < SHARP_PLANES; plane++, from += SPAN) {
        loaded.planes[plane] = load(from);
    }
    return loaded.cell;
}

/* Converts the cells that a batch reads. Along x its vectors may start at any column. */
void SIMD(convert_cells)(Sweep *sweep, int axis, int64_t row, Batch *batch);

#endif
