/* Reduces a state to its speeds and totals, cell by cell. */
#include "backend/measures.h"

#include "backend/reductions.h"
#include "team/team.h"

#include <pthread.h>

void reduce_speeds(const Method *method, Cell cell, double speed[AXES]) {
    for (int axis = 0; axis < method->dimensions; axis++)
        speed[axis] = fmax(widened(cell_speed(method->gas, cell_turn(cell, axis))), speed[axis]);
}

static void add_term(StepReport *report, const SumBins bins[TOTALS], int k, double term) {
    const Sum sum = sum_add((Sum){report->sums[k][0], report->sums[k][1]}, bins[k], term);
    report->sums[k][0] = sum.coarse;
    report->sums[k][1] = sum.fine;
}

void reduce_totals(const Method *method, const SumBins bins[TOTALS], Cell cell, scalar tracer, Index at,
                   StepReport *report) {
    for (int k = 0; k < PEAKS; k++)
        report->peaks[k] = fmax(widened(peak_term(method, k, cell, at)), report->peaks[k]);
    for (int k = 0; k < CELL_SUMS; k++)
        add_term(report, bins, k,
                 widened(total_density(method, k, cell.U, tracer)) * cell_volume(method, at));
    for (int k = CELL_SUMS; k < CELL_TOTALS; k++)
        report->sums[k][0] += total_counts(method, k, cell.U);
}

void reduce_boundaries(const Method *method, const Layout *layout, const BoundaryFaces *faces,
                       const SumBins bins[TOTALS], StepReport *report) {
    for (int side = 0; side < SIDES; side++)
        for (int64_t along = 0; faces->rows[side] && along < side_length(layout, side); along++)
            for (int k = ENTERED_D; k <= ENTERED_TAU; k++)
                add_term(report, bins, k, boundary_entered(faces, layout, method, k, side, along));
}

void reduce_work(const Method *method, const Layout *layout, int stage, SumBins bins, int threads,
                 double sums[2]) {
#pragma omp parallel for num_threads(threads) reduction(+ : sums[:2])
    for (int64_t row = 0; row < layout->ny * layout->nz; row++) {
        Sum sum = {sums[0], sums[1]};
        for (Index at = {0, row % layout->ny, row / layout->ny}; at.i < layout->nx; at.i++)
            sum = sum_add(sum, bins, gravity_entered(method, stage, at));
        sums[0] = sum.coarse;
        sums[1] = sum.fine;
    }
}

static bool is_valid(const Method *method, double *const planes[MAX_PLANES], int64_t at) {
    const Cell cell = cell_stored(method, planes, at);
    return cell_is_valid(cell) && isfinite(cell_rest_enthalpy_squared(cell)) &&
           (!planes[PLANE_TRACER] || isfinite(SCALAR(planes[PLANE_TRACER][at])));
}

static bool repeats_last(double *const planes[MAX_PLANES], int64_t at) {
    for (int plane = 0; at > 0 && plane < FLOW_PLANES; plane++)
        if (planes[plane][at] != planes[plane][at - 1])
            return false;
    return at > 0;
}

/* The bins come from an upper bound on the totals: every cell as full as the fullest. */
static StepReport reduce_start(const Plan *plan, const StartState *start, int threads) {
    const Index extent = plan_extent(plan);
    const int64_t nx = extent.i, rows = extent.j * extent.k;
    double most[2] = {0, 0};
#pragma omp parallel for num_threads(threads) reduction(max : most[:2])
    for (int64_t j = 0; j < rows; j++)
        for (int64_t i = 0; i < nx; i++) {
            const double volume = cell_volume(&plan->method, (Index){i, j % extent.j, j / extent.j}) *
                                  (double)plan_cells(plan) / plan->method.unit;
            most[0] = fmax(start->planes[PLANE_D][j * nx + i] * volume, most[0]);
            most[1] = fmax(start->planes[PLANE_TAU][j * nx + i] * volume, most[1]);
        }
    team_max(plan->options.team, most, 2);
    SumBins bins[TOTALS];
    bins_of_totals(plan_cells(plan), most[0] / 256, most[1] / 256, start->tracer_range, bins);

    StepReport report = {0};
    const double *tracer = start->planes[PLANE_TRACER];
    pthread_mutex_t joining =
        PTHREAD_MUTEX_INITIALIZER; /* a fork could copy a critical section's lock, held */
#pragma omp parallel num_threads(threads)
    {
        StepReport own = {0};
#pragma omp for nowait
        for (int64_t j = 0; j < rows; j++)
            for (int64_t i = 0, at = j * nx; i < nx; i++, at++) {
                const Cell cell = cell_stored(&plan->method, start->planes, at);
                if (!repeats_last(start->planes, at))
                    reduce_speeds(&plan->method, cell, own.speed);
                reduce_totals(&plan->method, bins, cell, tracer ? SCALAR(tracer[at]) : 0,
                              (Index){i, j % extent.j, j / extent.j}, &own);
            }
        (void)pthread_mutex_lock(&joining);
        reduce_join(&report, &own);
        (void)pthread_mutex_unlock(&joining);
    }
    reduce_block(plan, &report);
    reduce_over_ranks(plan, &report);
    return report;
}

const StartMeasures VARIANT(start_measures) = {is_valid, reduce_start};
