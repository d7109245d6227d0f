/* Joins the reductions of threads and of ranks. */
#include "backend/reductions.h"

#include "team/team.h"

void reduce_join(StepReport *all, const StepReport *part) {
    all->failed_cell = part->failed_cell < all->failed_cell ? part->failed_cell : all->failed_cell;
    all->troubled_faces += part->troubled_faces;
    all->fallback_cells += part->fallback_cells;
    all->raised_cells += part->raised_cells;
    for (int k = 0; k < PEAKS; k++)
        all->peaks[k] = larger(part->peaks[k], all->peaks[k]);
    for (int axis = 0; axis < AXES; axis++)
        all->speed[axis] = larger(part->speed[axis], all->speed[axis]);
    for (int k = 0; k < 2 * TOTALS; k++)
        all->sums[k / 2][k % 2] += part->sums[k / 2][k % 2];
}

void reduce_block(const Plan *plan, StepReport *report) {
    for (int axis = 0; axis < AXES; axis++)
        report->speed[axis] = larger(report->speed[axis], plan->fixed_speed[axis]);
}

void reduce_over_ranks(const Plan *plan, StepReport *report) {
    double most[AXES + PEAKS];
    memcpy(most, report->speed, sizeof report->speed);
    memcpy(most + AXES, report->peaks, sizeof report->peaks);
    team_max(plan->options.team, most, AXES + PEAKS);
    memcpy(report->speed, most, sizeof report->speed);
    memcpy(report->peaks, most + AXES, sizeof report->peaks);

    double sums[2 + 2 * TOTALS] = {(double)report->troubled_faces, (double)report->fallback_cells};
    memcpy(sums + 2, report->sums, sizeof report->sums);
    team_sum(plan->options.team, sums, 2 + 2 * TOTALS);
    report->troubled_faces = (int64_t)sums[0];
    report->fallback_cells = (int64_t)sums[1];
    memcpy(report->sums, sums + 2, sizeof report->sums);
}
