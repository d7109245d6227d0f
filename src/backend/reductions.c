/* Reduces a state to its speeds and totals, cell by cell and over ranks. */
#include "backend/reductions.h"

#include "team/team.h"

void reduce_speeds(const Method *method, Cell cell, double speed[2]) {
    for (int axis = 0; axis < method->dimensions; axis++)
        speed[axis] = larger(cell_speed(method->gas, cell_turn(cell, axis)), speed[axis]);
}

void reduce_totals(const Method *method, const SumBins bins[TOTALS], Cell cell, double tracer, int64_t i,
                   StepReport *report) {
    report->lorentz_squared = larger(cell_lorentz_squared(cell), report->lorentz_squared);
    for (int k = 0; k < TOTALS; k++) {
        const Sum sum = sum_add((Sum){report->sums[k][0], report->sums[k][1]}, bins[k],
                                total_term(k, cell.U, tracer, cell_volume(method, (double)i)));
        report->sums[k][0] = sum.coarse;
        report->sums[k][1] = sum.fine;
    }
}

/* For `count` terms whose sizes sum to at most 256 `size`. The factor 0.7 keeps round totals off the edge
 * between two powers of two, where their last bit would choose the bins. */
static SumBins bins_make(double size, int64_t count) {
    const int exponent = size > 0 ? ilogb(0.7 * size) + 11 : 0;
    return (SumBins){ldexp(1.5, exponent), ldexp(1.5, exponent + ilogb((double)count) - 51)};
}

void reduce_bins(const Plan *plan, double D, double E, SumBins bins[TOTALS]) {
    const double *range = plan->method.tracer_range;
    const double sizes[TOTALS] = {D, E, E, E, D * fmax(fabs(range[0]), fabs(range[1]))};
    for (int k = 0; k < TOTALS; k++)
        bins[k] = bins_make(sizes[k], plan_cells(plan));
}

void reduce_block(const Plan *plan, StepReport *report) {
    for (int axis = 0; axis < 2; axis++)
        report->speed[axis] = larger(report->speed[axis], plan->fixed_speed[axis]);
    report->stable_dt = stable_step(&plan->method, report->speed[0], report->speed[1]);
}

void reduce_over_ranks(const Plan *plan, StepReport *report) {
    double most[] = {report->speed[0], report->speed[1], report->lorentz_squared, -report->stable_dt};
    team_max(plan->options.team, most, 4);
    report->stable_dt = -most[3];
    report->speed[0] = most[0];
    report->speed[1] = most[1];
    report->lorentz_squared = most[2];

    double sums[2 + 2 * TOTALS] = {(double)report->troubled_faces, (double)report->fallback_cells};
    memcpy(sums + 2, report->sums, sizeof report->sums);
    team_sum(plan->options.team, sums, 2 + 2 * TOTALS);
    report->troubled_faces = (int64_t)sums[0];
    report->fallback_cells = (int64_t)sums[1];
    memcpy(report->sums, sums + 2, sizeof report->sums);
}

rap_totals reduced_totals(const StepReport *report) {
    double total[TOTALS];
    for (int k = 0; k < TOTALS; k++)
        total[k] = report->sums[k][0] + report->sums[k][1];
    return (rap_totals){total[MASS], total[MOMENTUM_X], total[MOMENTUM_Y], total[ENERGY],
                        total[TOTAL_TRACER]};
}
