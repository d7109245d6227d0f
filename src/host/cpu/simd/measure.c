#include "cpu/simd/measure.h"

void SIMD(gauge_begin)(Gauge *gauge, const StepReport *report) {
    *gauge = (Gauge){.speed = {report->speed[0], report->speed[1]}};
}

void SIMD(gauge_end)(const Gauge *gauge, StepReport *report) {
    memcpy(report->speed, gauge->speed, sizeof report->speed);
    report->lorentz_squared = largest_lane(gauge->lorentz_squared, report->lorentz_squared);
    for (int c = 0; c < COMPONENTS; c++)
        sum_report(gauge->sums[c], report->sums[c]);
}

/* Whether `cell_speed` is surely under `limit`, without a division or a root: it is at most (|u| + c) / (1 +
 * |u| c), so c <= (limit z - |m|) / (z - limit |m|) will do. `sound` is c^2 s^2. */
INLINE bool surely_slower(real m, real z, real s2, real sound, double limit) {
    const real over = FUSED(limit, z, -m), under = FUSED(-limit, m, z);
    return lane_bits(at_most(sound * (under * under), s2 * (over * magnitude(over)))) == ALL_LANES;
}

/* With room for rounding. */
INLINE double speed_limit(const Gauge *gauge, const Job *job, int axis) {
    const double floor = job->speed_floor[axis];
    return (1 - 1e-9) * (gauge->speed[axis] > floor ? gauge->speed[axis] : floor);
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
static void measure_speeds_of_row(Gauge *gauge, const Job *job, int64_t origin, int64_t columns) {
    const Gas gas = job->lattice->plan->method.gas;
    const bool planar = job->lattice->plan->method.dimensions == 2;
    const Planes next = job->pass->next;
    /* This loop has loads to spare for the row that enters the sweep's ring next. */
    const Planes now = job->pass->now;
    const Layout *layout = &job->lattice->layout;
    const int64_t ahead =
        origin + (GHOSTS + 3) * layout->pitch < layout->size ? (GHOSTS + 2) * layout->pitch : 0;
    double limit[2] = {speed_limit(gauge, job, 0), planar ? speed_limit(gauge, job, 1) : 1};
    double least = fmin(limit[0], limit[1]);
    for (int64_t column = 0; column < columns; column += LANES) {
        prefetch_planes(&now, FLOW_PLANES, origin + ahead + column);
        Cell cell = load_cell(next.plane, origin + column);
        if (column + LANES > columns)
            cell = cell_padded(cell, columns - column);
        const real z = cell_inertia(cell), s2 = cell_rest_inertia_squared(cell);
        const real sound =
            gas.law == GAS_IDEAL ? gas.gamma * cell.p * z : cell_sound_speed_squared(gas, cell) * s2;
        const real mx = magnitude(cell.U.of[MOMENTUM_X]), my = magnitude(cell.U.of[MOMENTUM_Y]);
        if (surely_slower(larger(mx, my), z, s2, sound, least) ||
            (surely_slower(mx, z, s2, sound, limit[0]) && surely_slower(my, z, s2, sound, limit[1])) ||
            lane_bits(cells_equal(cell, gauge->last)) == ALL_LANES)
            continue;
        gauge->last = cell;
        UNROLLED for (int axis = 0; axis < 2; axis++) {
            const real speed = axis && !planar ? REAL(0.0) : cell_speed(gas, cell_turn(cell, axis));
            if (any_lane(below(REAL(gauge->speed[axis]), speed))) {
                gauge->speed[axis] = largest_lane(speed, gauge->speed[axis]);
                limit[axis] = speed_limit(gauge, job, axis);
                least = limit[0] < limit[1] ? limit[0] : limit[1];
            }
        }
    }
}

static void measure_totals_of_row(Gauge *gauge, const Job *job, Tile tile, int64_t origin) {
    const Method method = job->lattice->plan->method;
    const Planes next = job->pass->next;
    const Sieve *sieve = job->pass->sieve;
    Sum sums[COMPONENTS] = {gauge->sums[0], gauge->sums[1], gauge->sums[2], gauge->sums[3]};
    real lorentz_squared = gauge->lorentz_squared;
    for (int64_t i = tile.i0; i < tile.i1; i += LANES) {
        Cell cell = load_cell(next.plane, origin + i - tile.i0);
        real volume = cell_volume(&method, lane_numbers(i));
        if (i + LANES > tile.i1) {
            cell = cell_padded(cell, tile.i1 - i);
            volume = pick(first_lanes(tile.i1 - i), volume, REAL(0.0));
        }
        lorentz_squared = larger(cell_lorentz_squared(cell), lorentz_squared);
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            sums[c] = sum_add(sums[c], sieve[c], cell.U.of[c] * volume);
        }
    }
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        gauge->sums[c] = sums[c];
    }
    gauge->lorentz_squared = lorentz_squared;
}

void SIMD(gauge_row)(Gauge *gauge, const Job *job, Tile tile, int64_t row) {
    const int64_t origin = layout_index(&job->lattice->layout, tile.i0, row);
    measure_speeds_of_row(gauge, job, origin, tile.i1 - tile.i0);
    if (job->pass->sieve)
        measure_totals_of_row(gauge, job, tile, origin);
}

void SIMD(measure)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    (void)workspace;
    Gauge gauge;
    SIMD(gauge_begin)(&gauge, report);
    for (int64_t row = tile.j0; row < tile.j1; row++)
        SIMD(gauge_row)(&gauge, job, tile, row);
    SIMD(gauge_end)(&gauge, report);
}
