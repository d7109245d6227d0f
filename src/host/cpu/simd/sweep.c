/* The order of work in a tile: rows enter the ring, their faces are found, and their cells are updated. */
#include "cpu/simd/ring.h"

#include "cpu/simd/uniform.h"

/* A row of the tile itself has its x faces found at once, while it is in the nearest cache. */
static void enter_row(Sweep *sweep, int64_t row) {
    SIMD(load_row)(sweep, row);
    if (row < sweep->tile.j0 || row >= sweep->tile.j1)
        return;
    const Range range = SIMD(uniform_range_x)(sweep, row);
    SIMD(faces_x)(sweep, row, range);
    SIMD(uniform_fill_x)(sweep, row, range);
}

/* `computed` are the y faces above the row that are not copies. */
static void leave_row(Sweep *sweep, int64_t row, Range computed) {
    if (sweep->method.dimensions == 2 && row < sweep->tile.j1) {
        if (sweep->method.safeguards && row < sweep->tile.j0)
            SIMD(find_offers)(sweep, row);
        if (sweep->method.safeguards)
            SIMD(find_offers)(sweep, row + 1);
        SIMD(uniform_fill_y)(sweep, row + 1, computed);
        SIMD(finish_y)(sweep, row + 1);
    }
    if (row >= sweep->tile.j0 && row < sweep->tile.j1) {
        SIMD(finish_x)(sweep, row);
        SIMD(update_row)(sweep, row);
    }
}

/* Two rows of y faces at a time share most of their loads. */
static void sweep_rows(Sweep *sweep, Tile tile) {
    int64_t entering = tile.j0 - GHOSTS;
    for (int64_t row = tile.j0; row <= tile.j1; row += 2) {
        for (; entering <= row + GHOSTS; entering++) {
            enter_row(sweep, entering);
            SIMD(uniform_note_row)(sweep, entering);
        }
        const Range computed = SIMD(uniform_range_y)(sweep, row);
        SIMD(faces_y)(sweep, row, computed);
        leave_row(sweep, row - 1, computed);
        leave_row(sweep, row, computed);
    }
}

void SIMD(sweep)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    Sweep *sweep = workspace;
    sweep->method = job->mesh->plan->method;
    sweep->stage = job->pass->stage;
    sweep->job = job;
    sweep->report = report;
    sweep->tile = tile;
    sweep->columns = (int)(tile.i1 - tile.i0);
    SIMD(reduction_begin)(&sweep->reduction, report);

    if (sweep->method.dimensions == 1) {
        enter_row(sweep, 0);
        leave_row(sweep, 0, (Range){0, 0});
    } else {
        sweep_rows(sweep, tile);
    }
    SIMD(reduction_end)(&sweep->reduction, report);
}
