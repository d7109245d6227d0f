/* The order of work in a tile: rows enter the ring, their faces are found, and their cells are updated. */
#include "cpu/simd/ring.h"

#include "cpu/simd/smoothness.h"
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

/* Gives every face of a marked cell the first-order flux. */
static void use_first_order_fluxes(Sweep *sweep, int axis, int64_t row) {
    const Mesh *mesh = sweep->job->mesh;
    const uint8_t *marks = mesh->marked + layout_index(&mesh->layout, sweep->tile.i0, row);
    for (int column = 0; column < sweep_faces(sweep, axis); column += LANES) {
        const mask lowered =
            either(load_marks(marks + column), load_marks(marks + column - layout_step(&mesh->layout, axis)));
        if (any_lane(lowered)) {
            const Stencil stencil = sweep_stencil(sweep, axis, row, column);
            blend_face_flux(sweep_cell(sweep, row, column), axis, lowered,
                            flux_first_order(&stencil, sweep->stage.mu[axis]));
        }
    }
}

/* A tile keeps the low faces of its cells, and the block's last faces. */
static void keep_mass_fluxes(Sweep *sweep, int axis, int64_t row) {
    const Mesh *mesh = sweep->job->mesh;
    const int faces = sweep->columns + (axis == 0 && sweep->tile.i1 == mesh->layout.nx);
    if (row < sweep->tile.j1 || row == mesh->layout.ny)
        memcpy(mesh->tracer.mass[axis] + layout_index(&mesh->layout, sweep->tile.i0, row),
               sweep_cell(sweep, row, 0) + face_flux_offset(axis, MASS), (size_t)faces * sizeof(double));
}

static void finish_faces(Sweep *sweep, int axis, int64_t row) {
    if (sweep->queue[axis].count > 0 && sweep->queue[axis].row[0] <= row)
        SIMD(troubled_flush)(sweep, axis);
    if (sweep->job->redo)
        use_first_order_fluxes(sweep, axis, row);
    if (sweep->method.tracer)
        keep_mass_fluxes(sweep, axis, row);
}

/* `computed` are the y faces above the row that are not copies. */
static void leave_row(Sweep *sweep, int64_t row, Range computed) {
    if (sweep->method.dimensions == 2 && row < sweep->tile.j1) {
        SIMD(uniform_fill_y)(sweep, row + 1, computed);
        finish_faces(sweep, 1, row + 1);
    }
    if (row >= sweep->tile.j0 && row < sweep->tile.j1) {
        finish_faces(sweep, 0, row);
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
    for (int axis = 0; axis < 2; axis++)
        sweep->smooth_bound[axis] = smoothness_bound(&sweep->method, axis);
    SIMD(reduction_begin)(&sweep->reduction, report);

    if (sweep->method.dimensions == 1) {
        enter_row(sweep, 0);
        leave_row(sweep, 0, (Range){0, 0});
    } else {
        sweep_rows(sweep, tile);
    }
    SIMD(reduction_end)(&sweep->reduction, report);
}
