/* Where the gas is uniform along an axis, to the bit, neighbouring faces have the same flux. Such
 * stretches at either end of a tile's rows are copied, not computed, under every scheme. */
#ifndef RAPIDITY_CPU_SIMD_UNIFORM_H
#define RAPIDITY_CPU_SIMD_UNIFORM_H

#include "cpu/simd/ring.h"

/* The x faces of a row that must be computed, and then the others from those. */
Range SIMD(uniform_range_x)(Sweep *sweep, int64_t row);
void SIMD(uniform_fill_x)(Sweep *sweep, int64_t row, Range computed);

/* Compares a row that has entered the ring with the one below. */
void SIMD(uniform_note_row)(Sweep *sweep, int64_t row);
/* What must be computed of FACE_ROWS_AT_ONCE rows of y faces, and then a row's others from the row below. */
Range SIMD(uniform_range_y)(const Sweep *sweep, int64_t row);
void SIMD(uniform_fill_y)(Sweep *sweep, int64_t row, Range computed);

#endif
