/* The smooth faces of a row, and which faces are troubled. */
#include "cpu/simd/calm.h"
#include "physics/indicator.h"

enum { PAIRS = STENCIL - 1, ALL_PAIRS = (1 << PAIRS) - 1 };

/* The vectors of a row that may hold a troubled face, by their columns. */
typedef struct {
    int count, column[VECTORS + 1];
} Suspects;

INLINE void suspect_if(Suspects *suspects, int *count, int column, bool suspect) {
    suspects->column[*count] = column;
    *count += suspect;
}

/* The choices that are constant in the loops over all faces. */
typedef struct {
    bool linear, relative, local;
} Variant;

INLINE unsigned view_restless(const View *view, int axis, Variant variant, double global, double level) {
    return pair_restless(view->cell[STENCIL - 2], view->cell[STENCIL - 1], axis, variant.relative,
                         variant.local, global, level);
}

/* Tests the pairs along x, and under h2 gives every face the linear transfer. */
INLINE void scan_x(Sweep *sweep, int64_t row, Variant variant, Suspects *suspects) {
    const double global = sweep->stage.speed[0], mu = sweep->stage.mu[0], level = sweep->calm[0];
    const int components = variant.linear ? COMPONENTS : 0, faces = sweep_faces(sweep, 0), before = PAIRS - 1;
    unsigned restless = 0; /* bit k: the last pair of the face k - `before` from the vector's first */
    for (int column = -before; column < 0; column += LANES) {
        const View view = view_make(sweep, 0, row, column);
        restless |= (view_restless(&view, 0, variant, global, level) & first_bits(-column)) << (column + before);
    }
    int count = 0;
    for (int column = 0; column < faces; column += LANES, restless >>= LANES) {
        const View view = view_make(sweep, 0, row, column);
        const real lambda = view_lambda(&view, 0, variant.local, global);
        restless |= view_restless(&view, 0, variant, global, level) << before;
        UNROLLED for (int c = 0; c < components; c++) {
            const Line line = view_line(&view, 0, c);
            store(sweep_cell(sweep, row, column) + transfer_offset(0, c), line_linear(&line, lambda, mu));
        }
        if (column + LANES > faces)
            restless &= (1U << (faces - column + before)) - 1;
        suspect_if(suspects, &count, column, restless != 0);
    }
    suspects->count = count;
}

/* The two rows that enter the ring next, and the start of the two that leave it next. */
typedef struct {
    const double *now, *start;
    int64_t pitch, stride;
} Ahead;

INLINE Ahead ahead_of(const Sweep *sweep, int64_t row) {
    const Lattice *lattice = sweep->job->lattice;
    const Layout *layout = &lattice->layout;
    const int64_t entering = row < layout->ny - 2 ? row + GHOSTS + 1 : row;
    return (Ahead){sweep->job->pass->now.plane[0] + layout_index(layout, sweep->tile.i0, entering),
                   sweep->job->pass->start.plane[0] + layout_index(layout, sweep->tile.i0, row - 1), layout->pitch,
                   lattice->stride};
}

/* Each cache line once: the vectors that share one take a row each. */
INLINE void prefetch_rows(const Ahead *ahead, int column) {
    const int rows = LANES == 8 ? 2 : 1;
    UNROLLED for (int n = 0; n < rows; n++) {
        const int64_t at = column + (n || column & 4 ? ahead->pitch : 0);
        UNROLLED for (int plane = 0; plane < FLOW_PLANES; plane++) {
            __builtin_prefetch(ahead->now + at + plane * ahead->stride);
            if (plane < COMPONENTS)
                __builtin_prefetch(ahead->start + at + plane * ahead->stride);
        }
    }
}

