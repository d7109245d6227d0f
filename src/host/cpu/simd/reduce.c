/* Reduces a stage's result to its wave speeds and totals. */
#include "cpu/simd/reduce.h"

#include "physics/shortcuts.h"

void SIMD(reduction_begin)(Reduction *reduction, const StepReport *report) {
    *reduction = (Reduction){0};
    for (int axis = 0; axis < MOMENTA; axis++)
        reduction->speed[axis] = SCALAR(report->speed[axis]);
}

void SIMD(reduction_end)(const Reduction *reduction, StepReport *report) {
    for (int axis = 0; axis < MOMENTA; axis++)
        report->speed[axis] = (double)reduction->speed[axis];
    for (int k = 0; k < PEAKS; k++)
        report->peaks[k] = (double)largest_lane(reduction->peaks[k], SCALAR(report->peaks[k]));
    for (int k = 0; k < CELL_SUMS; k++)
        sum_report(reduction->sums[k], report->sums[k]);
    for (int k = CELL_SUMS; k < CELL_TOTALS; k++)
        report->sums[k][0] += (double)reduction->counts[k];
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
    const Method *method = &job->mesh->plan->method;
    const Gas gas = method->gas;
    const Planes next = job->pass->next;
    scalar limit[MOMENTA], least = 1;
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        limit[axis] = has_axis(method, axis) ? speed_limit(reduction, job, axis) : 1;
        least = limit[axis] < least ? limit[axis] : least;
    }
    for (int64_t column = 0; column < columns; column += LANES) {
        Cell cell = load_cell(next.plane, origin + column);
        if (column + LANES > columns)
            cell = cell_padded(cell, columns - column);
        const SpeedTerms terms = speed_terms(gas, cell);
        real fastest = terms.m[0];
        UNROLLED for (int axis = 1; axis < MOMENTA; axis++) {
            fastest = larger(terms.m[axis], fastest);
        }
        if (__builtin_expect(lane_bits(surely_slower(terms, fastest, least)) == ALL_LANES, true))
            continue;
        bool slower = true;
        UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
            slower = slower && lane_bits(surely_slower_along(terms, axis, limit[axis])) == ALL_LANES;
        }
        if (slower || lane_bits(cells_equal(cell, reduction->last)) == ALL_LANES)
            continue;
        reduction->last = cell;
        UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
            const real speed = has_axis(method, axis) ? cell_speed(gas, cell_turn(cell, axis)) : REAL(0.0);
            if (any_lane(below(REAL(reduction->speed[axis]), speed))) {
                reduction->speed[axis] = largest_lane(speed, reduction->speed[axis]);
                limit[axis] = speed_limit(reduction, job, axis);
            }
        }
    }
}

INLINE void reduce_totals_of_row(Reduction *reduction, const Job *job, Index first, int64_t columns,
                                 bool uniform) {
    Method method = job->mesh->plan->method;
    method.uniform = uniform;
    method.curved[0] &= !uniform;
    const Planes next = job->pass->next;
    const SumBins *bins = job->pass->bins;
    const int64_t origin = layout_index(&job->mesh->layout, first);
    Sum sums[CELL_SUMS];
    real peaks[PEAKS];
    UNROLLED for (int k = 0; k < CELL_SUMS; k++) {
        sums[k] = reduction->sums[k];
    }
    UNROLLED for (int k = 0; k < PEAKS; k++) {
        peaks[k] = reduction->peaks[k];
    }
    for (int64_t i = 0; i < columns; i += LANES) {
        const Index at = index_moved(first, 0, i);
        const Cell cell = load_cell(next.plane, origin + i);
        const wide volume = cell_volume(&method, at);
        const real zero = REAL(0.0);
        const mask inside = first_lanes(columns - i);
        UNROLLED for (int k = 0; k < PEAKS; k++) {
            peaks[k] = larger(pick(inside, peak_term(&method, k, cell, at), zero), peaks[k]);
        }
        UNROLLED for (int k = 0; k < CELL_SUMS; k++) {
            const real density = pick(inside, total_density(&method, k, cell.U, zero), zero);
            if (k < COMPONENTS || (k == TOTAL_UNTRUSTED && SINGLE && any_lane(positive(magnitude(density)))))
                sums[k] = sum_add(sums[k], bins[k], widened(density) * volume);
        }
        UNROLLED for (int k = CELL_SUMS; k < CELL_TOTALS; k++) {
            if (k != TOTAL_VACUUM || axis_is_curved(&method, 0))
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

void SIMD(reduction_row)(Reduction *reduction, const Job *job, Index first, int64_t columns) {
    if (stage_needs_speeds(&job->mesh->plan->method, &job->pass->stage))
        reduce_speeds_of_row(reduction, job, layout_index(&job->mesh->layout, first), columns);
    if (job->pass->bins && job->mesh->plan->method.uniform)
        reduce_totals_of_row(reduction, job, first, columns, true);
    else if (job->pass->bins)
        reduce_totals_of_row(reduction, job, first, columns, false);
}

void SIMD(reduce)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    (void)workspace;
    Reduction reduction;
    SIMD(reduction_begin)(&reduction, report);
    FOR_EACH_VECTOR (row, tile, TILE_COLUMNS)
        SIMD(reduction_row)(&reduction, job, row, tile.end.i - tile.first.i);
    SIMD(reduction_end)(&reduction, report);
}
