/* A row of cells through a stage. The pressure is recovered in passes over only those vectors that need it,
 * which keeps unpredictable branches out of the long chains of arithmetic. */
#include "physics/update.h"

#include "cpu/simd/ring.h"

/* Vectors with lanes whose pressure is still open. */
typedef struct {
    int count, column[VECTORS + 2];
    mask lanes[VECTORS];
} Open;

/* A bad cell is to be marked, or fails the step. */
__attribute__((noinline, cold)) static void report_bad(Sweep *sweep, int64_t row, int column,
                                                       unsigned lanes) {
    const Mesh *mesh = sweep->job->mesh;
    StepReport *report = sweep->report;
    for (; lanes; lanes &= lanes - 1) {
        const int64_t i = sweep->tile.i0 + column + __builtin_ctz(lanes);
        const int64_t at = layout_index(&mesh->layout, i, row), cell = row * mesh->layout.nx + i;
        if (sweep->method.fallback && !(sweep->job->redo && mesh->marked[at])) {
            mesh->fresh[at] = true;
            report->fallback_cells++;
        } else if (cell < report->failed_cell) {
            report->failed_cell = cell;
        }
    }
}

/* A `plain` row is uniform, Cartesian, 2D and free of marks. */
INLINE void blend_row(Sweep *sweep, int64_t row, bool plain, bool first_stage, Open *open) {
    Method method = sweep->method;
    Stage stage = sweep->stage;
    if (plain) {
        method.dimensions = 2;
        method.uniform = true;
        method.curved[0] = false;
        if (first_stage)
            stage.weight = 1;
        else if (stage.weight == 1)
            __builtin_unreachable();
    }
    const Mesh *mesh = sweep->job->mesh;
    const Planes start = sweep->job->pass->start, next = sweep->job->pass->next;
    const int64_t origin = layout_index(&mesh->layout, sweep->tile.i0, row);
    const double *cells = sweep_cell(sweep, row, 0), *above = sweep_cell(sweep, row + 1, 0);
    const int columns = sweep->columns;
    const int64_t pitch = mesh->layout.pitch;
    int count = 0;
    for (int column = 0; column < columns; column += LANES) {
        const double *cell = cells + column;
        const Cell now = {{{load(cell + state_offset(0, 0)), load(cell + state_offset(0, 1)),
                            load(cell + state_offset(0, 2)), load(cell + state_offset(0, 3))}},
                          load(cell + AT_PRESSURE)};
        const CellFluxes fluxes = {{load_face_flux(cell, 0), load_face_flux(cell, 1)},
                                   {load_face_flux(cell + 1, 0), load_face_flux(above + column, 1)}};
        real margin = REAL(cell_margin(&method, false)), first_order = REAL(0.0);
        if (!plain && sweep->job->redo) {
            const mask marked = load_marks(mesh->marked + origin + column);
            margin = pick(marked, REAL(cell_margin(&method, true)), margin);
            first_order = pick(marked, REAL(1.0), first_order);
        }
        const Site site = site_make(&mesh->layout, &sweep->job->pass->now, sweep->tile.i0 + column, row);
        const Conserved euler = cell_euler(&method, &stage, now, site, &fluxes, first_order);
        Blended blended =
            cell_blend(&method, &stage, load_conserved(start.plane, origin + column), now.U, euler, margin);
        if (column + LANES > columns) {
            blended.moved = both(blended.moved, first_lanes(columns - column));
            blended.bad = both(blended.bad, first_lanes(columns - column));
        }
        store_cell(next.plane, origin + column, (Cell){blended.U, now.p});
        if (!first_stage)
            prefetch_planes(&start, COMPONENTS, origin + pitch + column);
        open->column[count] = column;
        open->lanes[count] = blended.moved;
        count += any_lane(blended.moved);
        if (__builtin_expect(any_lane(blended.bad), false))
            report_bad(sweep, row, column, lane_bits(blended.bad));
    }
    open->count = count;
}

/* Three vectors are under way at a time, each in another part of its step. */
__attribute__((noinline)) static void halley_pass(Gas gas, const Planes *planes, int64_t pitch, Open *open) {
    const Planes next = *planes;
    const int total = open->count;
    open->column[total] = open->column[total + 1] = open->column[0];
    HalleyRoot terms = halley_root(load_cell(next.plane, open->column[0]));
    HalleyRatio step = halley_ratio(gas, load_cell(next.plane, open->column[0]), terms);
    terms = halley_root(load_cell(next.plane, open->column[1]));
    int count = 0;
    for (int n = 0; n < total; n++) {
        const int column = open->column[n];
        const HalleyRoot later = halley_root(load_cell(next.plane, open->column[n + 2]));
        const Cell cell = load_cell(next.plane, column);
        const Pressure pressure = halley_apply(cell.U.of[ENERGY], (Pressure){cell.p, open->lanes[n]}, step);
        store(next.plane[PLANE_P] + column, pressure.p);
        step = halley_ratio(gas, load_cell(next.plane, open->column[n + 1]), terms);
        terms = later;
        if (any_lane(pressure.open)) {
            open->column[count] = column;
            open->lanes[count++] = pressure.open;
        }
        prefetch_planes(&next, FLOW_PLANES, column + pitch);
    }
    open->count = count;
}

static void recover_row(Sweep *sweep, int64_t row, Open *open) {
    const Gas gas = sweep->method.gas;
    Planes next = sweep->job->pass->next;
    for (int plane = 0; plane < FLOW_PLANES; plane++)
        next.plane[plane] += layout_index(&sweep->job->mesh->layout, sweep->tile.i0, row);
    for (int step = 0; gas.law == GAS_IDEAL && step < HALLEY_STEPS && open->count > 0; step++)
        halley_pass(gas, &next, sweep->job->mesh->layout.pitch, open);
    for (int n = 0; n < open->count; n++) {
        const int column = open->column[n];
        const Cell cell = load_cell(next.plane, column);
        const Pressure pressure =
            pressure_finish(gas, cell.U, load(sweep_cell(sweep, row, column) + AT_PRESSURE),
                            (Pressure){cell.p, open->lanes[n]}, HALLEY_STEPS);
        store(next.plane[PLANE_P] + column, pressure.p);
        if (any_lane(pressure.open))
            report_bad(sweep, row, column, lane_bits(pressure.open));
    }
}

void SIMD(update_row)(Sweep *sweep, int64_t row) {
    Open open;
    if (sweep->method.dimensions == 1 || !sweep->method.uniform || sweep->job->redo)
        blend_row(sweep, row, false, false, &open);
    else if (sweep->stage.weight == 1)
        blend_row(sweep, row, true, true, &open);
    else
        blend_row(sweep, row, true, false, &open);
    recover_row(sweep, row, &open);
    if (!sweep->job->redo)
        SIMD(reduction_row)(&sweep->reduction, sweep->job, sweep->tile, row);
}
