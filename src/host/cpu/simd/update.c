/* A row of cells through a stage. The pressure is recovered in passes over only those vectors that need it,
 * which keeps unpredictable branches out of the long chains of arithmetic. */
#include "cpu/simd/ring.h"
#include "physics/fallback.h"

/* Vectors with lanes whose pressure is still open. */
typedef struct {
    int count, column[VECTORS + 1];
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
static void wake(Sweep *sweep, int64_t row, int first, int end) {
    if (sweep->job->quiet->awake)
        quiet_wake(sweep->job->quiet, sweep_index(sweep, row, first), end - first, GHOSTS, &sweep->woken);
}

/* What a row's loop can take for granted. But for the first kind, a row is free of sources and the fallback,
 * and has an axis for each momentum. */
typedef enum { ROW_GENERAL, ROW_SHAPED, ROW_UNIFORM } RowKind;

INLINE void blend_row(Sweep *sweep, int64_t row, RowKind kind, bool first_stage, Open *open) {
    Method method = sweep->method;
    Stage stage = sweep->stage;
    const bool plain = kind != ROW_GENERAL;
    if (plain) {
        method.dimensions = MOMENTA;
        method.uniform = kind == ROW_UNIFORM;
        method.curved[0] &= kind == ROW_SHAPED;
        method.curved[1] = method.gravitates = method.injects = false;
        if (first_stage)
            stage.weight = 1;
        else if (kind == ROW_UNIFORM && stage.weight == 1)
            __builtin_unreachable();
    }
    const Mesh *mesh = sweep->job->mesh;
    const Layout layout = mesh->layout;
    const Planes planes = sweep->job->pass->now, start = sweep->job->pass->start,
                 next = sweep->job->pass->next;
    const int64_t origin = sweep_origin(sweep, row);
    const RowFluxes faces = row_fluxes(sweep, &method, row);
    const int columns = sweep->columns;
    const Planes ahead = planes_ahead(sweep, next, row + 2);
    const Index first = sweep_index(sweep, row, 0);
    int count = 0;
    for (int column = 0; column < columns; column += LANES) {
        const Cell now = load_ring_cell(faces.cells + column);
        const CellFluxes fluxes = load_cell_fluxes(&method, &faces, column);
        const real first_order = !plain && sweep->job->redo ? load(mesh->share + origin + column) : REAL(0.0);
        const Site site = site_make(&layout, &planes, index_moved(first, 0, column));
        const Conserved euler = cell_euler(&method, &stage, now, site, &fluxes, first_order);
        Blended blended =
            cell_blend(&method, &stage, load_cell(start.plane, origin + column), now, euler, first_order);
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

/* To the n-th open vector. If it stays open, it follows the `count` that did before. Gives their number. */
INLINE int apply_step(scalar *pressures, HalleyStep step, Open *open, int n, int count) {
    const int column = open->column[n];
    const Pressure pressure = halley_apply((Pressure){load(pressures + column), open->lanes[n]}, step);
    store(pressures + column, pressure.p);
    open->column[count] = column;
    open->lanes[count] = pressure.open;
    return count + any_lane(pressure.open);
}

/* Three vectors are under way at a time, each in another part of its step. While `fetching`, the step's start
 * is asked for two rows ahead. */
INLINE void halley_steps(Sweep *sweep, Gas gas, int64_t row, bool fetching, Open *open) {
    const Planes next = planes_ahead(sweep, sweep->job->pass->next, row),
                 ahead = planes_ahead(sweep, sweep->job->pass->start, row + 2);
    const int total = open->count;
    open->column[total] = open->column[0];
    HalleyRoot terms = halley_root(gas, load_cell(next.plane, open->column[0]));
    HalleyStep step = halley_change(gas, load_cell(next.plane, open->column[0]), terms);
    terms = halley_root(gas, load_cell(next.plane, open->column[1]));
    int count = 0;
    for (int n = 0; n + 1 < total; n++) {
        const HalleyRoot later = halley_root(gas, load_cell(next.plane, open->column[n + 2]));
        if (fetching)
            prefetch_planes(&ahead, 0, FLOW_PLANES, open->column[n]);
        count = apply_step(next.plane[PLANE_P], step, open, n, count);
        step = halley_change(gas, load_cell(next.plane, open->column[n + 1]), terms);
        terms = later;
    }
    if (fetching)
        prefetch_planes(&ahead, 0, FLOW_PLANES, open->column[total - 1]);
    open->count = apply_step(next.plane[PLANE_P], step, open, total - 1, count);
}

/* The first steps of `pressure_recover`, with a loop for each gas. */
__attribute__((noinline)) static void halley_passes(Sweep *sweep, int64_t row, Open *open) {
    const Gas gas = sweep->method.gas, taub_mathews = {.law = GAS_TAUB_MATHEWS};
    for (int step = 0; step < HALLEY_STEPS && open->count > 0; step++)
        if (gas.law == GAS_IDEAL)
            halley_steps(sweep, gas, row, step == 0 && sweep->stage.index > 0, open);
        else
            halley_steps(sweep, taub_mathews, row, step == 0 && sweep->stage.index > 0, open);
}

/* Each part of a step is taken for all vectors in turn, so that their roots and divisions overlap. */
__attribute__((noinline)) static void newton_passes(Sweep *sweep, int64_t row, Open *open) {
    const Planes next = planes_ahead(sweep, sweep->job->pass->next, row);
    const Gas gas = sweep->method.gas;
    Bracket brackets[VECTORS];
    NewtonRoot terms[VECTORS];
    Enthalpy enthalpies[VECTORS];
    int active[VECTORS], count = open->count;
    for (int n = 0; n < count; n++) {
        newton_start(&brackets[n], load_cell(next.plane, open->column[n]), open->lanes[n]);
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
        const Cell cell = load_cell(next.plane, column);
        store(next.plane[PLANE_P] + column,
              pick(open->lanes[n], newton_result(cell.U, &brackets[n]), cell.p));
        if (any_lane(brackets[n].open))
            report_bad(sweep, row, column, brackets[n].open);
    }
}

void SIMD(update_row)(Sweep *sweep, int64_t row) {
    Open open;
    const Method *method = &sweep->method;
    if (method->dimensions < MOMENTA || method->curved[1] || method->gravitates || method->injects ||
        sweep->job->redo)
        blend_row(sweep, row, ROW_GENERAL, false, &open);
    else if (!method->uniform)
        blend_row(sweep, row, ROW_SHAPED, false, &open);
    else if (sweep->stage.weight == 1)
        blend_row(sweep, row, ROW_UNIFORM, true, &open);
    else
        blend_row(sweep, row, ROW_UNIFORM, false, &open);
    const int last = open.count - 1;
    if (last >= 0)
        wake(sweep, row, open.column[0] + __builtin_ctz(lane_bits(open.lanes[0])),
             open.column[last] + 32 - __builtin_clz(lane_bits(open.lanes[last])));
    if (open.count > 0 && has_halley_steps(method->gas))
        halley_passes(sweep, row, &open);
    if (open.count > 0)
        newton_passes(sweep, row, &open);
    if (!sweep->job->redo)
        SIMD(reduction_row)(&sweep->reduction, sweep->job, sweep_index(sweep, row, 0), sweep->columns);
}
