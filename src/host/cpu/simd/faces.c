/* The smooth faces of a row, and which faces are troubled. */
#include "backend/flags.h"
#include "cpu/simd/smoothness.h"
#include "physics/indicator.h"

enum { PAIRS = STENCIL - 1 };

/* The vectors of a row that may hold a troubled face, by their columns. */
typedef struct {
    int count, column[VECTORS + 1];
} Candidates;

INLINE void add_candidate_if(Candidates *candidates, int *count, int column, bool candidate) {
    candidates->column[*count] = column;
    *count += candidate;
}

/* The choices that are constant in the loops over all faces. */
typedef struct {
    bool linear, relative, local;
} Scanning;

INLINE unsigned view_steep(const View *view, int axis, Scanning variant, scalar global, scalar level) {
    return pair_steep(view->cell[STENCIL - 2], view->cell[STENCIL - 1], axis, variant.relative, variant.local,
                      global, level);
}

/* Tests the pairs along x, and under h2 gives every face the linear flux. */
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
    sweep->steep[0][row & (RING_ROWS - 1)] = columns;
}

INLINE void scan_y(Sweep *sweep, int64_t row, Range range, Scanning variant, Candidates candidates[2]) {
    const scalar global = sweep->stage.speed[grid_axis_of(sweep, 1)],
                 mu = sweep->stage.mu[grid_axis_of(sweep, 1)];
    const int faces = range.end;
    const Planes wanted = finds_z_faces(sweep) ? sweep->now : sweep->job->pass->next;
    const int64_t soon = row + (finds_z_faces(sweep) ? GHOSTS + 1 : 1);
    const Planes ahead[2] = {planes_ahead(sweep, wanted, soon), planes_ahead(sweep, wanted, soon + 1)};
    for (int column = range.first; variant.linear && column < faces; column += LANES) {
        const View view[2] = {view_make(sweep, 1, row, column), view_make(sweep, 1, row + 1, column)};
        const real lambda[2] = {view_lambda(&view[0], 1, variant.local, global),
                                view_lambda(&view[1], 1, variant.local, global)};
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            prefetch_planes(&ahead[0], PLANE_D + c, PLANE_D + c + 1, column);
            prefetch_planes(&ahead[1], PLANE_D + c, PLANE_D + c + 1, column);
            const Line low = view_line(&view[0], 1, c), high = view_line(&view[1], 1, c);
            const real flux[2] = {line_linear(&low, lambda[0], mu), line_linear(&high, lambda[1], mu)};
            store(sweep_cell(sweep, row, column) + face_flux_offset(1, c), flux[0]);
            store(sweep_cell(sweep, row + 1, column) + face_flux_offset(1, c), flux[1]);
        }
    }
    const History stencil = ((History)1 << PAIRS * LANES) - 1;
    int count[2] = {0, 0};
    const History *history = sweep_history(sweep, range.first);
    for (int column = range.first; column < faces; column += LANES, history++)
        if (*history & (stencil << LANES | stencil)) {
            add_candidate_if(&candidates[0], &count[0], column, *history >> LANES & stencil);
            add_candidate_if(&candidates[1], &count[1], column, *history & stencil);
        }
    candidates[0].count = count[0];
    candidates[1].count = count[1];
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

__attribute__((noinline)) static void scan_along_x(Sweep *sweep, int64_t row, Range range,
                                                   Candidates candidates[]) {
    scan(sweep, 0, row, range, candidates);
}

__attribute__((noinline)) static void scan_along_y(Sweep *sweep, int64_t row, Range range,
                                                   Candidates candidates[]) {
    scan(sweep, 1, row, range, candidates);
}

/* The exact indicator, for the candidates. Other entries of `troubled` stay as they are. */
INLINE void run_indicator(Sweep *sweep, int axis, int64_t row, const Candidates *candidates,
                          uint16_t troubled[VECTORS]) {
    Method method = sweep->method;
    method.scheme = SCHEME_H2;
    for (int n = 0; n < candidates->count; n++) {
        const Stencil stencil = sweep_stencil(sweep, axis, row, candidates->column[n]);
        troubled[candidates->column[n] / LANES] =
            (uint16_t)lane_bits(face_troubled(&method, grid_axis_of(sweep, axis), &stencil));
    }
}

/* How many of a row's faces are this tile's to count. */
INLINE int faces_counted(const Sweep *sweep, int axis, int64_t row) {
    if (sweep->job->redo)
        return 0;
    const Mesh *mesh = sweep->job->mesh;
    const bool last = (axis ? sweep->end_row : sweep->tile.end.i) ==
                          layout_cells(&mesh->layout, grid_axis_of(sweep, axis)) &&
                      mesh->plan->counts_high[grid_axis_of(sweep, axis)];
    if (axis == 0)
        return sweep->columns + last;
    return row < sweep->end_row || last ? sweep->columns : 0;
}