INLINE void scan_y(Sweep *sweep, int64_t row, Variant variant, Suspects suspects[2]) {
    const double global = sweep->stage.speed[1], mu = sweep->stage.mu[1], level = sweep->calm[1];
    const int components = variant.linear ? COMPONENTS : 0, faces = sweep_faces(sweep, 1);
    const Ahead ahead = ahead_of(sweep, row);
    int count[2] = {0, 0};
    for (int column = 0; column < faces; column += LANES) {
        const View view[2] = {view_make(sweep, 1, row, column), view_make(sweep, 1, row + 1, column)};
        const real lambda[2] = {view_lambda(&view[0], 1, variant.local, global),
                                view_lambda(&view[1], 1, variant.local, global)};
        unsigned history = sweep->history[column / LANES];
        UNROLLED for (int n = 0; n < 2; n++) {
            history = (history << 1 | (view_restless(&view[n], 1, variant, global, level) != 0)) & ALL_PAIRS;
            suspect_if(&suspects[n], &count[n], column, history != 0);
        }
        sweep->history[column / LANES] = (uint8_t)history;
        prefetch_rows(&ahead, column);
        UNROLLED for (int c = 0; c < components; c++) {
            const Line low = view_line(&view[0], 1, c), high = view_line(&view[1], 1, c);
            store(sweep_cell(sweep, row, column) + transfer_offset(1, c), line_linear(&low, lambda[0], mu));
            store(sweep_cell(sweep, row + 1, column) + transfer_offset(1, c), line_linear(&high, lambda[1], mu));
        }
    }
    suspects[0].count = count[0];
    suspects[1].count = count[1];
}

INLINE void scan_variant(Sweep *sweep, int axis, int64_t row, Variant variant, Suspects suspects[]) {
    if (axis == 0)
        scan_x(sweep, row, variant, suspects);
    else
        scan_y(sweep, row, variant, suspects);
}

/* h2 has a loop for each choice of indicator and splitting. Under h1, WENO takes nearly all the time. */
INLINE void scan(Sweep *sweep, int axis, int64_t row, Suspects suspects[]) {
    const bool relative = sweep->method.relative, local = sweep->method.local;
    if (sweep->method.scheme == SCHEME_H1)
        scan_variant(sweep, axis, row, (Variant){false, relative, local}, suspects);
    else if (local)
        scan_variant(sweep, axis, row, (Variant){true, relative, true}, suspects);
    else if (relative)
        scan_variant(sweep, axis, row, (Variant){true, true, false}, suspects);
    else
        scan_variant(sweep, axis, row, (Variant){true, false, false}, suspects);
}

/* The exact indicator, for the suspects. Other entries of `troubled` stay as they are. */
INLINE void judge(Sweep *sweep, int axis, int64_t row, const Suspects *suspects, uint8_t troubled[VECTORS]) {
    Method method = sweep->method;
    method.scheme = SCHEME_H2;
    for (int n = 0; n < suspects->count; n++) {
        const Stencil stencil = sweep_stencil(sweep, axis, row, suspects->column[n]);
        troubled[suspects->column[n] / LANES] = (uint8_t)lane_bits(face_troubled(&method, axis, &stencil));
    }
}

/* Counts the troubled lanes that are this tile's to count, and hands all of them on. */
INLINE void hand_on(Sweep *sweep, int axis, int64_t row, int column, unsigned troubled) {
    troubled &= first_bits(sweep_faces(sweep, axis) - column);
    if (!troubled)
        return;
    const Lattice *lattice = sweep->job->lattice;
    const bool last = (axis ? sweep->tile.j1 : sweep->tile.i1) == layout_cells(&lattice->layout, axis) &&
                      lattice->plan->counts_high[axis];
    const int counted = axis ? (row < sweep->tile.j1 || last ? sweep->columns : 0) : sweep->columns + last;
    if (!sweep->job->redo)
        sweep->report->troubled_faces += __builtin_popcount(troubled & first_bits(counted - column));
    SIMD(troubled_add)(sweep, axis, row, column, troubled);
}

