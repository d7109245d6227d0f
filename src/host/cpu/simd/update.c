/* A row of cells through a stage. The pressure is recovered in passes over only those vectors that need it,
 * which keeps unpredictable branches out of the long chains of arithmetic. */
#include "cpu/simd/ring.h"
#include "physics/fallback.h"

/* Vectors with lanes whose pressure is still open. */
typedef struct {
    int count, column[VECTORS + 2];
    mask lanes[VECTORS];
} Open;

static CellFluxes first_order_fluxes(const Sweep *sweep, int64_t at) {
    const Layout *layout = &sweep->job->mesh->layout;
    CellFluxes fluxes = {0};
    for (int side = 0; side < 2 * layout->dimensions; side++) {
        const int axis = side / 2;
        StencilValues values;
        const Stencil stencil = load_stencil(&sweep->method, &sweep->stage, layout, &sweep->now, axis,
                                             at + side % 2 * layout_step(layout, axis), &values);
        (side % 2 ? fluxes.high : fluxes.low)[axis] = flux_first_order(&stencil, sweep->stage.mu[axis]);
    }
    return fluxes;
}

/* The lanes `bad` of a vector whose result is stored raise their shares, or fail the step. */
__attribute__((noinline)) static void report_bad(Sweep *sweep, int64_t row, int column, mask bad) {
    const Job *job = sweep->job;
    const Mesh *mesh = job->mesh;
    const Layout *layout = &mesh->layout;
    StepReport *report = sweep->report;
    const Index index = sweep_index(sweep, row, column);
    const int64_t at = layout_index(layout, index), number = cell_number(layout_extent(layout), index);
    const real share = job->redo ? load(mesh->share + at) : REAL(0.0);
    const mask raised = both(bad, below(share, REAL(sweep->method.fallback ? 1.0 : 0.0)));
    const unsigned failed = lane_bits(unless(bad, raised)), lanes = lane_bits(raised);
    if (failed && number + __builtin_ctz(failed) < report->failed_cell)
        report->failed_cell = number + __builtin_ctz(failed);
    if (!lanes)
        return;
    const CellFluxes first_order = first_order_fluxes(sweep, at);
    const Pass *pass = job->pass;
    const real wanted = cell_fallback_share(
        &sweep->method, &sweep->stage, load_conserved(pass->start.plane + PLANE_D, at),
        load_ring_cell(sweep_cell(sweep, row, column)), site_make(layout, &pass->now, index), &first_order,
        load_conserved(pass->next.plane + PLANE_D, at), share, job->redo);
    store(mesh->wanted + at, pick(raised, wanted, load(mesh->wanted + at)));
    report->raised_cells += __builtin_popcount(lanes);
    report->fallback_cells += __builtin_popcount(lane_bits(unless(raised, positive(share))));
    patches_soil(job->patches, layout, index_moved(index, 0, -(int64_t)(lanes & 1)));
    patches_soil(job->patches, layout, index_moved(index, 0, (lanes >> (LANES - 1)) * (int64_t)LANES));
    for (int n = 0; n < 3 * ACROSS; n++)
        patches_soil(job->patches, layout, index_moved(index, 1 + n / 3, n % 3 - 1));
}

/* The columns [first, end) of a row have changed. */
static void wake(const Sweep *sweep, int64_t row, int first, int end) {
    if (sweep->job->quiet->awake)
        quiet_wake(sweep->job->quiet, (Tile){sweep_index(sweep, row, first),
                                             index_moved(sweep_index(sweep, row + 1, end), 2, 1)});
}

/* A `plain` row is uniform, Cartesian and free of sources and the fallback, and has an axis for each
 * momentum. */
INLINE void blend_row(Sweep *sweep, int64_t row, bool plain, bool first_stage, Open *open) {
    Method method = sweep->method;
    Stage stage = sweep->stage;
    if (plain) {
        method.dimensions = MOMENTA;
        method.uniform = true;
        method.curved[0] = method.curved[1] = method.gravitates = method.injects = false;
        if (first_stage)
            stage.weight = 1;
        else if (stage.weight == 1)
            __builtin_unreachable();
    }
    const Mesh *mesh = sweep->job->mesh;
    const Planes start = sweep->job->pass->start, next = sweep->job->pass->next;
    const int64_t origin = sweep_origin(sweep, row);
    const scalar *cells = sweep_cell(sweep, row, 0), *above = sweep_cell(sweep, row + 1, 0);
    const int columns = sweep->columns;
    const Planes ahead = planes_ahead(sweep, next, row + 2);
    const Index first = sweep_index(sweep, row, 0);
    const scalar *z_low = has_axis(&method, 2) ? z_fluxes_at(sweep, first) : NULL,
                 *z_high = z_low ? z_fluxes_at(sweep, index_moved(first, 2, 1)) : NULL;
    int count = 0;
    for (int column = 0; column < columns; column += LANES) {
        const scalar *cell = cells + column;
        const Cell now = load_ring_cell(cell);
        CellFluxes fluxes = {{load_face_flux(cell, 0), load_face_flux(cell, 1)},
                             {load_face_flux(cell + 1, 0), load_face_flux(above + column, 1)}};
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            if (!has_axis(&method, 2))
                continue;
            const int at = column * COMPONENTS + c * LANES;
            fluxes.low[LAST].of[c] = load(z_low + at);
            fluxes.high[LAST].of[c] = load(z_high + at);
        }
        const real first_order = !plain && sweep->job->redo ? load(mesh->share + origin + column) : REAL(0.0);
        const Site site = site_make(&mesh->layout, &sweep->job->pass->now, index_moved(first, 0, column));
        const Conserved euler = cell_euler(&method, &stage, now, site, &fluxes, first_order);
        Blended blended = cell_blend(&method, &stage, load_conserved(start.plane + PLANE_D, origin + column),
                                     now, euler, first_order);
        if (column + LANES > columns) {
            blended.open = both(blended.open, first_lanes(columns - column));
            blended.bad = both(blended.bad, first_lanes(columns - column));
        }
        store_cell(next.plane, origin + column, blended.cell);
        prefetch_planes(&ahead, PLANE_P, PLANE_P + 1, column);
        open->column[count] = column;
        open->lanes[count] = blended.open;
        count += any_lane(blended.open);
        if (__builtin_expect(any_lane(unless(blended.moved, blended.open)), false))
            wake(sweep, row, column, column + LANES);
        if (__builtin_expect(any_lane(blended.bad), false))
            report_bad(sweep, row, column, blended.bad);
    }
    open->count = count;
}