INLINE void hand_on(Sweep *sweep, int axis, int64_t row, int column, unsigned troubled) {
    troubled &= first_bits(sweep_faces(sweep, axis) - column);
    if (!troubled)
        return;
    sweep->report->troubled_faces +=
        __builtin_popcount(troubled & first_bits(faces_counted(sweep, axis, row) - column));
    SIMD(troubled_add)(sweep, axis, row, column, troubled);
}

INLINE void finish_char(Sweep *sweep, int axis, int64_t row, Range range) {
    for (int column = range.first; column < range.end; column += LANES)
        SIMD(troubled_add)(sweep, axis, row, column, first_bits(range.end - column));
}

__attribute__((noinline)) static void hand_on_forced(Sweep *sweep, int axis, int64_t row) {
    const Layout *layout = &sweep->job->mesh->layout;
    for (int column = 0; column < sweep_faces(sweep, axis); column += LANES) {
        unsigned lanes = 0;
        for (int lane = 0; lane < LANES && column + lane < sweep_faces(sweep, axis); lane++)
            lanes |=
                (unsigned)face_is_flagged(sweep->job->forced, layout_extent(layout),
                                          grid_axis_of(sweep, axis), sweep_index(sweep, row, column + lane))
                << lane;
        hand_on(sweep, axis, row, column, lanes);
    }
}

INLINE void finish_h2(Sweep *sweep, int axis, int64_t row, const Candidates *candidates) {
    uint16_t troubled[VECTORS];
    run_indicator(sweep, axis, row, candidates, troubled);
    for (int n = 0; n < candidates->count; n++)
        hand_on(sweep, axis, row, candidates->column[n], troubled[candidates->column[n] / LANES]);
}

/* Also `comp`, which has no candidates. */
INLINE void finish_h1(Sweep *sweep, int axis, int64_t row, Range range, const Candidates *candidates) {
    uint16_t troubled[VECTORS] = {0};
    run_indicator(sweep, axis, row, candidates, troubled);
    for (int column = range.first; column < range.end; column += LANES) {
        if (troubled[column / LANES] != ALL_LANES) {
            const Stencil stencil = sweep_stencil(sweep, axis, row, column);
            store_face_flux(
                sweep_cell(sweep, row, column), axis,
                flux_componentwise(&sweep->method, &stencil, sweep->stage.mu[grid_axis_of(sweep, axis)]));
        }
        hand_on(sweep, axis, row, column, troubled[column / LANES]);
    }
}

INLINE void finish_h3(Sweep *sweep, int axis, int64_t row, Range range) {
    for (int column = range.first; column < range.end; column += LANES) {
        const Stencil stencil = sweep_stencil(sweep, axis, row, column);
        const Eigen eigen = stencil_eigen(sweep->method.gas, &stencil);
        const Splits waves = stencil_waves(&stencil, &eigen);
        const unsigned troubled =
            lane_bits(waves_troubled(&sweep->method, grid_axis_of(sweep, axis), &stencil, &waves));
        store_face_flux(
            sweep_cell(sweep, row, column), axis,
            flux_waves_linear(&stencil, &eigen, &waves, sweep->stage.mu[grid_axis_of(sweep, axis)]));
        hand_on(sweep, axis, row, column, troubled);
    }
}

INLINE void find_faces(Sweep *sweep, int axis, int64_t first_row, Range range) {
    const int scheme = scheme_where_smooth(sweep->method.scheme);
    Candidates candidates[2];
    candidates[0].count = candidates[1].count = 0;
    if (has_gentle_pairs(scheme))
        (axis ? scan_along_y : scan_along_x)(sweep, first_row, range, candidates);
    for (int64_t row = first_row; row <= first_row + axis && row <= sweep->end_row; row++) {
        if (sweep->job->forced)
            hand_on_forced(sweep, axis, row);
        else if (scheme == SCHEME_H2)
            finish_h2(sweep, axis, row, &candidates[row - first_row]);
        else if (scheme == SCHEME_H3)
            finish_h3(sweep, axis, row, range);
        else if (scheme != SCHEME_CHAR)
            finish_h1(sweep, axis, row, range, &candidates[row - first_row]);
        else
            finish_char(sweep, axis, row, range);
        if (sweep->batch.count > 0)
            SIMD(sharp_batch)(sweep, axis, row);
    }
}

void SIMD(faces_x)(Sweep *sweep, int64_t row, Range range) {
    find_faces(sweep, 0, row, range);
}

void SIMD(faces_y)(Sweep *sweep, int64_t row, Range range) {
    find_faces(sweep, 1, row, range);
}
