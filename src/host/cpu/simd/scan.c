/* The linear flux of a row's faces, and the test of their pairs of cells. */
#include "cpu/simd/scan.h"

#include "physics/shortcuts.h"

enum { PAIRS = STENCIL - 1, ROWS = FACE_ROWS_AT_ONCE };

/* The lanes in which the cells at `first` and `second` are a steep pair, not a gentle one. */
INLINE unsigned pair_steep(const scalar *first, const scalar *second, int axis, bool relative, bool local,
                           scalar global, scalar level) {
    Conserved dU, dF;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        dU.of[c] = load(second + state_offset(axis, c)) - load(first + state_offset(axis, c));
        dF.of[c] = load(second + flux_offset(axis, c)) - load(first + flux_offset(axis, c));
    }
    const real D = load(second + state_offset(axis, MASS)), tau = load(second + state_offset(axis, ENERGY));
    return lane_bits(pair_is_gentle(relative, dU, dF, D, tau,
                                    local ? load(second + speed_offset(axis)) : REAL(global), level)) ^
           ALL_LANES;
}

/* The choices that are constant in the loops over all faces. */
typedef struct {
    bool linear, relative, local;
} Scanning;

INLINE unsigned view_steep(const View *view, int axis, Scanning variant, scalar global, scalar level) {
    return pair_steep(view->cell[STENCIL - 2], view->cell[STENCIL - 1], axis, variant.relative, variant.local,
                      global, level);
}

INLINE void scan_x(Sweep *sweep, int64_t row, Range range, Scanning variant, Candidates *candidates) {
    const scalar global = sweep->stage.speed[0], mu = sweep->stage.mu[0],
                 level = scalar_of(sweep->method.smooth_bound[0]);
    const int components = variant.linear ? COMPONENTS : 0, faces = range.end, before = PAIRS - 1;
    unsigned steep = 0; /* bit k: the last pair of the face k - `before` from the vector's first */
    for (int column = -before; column < 0; column += LANES) {
        const View view = view_make(sweep, 0, row, range.first + column);
        steep |= (view_steep(&view, 0, variant, global, level) & first_bits(-column)) << (column + before);
    }
    const Planes ahead = planes_ahead(sweep, sweep->now, row + 2);
    int count = 0;
    for (int column = range.first; column < faces; column += LANES, steep >>= LANES) {
        const View view = view_make(sweep, 0, row, column);
        const real lambda = view_lambda(&view, 0, variant.local, global);
        steep |= view_steep(&view, 0, variant, global, level) << before;
        UNROLLED for (int c = 0; c < components; c++) {
            prefetch_planes(&ahead, PLANE_D + c, PLANE_D + c + 1, column);
            const Line line = view_line(&view, 0, c);
            store(sweep_cell(sweep, row, column) + face_flux_offset(0, c), line_linear(&line, lambda, mu));
        }
        if (column + LANES > faces)
            steep &= (1U << (faces - column + before)) - 1;
        add_candidate_if(candidates, &count, column, steep != 0);
    }
    candidates->count = count;
    uint64_t columns = 0;
    for (int n = 0; n < count; n++)
        columns |= column_bit(candidates->column[n], true);
    sweep->steep_x[row & (RING_ROWS - 1)] = columns;
}

/* The pairs of a tile's first y faces, but for the last. */
INLINE void begin_history(Sweep *sweep, Scanning variant, scalar global, scalar level) {
    for (int column = 0; column < sweep->columns; column += LANES) {
        const View view = view_make(sweep, 1, sweep->first_row, column);
        History history = 0;
        for (int k = 1; k < PAIRS; k++)
            history = history << LANES | pair_steep(view.cell[k - 1], view.cell[k], 1, variant.relative,
                                                    variant.local, global, level);
        sweep->history[column / LANES] = history;
    }
}

INLINE void read_history(Sweep *sweep, Range range, Candidates candidates[]) {
    const History stencil = ((History)1 << PAIRS * LANES) - 1,
                  all = ((History)1 << (PAIRS + ROWS - 1) * LANES) - 1;
    const History offering = all >> 2 * LANES << LANES; /* the pairs of the rows that make offers next */
    const History *history = sweep->history + range.first / LANES;
    int count[ROWS] = {0};
    uint64_t columns = 0;
    for (int column = range.first; column < range.end; column += LANES, history++)
        if (*history & all) {
            UNROLLED for (int n = 0; n < ROWS; n++) {
                add_candidate_if(&candidates[n], &count[n], column,
                                 *history >> (ROWS - 1 - n) * LANES & stencil);
            }
            columns |= column_bit(column, *history & offering);
        }
    sweep->steep_y = columns;
    UNROLLED for (int n = 0; n < ROWS; n++) {
        candidates[n].count = count[n];
    }
}

