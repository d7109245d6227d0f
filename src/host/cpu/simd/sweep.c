/* The order of work in a tile: rows enter the ring, their faces are found, and their cells are updated. */
#include "cpu/simd/ring.h"

#include "cpu/simd/uniform.h"

/* A row of the tile itself has its x faces found at once, while it is in the nearest cache. */
static void enter_row(Sweep *sweep, int64_t row) {
    SIMD(load_row)(sweep, row);
    if (row < sweep->first_row || row >= sweep->end_row || finds_z_faces(sweep))
        return;
    const Range range = SIMD(uniform_range_x)(sweep, row);
    SIMD(faces_x)(sweep, row, range);
    SIMD(uniform_fill_x)(sweep, row, range);
}

static void keep_z_fluxes(Sweep *sweep, int64_t row) {
    scalar *to = z_fluxes_at(sweep, sweep_index(sweep, row, 0));
    const scalar *faces = sweep_cell(sweep, row, 0);
    for (int column = 0; column < sweep->columns; column += LANES) {
        UNROLLED for (int c = 0; c < COMPONENTS; c++, to += LANES) {
            store(to, load(faces + column + face_flux_offset(1, c)));
        }
    }
}

/* `computed` are the faces above the row that are not copies. */
static void leave_row(Sweep *sweep, int64_t row, Range computed) {
    if (sweep->method.dimensions > 1 && row < sweep->end_row) {
        const bool offers = sweep->method.safeguards && sweep->method.dimensions == 2;
        if (offers && row < sweep->first_row)
            SIMD(find_offers)(sweep, row);
        if (offers)
            SIMD(find_offers)(sweep, row + 1);
        SIMD(uniform_fill_y)(sweep, row + 1, computed);
        SIMD(finish_y)(sweep, row + 1);
        if (finds_z_faces(sweep))
            keep_z_fluxes(sweep, row + 1);
    }
    if (row >= sweep->first_row && row < sweep->end_row && !finds_z_faces(sweep)) {
        SIMD(finish_x)(sweep, row);
        if (sweep->method.tracer)
            SIMD(tracer_budgets)(sweep, row);
        SIMD(update_row)(sweep, row);
    }
}

static void sweep_rows(Sweep *sweep) {
    if (sweep->method.dimensions == 1) {
        enter_row(sweep, 0);
        leave_row(sweep, 0, (Range){0, 0});
        return;
    }
    int64_t entering = sweep->first_row - GHOSTS;
    for (int64_t row = sweep->first_row; row <= sweep->end_row; row += FACE_ROWS_AT_ONCE) {
        for (; entering < row + FACE_ROWS_AT_ONCE + GHOSTS - 1; entering++) {
            enter_row(sweep, entering);
            SIMD(uniform_note_row)(sweep, entering);
        }
        const Range computed = SIMD(uniform_range_y)(sweep, row);
        SIMD(faces_y)(sweep, row, computed);
        for (int n = 0; n < FACE_ROWS_AT_ONCE; n++)
            leave_row(sweep, row - 1 + n, computed);
    }
}

/* Along z the momenta are taken in the order that gives them the turn of that axis. */
static void sweep_sheets(Sweep *sweep, int row_axis) {
    const Tile tile = sweep->tile;
    const Planes now = sweep->job->pass->now;
    sweep->row_axis = row_axis;
    sweep->first_row = index_along(tile.first, row_axis);
    sweep->end_row = index_along(tile.end, row_axis);
    sweep->now = now;
    for (int k = 0; row_axis == 2 && k < 3; k++)
        sweep->now.plane[PLANE_MX + k] = now.plane[PLANE_MX + (k + 1) % 3];
    for (sweep->sheet = index_along(tile.first, 3 - row_axis);
         sweep->sheet < index_along(tile.end, 3 - row_axis); sweep->sheet++)
        sweep_rows(sweep);
}

void SIMD(sweep)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    Sweep *sweep = workspace;
    sweep->method = job->mesh->plan->method;
    sweep->stage = job->pass->stage;
    sweep->job = job;
    sweep->report = report;
    sweep->tile = tile;
    sweep->steep_y = UINT64_MAX;
    sweep->woken = (Box){0};
    sweep->columns = (int)(tile.end.i - tile.first.i);
    SIMD(reduction_begin)(&sweep->reduction, report);
    if (has_axis(&sweep->method, 2)) {
        sweep->may_hold_front = sweep->method.safeguards && SIMD(brick_may_hold_front)(sweep);
        sweep_sheets(sweep, 2);
    }
    sweep_sheets(sweep, 1);
    SIMD(reduction_end)(&sweep->reduction, report);
}
