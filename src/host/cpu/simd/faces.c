/* The smooth faces of a row, and which faces are troubled. */
#include "backend/flags.h"
#include "cpu/simd/scan.h"
#include "physics/indicator.h"
#include "physics/shortcuts.h"

/* By vector. */
typedef struct {
    real mass[VECTORS]; /* the roughness of D */
    uint16_t troubled[VECTORS];
} Verdicts;

/* The indicator for a list of vectors, from their components up to `end`. Those before `first` are known. */
INLINE void indicate(Sweep *sweep, int axis, int64_t row, const Candidates *list, int first, int end,
                     Verdicts *verdicts) {
    const Method method = sweep->method;
    const int along = grid_axis_of(sweep, axis);
    const scalar global = sweep->stage.speed[along];
    const View cells = view_make(sweep, axis, row, 0);
    for (int n = 0; n < list->count; n++) {
        const unsigned vector = (unsigned)list->column[n] / LANES;
        const View view = view_moved(&cells, list->column[n]);
        const Stencil stencil = view_stencil(&view, axis, view_lambda(&view, axis, method.local, global));
        Conserved rough = {{REAL(0.0)}};
        UNROLLED for (int c = 0; c < end; c++) {
            rough.of[c] = c < first ? verdicts->mass[vector] : component_roughness(&stencil, c);
        }
        if (end < COMPONENTS)
            verdicts->mass[vector] = rough.of[MASS];
        verdicts->troubled[vector] = (uint16_t)lane_bits(roughness_troubled(&method, along, &stencil, rough));
    }
}

/* For the candidates; other verdicts stay as they are. Where the last row was turbulent, the mass alone
 * settles half of the vectors. */