/* Outside the range all pairs are alike, so the history that is left there can only add candidates. */
INLINE void scan_y(Sweep *sweep, int64_t row, Range range, Scanning variant, Candidates candidates[]) {
    const int along = grid_axis_of(sweep, 1), components = variant.linear ? COMPONENTS : 0;
    const scalar global = sweep->stage.speed[along], mu = sweep->stage.mu[along],
                 level = scalar_of(sweep->method.smooth_bound[along]);
    if (row == sweep->first_row)
        begin_history(sweep, variant, global, level);
    const Planes wanted = finds_z_faces(sweep) ? sweep->now : sweep->job->pass->next;
    const int64_t soon = row + (finds_z_faces(sweep) ? GHOSTS : 0) + ROWS - 1;
    Planes ahead[ROWS];
    scalar *lines[STENCIL + ROWS - 1];
    UNROLLED for (int n = 0; n < ROWS; n++) {
        ahead[n] = planes_ahead(sweep, wanted, soon + n);
    }
    UNROLLED for (int k = 0; k < STENCIL + ROWS - 1; k++) {
        lines[k] = sweep_cell(sweep, row + k - GHOSTS, 0);
    }
    History *history = sweep->history + range.first / LANES;
    for (int64_t column = range.first; column < range.end; column += LANES, history++) {
        View view[ROWS];
        real lambda[ROWS];
        History steep = *history;
        UNROLLED for (int n = 0; n < ROWS; n++) {
            UNROLLED for (int k = 0; k < STENCIL; k++) {
                view[n].cell[k] = lines[n + k] + column;
            }
            lambda[n] = view_lambda(&view[n], 1, variant.local, global);
            steep = steep << LANES | view_steep(&view[n], 1, variant, global, level);
        }
        UNROLLED for (int c = 0; c < components; c++) {
            real flux[ROWS];
            UNROLLED for (int n = 0; n < ROWS; n++) {
                prefetch_planes(&ahead[n], PLANE_D + c, PLANE_D + c + 1, column);
                const Line line = view_line(&view[n], 1, c);
                flux[n] = line_linear(&line, lambda[n], mu);
            }
            UNROLLED for (int n = 0; n < ROWS; n++) {
                store(lines[GHOSTS + n] + column + face_flux_offset(1, c), flux[n]);
            }
        }
        *history = steep;
    }
    read_history(sweep, range, candidates);
}

INLINE void scan_variant(Sweep *sweep, int axis, int64_t row, Range range, Scanning variant,
                         Candidates candidates[]) {
    if (axis == 0)
        scan_x(sweep, row, range, variant, candidates);
    else
        scan_y(sweep, row, range, variant, candidates);
}

/* h2 has a loop for each choice of indicator and splitting. Under h1, WENO takes nearly all the time. */
INLINE void scan(Sweep *sweep, int axis, int64_t row, Range range, Candidates candidates[]) {
    const bool relative = sweep->method.relative, local = sweep->method.local;
    if (sweep->method.scheme == SCHEME_H1)
        scan_variant(sweep, axis, row, range, (Scanning){false, relative, local}, candidates);
    else if (local)
        scan_variant(sweep, axis, row, range, (Scanning){true, relative, true}, candidates);
    else if (relative)
        scan_variant(sweep, axis, row, range, (Scanning){true, true, false}, candidates);
    else
        scan_variant(sweep, axis, row, range, (Scanning){true, false, false}, candidates);
}

__attribute__((noinline)) void SIMD(scan_x)(Sweep *sweep, int64_t row, Range range, Candidates candidates[]) {
    scan(sweep, 0, row, range, candidates);
}

__attribute__((noinline)) void SIMD(scan_y)(Sweep *sweep, int64_t row, Range range, Candidates candidates[]) {
    scan(sweep, 1, row, range, candidates);
}