__attribute__((noinline)) static void scan0(Sweep *s,int64_t r,Suspects *u){scan(s,0,r,u);}
__attribute__((noinline)) static void scan1(Sweep *s,int64_t r,Suspects *u){scan(s,1,r,u);}
INLINE void finish_h2(Sweep *sweep, int axis, int64_t row, const Suspects *suspects) {
    uint8_t troubled[VECTORS];
    judge(sweep, axis, row, suspects, troubled);
    for (int n = 0; n < suspects->count; n++)
        hand_on(sweep, axis, row, suspects->column[n], troubled[suspects->column[n] / LANES]);
}

/* Also `comp`, which has no suspects. */
INLINE void finish_h1(Sweep *sweep, int axis, int64_t row, const Suspects *suspects) {
    uint8_t troubled[VECTORS] = {0};
    judge(sweep, axis, row, suspects, troubled);
    for (int column = 0; column < sweep_faces(sweep, axis); column += LANES) {
        if (troubled[column / LANES] != ALL_LANES) {
            const Stencil stencil = sweep_stencil(sweep, axis, row, column);
            store_transfer(sweep_cell(sweep, row, column), axis,
                           transfer_componentwise(&sweep->method, &stencil, sweep->stage.mu[axis]));
        }
        hand_on(sweep, axis, row, column, troubled[column / LANES]);
    }
}

INLINE void finish_h3(Sweep *sweep, int axis, int64_t row) {
    for (int column = 0; column < sweep_faces(sweep, axis); column += LANES) {
        const Stencil stencil = sweep_stencil(sweep, axis, row, column);
        const Eigen eigen = stencil_eigen(sweep->method.gas, &stencil);
        const Splits waves = stencil_waves(&stencil, &eigen);
        const unsigned troubled = lane_bits(waves_troubled(&sweep->method, axis, &stencil, &waves));
        store_transfer(sweep_cell(sweep, row, column), axis,
                       transfer_waves_linear(&stencil, &eigen, &waves, sweep->stage.mu[axis]));
        hand_on(sweep, axis, row, column, troubled);
    }
}

INLINE void find_faces(Sweep *sweep, int axis, int64_t first_row) {
    const int scheme = sweep->method.scheme;
    Suspects suspects[2];
    suspects[0].count = suspects[1].count = 0;
    if (scheme == SCHEME_H1 || scheme == SCHEME_H2)
(axis?scan1:scan0)(sweep,first_row,suspects);
    for (int64_t row = first_row; row <= first_row + axis && row <= sweep->tile.j1; row++) {
        if (scheme == SCHEME_H2)
            finish_h2(sweep, axis, row, &suspects[row - first_row]);
        else if (scheme == SCHEME_H3)
            finish_h3(sweep, axis, row);
        else if (scheme != SCHEME_CHAR)
            finish_h1(sweep, axis, row, &suspects[row - first_row]);
        else
            for (int column = 0; column < sweep_faces(sweep, axis); column += LANES)
                hand_on(sweep, axis, row, column, ALL_LANES);
    }
}

void SIMD(faces_x)(Sweep *sweep, int64_t row) {
    find_faces(sweep, 0, row);
}

void SIMD(faces_y)(Sweep *sweep, int64_t row) {
    find_faces(sweep, 1, row);
}

void SIMD(faces_y_begin)(Sweep *sweep, int64_t row) {
    const Variant variant = {false, sweep->method.relative, sweep->method.local};
    for (int column = 0; column < sweep_faces(sweep, 1); column += LANES) {
        unsigned history = 0;
        for (int64_t earlier = row - (PAIRS - 1); earlier < row; earlier++) {
            const View view = view_make(sweep, 1, earlier, column);
            history = history << 1 | (view_restless(&view, 1, variant, sweep->stage.speed[1], sweep->calm[1]) != 0);
        }
        sweep->history[column / LANES] = (uint8_t)history;
    }
}
