/* The first look at a row of faces, under the schemes that have gentle pairs (shortcuts.h). */
#ifndef RAPIDITY_CPU_SIMD_SCAN_H
#define RAPIDITY_CPU_SIMD_SCAN_H

#include "cpu/simd/ring.h"

/* The vectors of a row that may hold a troubled face, by their columns. */
typedef struct {
    int count, column[VECTORS + 1];
} Candidates;

INLINE void add_candidate_if(Candidates *candidates, int *count, int column, bool candidate) {
    candidates->column[*count] = column;
    *count += candidate;
}

/* Of a row's x faces, or of FACE_ROWS_AT_ONCE rows of y faces. Except under h1, each gets the linear flux. */
void SIMD(scan_x)(Sweep *sweep, int64_t row, Range range, Candidates candidates[]);
void SIMD(scan_y)(Sweep *sweep, int64_t row, Range range, Candidates candidates[]);

#endif