/* Three vectors are under way at a time, each in another part of its step. */
__attribute__((noinline)) static void halley_pass(Gas gas, const Planes *planes, const Planes *rows_ahead,
                                                  Open *open) {
    const Planes next = *planes, ahead = *rows_ahead;
    const int total = open->count;
    open->column[total] = open->column[total + 1] = open->column[0];
    HalleyRoot terms = halley_root(load_cell(next.plane, open->column[0]));
    HalleyStep step = halley_change(gas, load_cell(next.plane, open->column[0]), terms);
    terms = halley_root(load_cell(next.plane, open->column[1]));
    int count = 0;
    for (int n = 0; n < total; n++) {
        const int column = open->column[n];
        const HalleyRoot later = halley_root(load_cell(next.plane, open->column[n + 2]));
        const Pressure pressure =
            halley_apply((Pressure){load(next.plane[PLANE_P] + column), open->lanes[n]}, step);
        store(next.plane[PLANE_P] + column, pressure.p);
        step = halley_change(gas, load_cell(next.plane, open->column[n + 1]), terms);
        terms = later;
        prefetch_planes(&ahead, PLANE_D, FLOW_PLANES, column);
        if (any_lane(pressure.open)) {
            open->column[count] = column;
            open->lanes[count++] = pressure.open;
        }
    }
    open->count = count;
}

/* Each part of a step is taken for all vectors in turn, so that their roots and divisions overlap. */
__attribute__((noinline)) static void newton_passes(Sweep *sweep, int64_t row, const Planes *next,
                                                    Open *open) {
    const Gas gas = sweep->method.gas;
    Bracket brackets[VECTORS];
    NewtonRoot terms[VECTORS];
    Enthalpy enthalpies[VECTORS];
    int active[VECTORS], count = open->count;
    for (int n = 0; n < count; n++) {
        Cell guess = load_cell(next->plane, open->column[n]);
        guess.p = load(sweep_cell(sweep, row, open->column[n]) + AT_PRESSURE);
        newton_start(&brackets[n], guess, open->lanes[n]);
        active[n] = n;
    }
    for (int step = 0; step < NEWTON_STEPS && count > 0; step++) {
        const int total = count;
        for (int n = 0; n < total; n++)
            terms[n] = newton_root(brackets[active[n]].cell);
        for (int n = 0; n < total; n++)
            enthalpies[n] = gas_enthalpy(gas, terms[n].theta);
        count = 0;
        for (int n = 0; n < total; n++) {
            Bracket *bracket = &brackets[active[n]];
            newton_step(bracket, terms[n], enthalpies[n]);
            active[count] = active[n];
            count += any_lane(bracket->open);
        }
    }
    for (int n = 0; n < open->count; n++) {
        const int column = open->column[n];
        const Cell cell = load_cell(next->plane, column);
        store(next->plane[PLANE_P] + column,
              pick(open->lanes[n], newton_result(cell.U, &brackets[n]), cell.p));
        if (any_lane(brackets[n].open))
            report_bad(sweep, row, column, brackets[n].open);
    }
}

/* The steps of `pressure_recover`. */
static void recover_row(Sweep *sweep, int64_t row, Open *open) {
    const Gas gas = sweep->method.gas;
    Planes next = sweep->job->pass->next;
    for (int plane = 0; plane < FLOW_PLANES; plane++)
        next.plane[plane] += sweep_origin(sweep, row);
    const Planes ahead = planes_ahead(sweep, sweep->job->pass->start, row + 2);
    for (int step = 0; gas.law == GAS_IDEAL && step < HALLEY_STEPS && open->count > 0; step++)
        halley_pass(gas, &next, &ahead, open);
    if (open->count > 0)
        newton_passes(sweep, row, &next, open);
}

void SIMD(update_row)(Sweep *sweep, int64_t row) {
    Open open;
    const Method *method = &sweep->method;
    if (method->dimensions < MOMENTA || !method->uniform || method->gravitates || method->injects ||
        sweep->job->redo)
        blend_row(sweep, row, false, false, &open);
    else if (sweep->stage.weight == 1)
        blend_row(sweep, row, true, true, &open);
    else
        blend_row(sweep, row, true, false, &open);
    const int last = open.count - 1;
    if (last >= 0)
        wake(sweep, row, open.column[0] + __builtin_ctz(lane_bits(open.lanes[0])),
             open.column[last] + 32 - __builtin_clz(lane_bits(open.lanes[last])));
    recover_row(sweep, row, &open);
    if (!sweep->job->redo)
        SIMD(reduction_row)(&sweep->reduction, sweep->job, sweep_index(sweep, row, 0), sweep->columns);
}
