/* Reduces a stage's result to its wave speeds and totals. */
#include "cpu/simd/reduce.h"

#include "physics/shortcuts.h"

void SIMD(reduction_begin)(Reduction *reduction, const StepReport *report) {
    *reduction = (Reduction){.speed = {SCALAR(report->speed[0]), SCALAR(report->speed[1])}};
}

void SIMD(reduction_end)(const Reduction *reduction, StepReport *report) {
    for (int axis = 0; axis < 2; axis++)
        report->speed[axis] = (double)reduction->speed[axis];
    for (int k = 0; k < PEAKS; k++)
        report->peaks[k] = (double)largest_lane(reduction->peaks[k], SCALAR(report->peaks[k]));
    for (int k = 0; k < CELL_SUMS; k++)
        sum_report(reduction->sums[k], report->sums[k]);
    for (int k = CELL_SUMS; k < CELL_TOTALS; k++)
        report->sums[k][0] += (double)reduction->counts[k];
}

INLINE bool all_slower(SpeedTerms terms, real m, scalar limit) {
    return lane_bits(surely_slower(terms, m, limit)) == ALL_LANES;
}

INLINE scalar speed_limit(const Reduction *reduction, const Job *job, int axis) {
    const scalar floor = job->speed_floor[axis];
    return speed_with_room(reduction->speed[axis] > floor ? reduction->speed[axis] : floor);
}

INLINE mask cells_equal(Cell a, Cell b) {
    mask same = equal(a.p, b.p);
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        same = both(same, equal(a.U.of[c], b.U.of[c]));
    }
    return same;
}

/* The last cells of a row, with the first of them in the lanes beyond it. */
INLINE Cell cell_padded(Cell cell, int64_t count) {
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        cell.U.of[c] = pick(first_lanes(count), cell.U.of[c], REAL(cell.U.of[c][0]));
    }
    cell.p = pick(first_lanes(count), cell.p, REAL(cell.p[0]));
    return cell;
}

/* Uniform gas often holds the fastest wave, and is measured once. */
static void reduce_speeds_of_row(Reduction *reduction, const Job *job, int64_t origin, int64_t columns) {
    const Gas gas = job->mesh->plan->method.gas;
    const bool planar = job->mesh->plan->method.dimensions == 2;
    const Planes next = job->pass->next;
    scalar limit[2] = {speed_limit(reduction, job, 0), planar ? speed_limit(reduction, job, 1) : 1};
    scalar least = limit[0] < limit[1] ? limit[0] : limit[1];
    for (int64_t column = 0; column < columns; column += LANES) {
        Cell cell = load_cell(next.plane, origin + column);
        if (column + LANES > columns)
            cell = cell_padded(cell, columns - column);
        const SpeedTerms terms = speed_terms(gas, cell);
        const real mx = terms.m[0], my = terms.m[1];
        if (all_slower(terms, larger(mx, my), least) ||
            (all_slower(terms, mx, limit[0]) && all_slower(terms, my, limit[1])) ||
            lane_bits(cells_equal(cell, reduction->last)) == ALL_LANES)
            continue;
        reduction->last = cell;
        UNROLLED for (int axis = 0; axis < 2; axis++) {
            const real speed = axis && !planar ? REAL(0.0) : cell_speed(gas, cell_turn(cell, axis));
            if (any_lane(below(REAL(reduction->speed[axis]), speed))) {
                reduction->speed[axis] = largest_lane(speed, reduction->speed[axis]);
                limit[axis] = speed_limit(reduction, job, axis);
                least = limit[0] < limit[1] ? limit[0] : limit[1];
            }
        }
    }
}

INLINE void reduce_totals_of_row(Reduction *reduction, const Job *job, Tile tile, int64_t row, bool uniform) {
    Method method = job->mesh->plan->method;
    method.uniform = uniform;
    method.curved[0] &= !uniform;
    const Planes next = job->pass->next;
    const SumBins *bins = job->pass->bins;
    const int64_t origin = layout_index(&job->mesh->layout, 0, row);
    Sum sums[CELL_SUMS];
    real peaks[PEAKS];
    UNROLLED for (int k = 0; k < CELL_SUMS; k++) {
        sums[k] = reduction->sums[k];
    }
    UNROLLED for (int k = 0; k < PEAKS; k++) {
        peaks[k] = reduction->peaks[k];
    }
    for (int64_t i = tile.i0; i < tile.i1; i += LANES) {
        const Cell cell = load_cell(next.plane, origin + i);
        const wide volume = cell_volume(&method, i, row);
        const real zero = REAL(0.0);
        const mask inside = first_lanes(tile.i1 - i);
        UNROLLED for (int k = 0; k < PEAKS; k++) {
            peaks[k] = larger(pick(inside, peak_term(&method, k, cell, i, row), zero), peaks[k]);
        }
        UNROLLED for (int k = 0; k < CELL_SUMS; k++) {
            const real density = pick(inside, total_density(&method, k, cell.U, zero), zero);
            if (k < COMPONENTS || (k == TOTAL_UNTRUSTED && SINGLE && any_lane(positive(magnitude(density)))))
                sums[k] = sum_add(sums[k], bins[k], widened(density) * volume);
        }
        UNROLLED for (int k = CELL_SUMS; k < CELL_TOTALS; k++) {
            if (k != TOTAL_VACUUM || method.curved[0])
                reduction->counts[k] +=
                    __builtin_popcount(lane_bits(both(inside, total_counts(&method, k, cell.U))));
        }
    }
    UNROLLED for (int k = 0; k < CELL_SUMS; k++) {
        reduction->sums[k] = sums[k];
    }
    UNROLLED for (int k = 0; k < PEAKS; k++) {
        reduction->peaks[k] = peaks[k];
    }
}

void SIMD(reduction_row)(Reduction *reduction, const Job *job, Tile tile, int64_t row) {
    if (stage_needs_speeds(&job->mesh->plan->method, &job->pass->stage))
        reduce_speeds_of_row(reduction, job, layout_index(&job->mesh->layout, tile.i0, row),
                             tile.i1 - tile.i0);
    if (job->pass->bins && job->mesh->plan->method.uniform)
        reduce_totals_of_row(reduction, job, tile, row, true);
    else if (job->pass->bins)
        reduce_totals_of_row(reduction, job, tile, row, false);
}

void SIMD(reduce)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    (void)workspace;
    Reduction reduction;
    SIMD(reduction_begin)(&reduction, report);
    for (int64_t row = tile.j0; row < tile.j1; row++)
        SIMD(reduction_row)(&reduction, job, tile, row);
    SIMD(reduction_end)(&reduction, report);
}