INLINE void run_indicator(Sweep *sweep, int axis, int64_t row, const Candidates *candidates,
                          Verdicts *verdicts) {
    if (!sweep->turbulent[axis]) {
        indicate(sweep, axis, row, candidates, MASS, COMPONENTS, verdicts);
        return;
    }
    indicate(sweep, axis, row, candidates, MASS, MASS + 1, verdicts);
    Candidates rest;
    int count = 0;
    for (int n = 0; n < candidates->count; n++)
        add_candidate_if(&rest, &count, candidates->column[n],
                         verdicts->troubled[(unsigned)candidates->column[n] / LANES] != ALL_LANES);
    rest.count = count;
    indicate(sweep, axis, row, &rest, MASS + 1, COMPONENTS, verdicts);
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

INLINE void hand_on(Batch *batch, int column, unsigned troubled) {
    batch->column[batch->count] = column;
    batch->lanes[batch->count] = troubled;
    batch->count += troubled != 0;
}

/* Leaves out the lanes beyond the row, and counts the others. */
INLINE void close_batch(Sweep *sweep, int axis, int64_t row, Batch *batch) {
    const int last = batch->count - 1,
              counted = sweep->method.scheme == SCHEME_CHAR ? 0 : faces_counted(sweep, axis, row);
    batch->lanes[last] &= first_bits(sweep_faces(sweep, axis) - batch->column[last]);
    int count = __builtin_popcount(batch->lanes[last] & first_bits(counted - batch->column[last]));
    for (int n = 0; n < last && counted > 0; n++)
        count += __builtin_popcount(batch->lanes[n]);
    sweep->report->troubled_faces += count;
    batch->count -= batch->lanes[last] == 0;
}

INLINE void finish_char(Range range, Batch *batch) {
    for (int column = range.first; column < range.end; column += LANES)
        hand_on(batch, column, first_bits(range.end - column));
}

__attribute__((noinline)) static void hand_on_forced(Sweep *sweep, int axis, int64_t row, Batch *batch) {
    const Layout *layout = &sweep->job->mesh->layout;
    for (int column = 0; column < sweep_faces(sweep, axis); column += LANES) {
        unsigned lanes = 0;
        for (int lane = 0; lane < LANES && column + lane < sweep_faces(sweep, axis); lane++)
            lanes |=
                (unsigned)face_is_flagged(sweep->job->forced, layout_extent(layout),
                                          grid_axis_of(sweep, axis), sweep_index(sweep, row, column + lane))
                << lane;
        hand_on(batch, column, lanes);
    }
}

INLINE void finish_h2(Sweep *sweep, int axis, const Candidates *candidates, const uint16_t troubled[VECTORS],
                      Batch *batch) {
    int whole = 0;
    for (int n = 0; n < candidates->count; n++) {
        const unsigned lanes = troubled[(unsigned)candidates->column[n] / LANES];
        hand_on(batch, candidates->column[n], lanes);
        whole += lanes == ALL_LANES;
    }
    sweep->turbulent[axis] = whole > 2 && 3 * whole > candidates->count;
}

/* Also `comp`, which has no candidates. */
INLINE void finish_h1(Sweep *sweep, int axis, int64_t row, Range range, const uint16_t troubled[VECTORS],
                      Batch *batch) {
    for (int column = range.first; column < range.end; column += LANES) {
        if (troubled[column / LANES] != ALL_LANES) {
            const Stencil stencil = sweep_stencil(sweep, axis, row, column);
            store_face_flux(
                sweep_cell(sweep, row, column), axis,
                flux_componentwise(&sweep->method, &stencil, sweep->stage.mu[grid_axis_of(sweep, axis)]));
        }
        hand_on(batch, column, troubled[column / LANES]);
    }
}

INLINE void finish_h3(Sweep *sweep, int axis, int64_t row, Range range, Batch *batch) {
    for (int column = range.first; column < range.end; column += LANES) {
        const Stencil stencil = sweep_stencil(sweep, axis, row, column);
        const Eigen eigen = stencil_eigen(sweep->method.gas, &stencil);
        const Splits waves = stencil_waves(&stencil, &eigen);
        const unsigned troubled =
            lane_bits(waves_troubled(&sweep->method, grid_axis_of(sweep, axis), &stencil, &waves));
        store_face_flux(
            sweep_cell(sweep, row, column), axis,
            flux_waves_linear(&stencil, &eigen, &waves, sweep->stage.mu[grid_axis_of(sweep, axis)]));
        hand_on(batch, column, troubled);
    }
}

INLINE void find_faces(Sweep *sweep, int axis, int64_t first_row, Range range) {
    const int scheme = scheme_where_smooth(sweep->method.scheme);
    const int rows = axis ? FACE_ROWS_AT_ONCE : 1;
    Candidates candidates[FACE_ROWS_AT_ONCE];
    for (int n = 0; n < rows; n++)
        candidates[n].count = 0;
    if (has_gentle_pairs(scheme))
        (axis ? SIMD(scan_y) : SIMD(scan_x))(sweep, first_row, range, candidates);
    for (int64_t row = first_row; row < first_row + rows && row <= sweep->end_row; row++) {
        const Candidates *own = &candidates[row - first_row];
        Verdicts verdicts;
        if (scheme != SCHEME_H2)
            memset(verdicts.troubled, 0, sizeof verdicts.troubled);
        if (own->count > 0 && !sweep->job->forced)
            run_indicator(sweep, axis, row, own, &verdicts);
        Batch batch;
        batch.count = 0;
        if (sweep->job->forced)
            hand_on_forced(sweep, axis, row, &batch);
        else if (scheme == SCHEME_H2)
            finish_h2(sweep, axis, own, verdicts.troubled, &batch);
        else if (scheme == SCHEME_H3)
            finish_h3(sweep, axis, row, range, &batch);
        else if (scheme != SCHEME_CHAR)
            finish_h1(sweep, axis, row, range, verdicts.troubled, &batch);
        else
            finish_char(range, &batch);
        if (batch.count == 0)
            continue;
        close_batch(sweep, axis, row, &batch);
        if (sweep->method.scheme == SCHEME_SHARP)
            SIMD(sharp_batch)(sweep, axis, row, &batch);
        else
            SIMD(troubled_batch)(sweep, axis, row, &batch);
    }
}

void SIMD(faces_x)(Sweep *sweep, int64_t row, Range range) {
    find_faces(sweep, 0, row, range);
}

void SIMD(faces_y)(Sweep *sweep, int64_t row, Range range) {
    find_faces(sweep, 1, row, range);
}
