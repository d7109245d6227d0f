/* Finds stretches of uniform gas, and copies their fluxes. */
#include "cpu/simd/uniform.h"

INLINE bool same_cells(const scalar *a, const scalar *b) {
    if (a[AT_PRESSURE] != b[AT_PRESSURE]) /* sooner than a vector that straddles two fresh ones */
        return false;
    words different = {0};
    UNROLLED for (int plane = 0; plane < FLOW_PLANES * SPAN; plane += SPAN) {
        different |= (words)load(a + plane) ^ (words)load(b + plane);
    }
    return no_bits(different);
}

INLINE int round_down(int column) {
    return column < 0 ? 0 : column / LANES * LANES;
}

/* The range starts and ends with a face of the uniform stretch, in a vector that is full. */
Range SIMD(uniform_range_x)(Sweep *sweep, int64_t row) {
    const scalar *cells = sweep_cell(sweep, row, 0);
    const int faces = sweep_faces(sweep, 0), last = faces + 1; /* the last cell of a stencil */
    if (sweep->job->forced)
        return (Range){0, faces};
    int low = -GHOSTS, high = last; /* the cells up to `low` are alike */
    while (low + LANES <= last && same_cells(cells + low, cells + low + 1))
        low += LANES;
    while (high - LANES >= -GHOSTS && high > low &&
           same_cells(cells + high - LANES, cells + high - LANES + 1))
        high -= LANES;
    if (high <= low)
        return (Range){0, faces < LANES ? faces : LANES};
    const int first = round_down(low - 2 < faces - LANES ? low - 2 : faces - LANES);
    const int end = round_down(high + GHOSTS) + LANES;
    return (Range){first, end < faces ? end : faces};
}

INLINE void spread_face(scalar *cells, int from, int first, int end) {
    Conserved flux;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        flux.of[c] = REAL(cells[from + face_flux_offset(0, c)]);
    }
    for (int column = first; column < end; column += LANES)
        store_face_flux(cells + column, 0, flux);
}

void SIMD(uniform_fill_x)(Sweep *sweep, int64_t row, Range computed) {
    scalar *cells = sweep_cell(sweep, row, 0);
    spread_face(cells, computed.first, 0, computed.first);
    spread_face(cells, computed.end - 1, computed.end, sweep_faces(sweep, 0));
}

void SIMD(uniform_note_row)(Sweep *sweep, int64_t row) {
    const scalar *cells = sweep_cell(sweep, row, 0), *below = sweep_cell(sweep, row - 1, 0);
    Range differing = {0, round_down(sweep->columns - 1) + LANES};
    while (differing.first < differing.end && same_cells(cells + differing.first, below + differing.first))
        differing.first += LANES;
    while (differing.end > differing.first &&
           same_cells(cells + differing.end - LANES, below + differing.end - LANES))
        differing.end -= LANES;
    sweep->differing[row & (RING_ROWS - 1)] = differing;
}

/* The fallback's shares tell faces apart that are otherwise alike. */
Range SIMD(uniform_range_y)(const Sweep *sweep, int64_t row) {
    if (row == sweep->first_row || sweep->job->redo || sweep->job->forced)
        return (Range){0, sweep->columns};
    Range range = {sweep->columns, 0};
    for (int64_t pair = row - GHOSTS; pair < row + FACE_ROWS_AT_ONCE + GHOSTS - 1; pair++) {
        const Range differing = sweep->differing[pair & (RING_ROWS - 1)];
        if (differing.first < differing.end) {
            range.first = differing.first < range.first ? differing.first : range.first;
            range.end = differing.end > range.end ? differing.end : range.end;
        }
    }
    if (range.first >= range.end)
        return (Range){0, 0};
    return (Range){range.first, range.end < sweep->columns ? range.end : sweep->columns};
}

void SIMD(uniform_fill_y)(Sweep *sweep, int64_t row, Range computed) {
    scalar *cells = sweep_cell(sweep, row, 0);
    const scalar *below = sweep_cell(sweep, row - 1, 0);
    for (int column = 0; column < computed.first; column += LANES)
        store_face_flux(cells + column, 1, load_face_flux(below + column, 1));
    for (int column = computed.end; column < sweep->columns; column += LANES)
        store_face_flux(cells + column, 1, load_face_flux(below + column, 1));
}
