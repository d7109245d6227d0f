/* The tracer's three passes, on the mass transfers that the sweep has kept. */
#include "cpu/simd/vectors.h"
#include "solver/carry.h"

INLINE Carry job_carry(const Job *job) {
    const Pass *pass = job->pass;
    return (Carry){&job->lattice->plan->method, &pass->stage, &job->lattice->layout, &pass->now,
                   &job->lattice->tracer};
}

void SIMD(tracer_budgets)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    (void)workspace, (void)report;
    const Carry carry = job_carry(job);
    for (int64_t j = tile.j0; j < tile.j1; j++)
        for (int64_t i = tile.i0; i < tile.i1; i += LANES) {
            const int64_t at = layout_index(carry.layout, i, j);
            const Budget budget = carry_budget(&carry, lane_numbers(i), at);
            store(carry.planes->base + at, budget.base);
            store(carry.planes->room + at, budget.room);
        }
}

/* A tile takes the low faces of its cells, and the block's last faces. */
INLINE void find_carried(const Carry *carry, Tile tile, int axis) {
    tile.i1 += axis == 0 && tile.i1 == carry->layout->nx;
    tile.j1 += axis == 1 && tile.j1 == carry->layout->ny;
    for (int64_t j = tile.j0; j < tile.j1; j++)
        for (int64_t i = tile.i0; i < tile.i1; i += LANES) {
            const int64_t face = layout_index(carry->layout, i, j);
            store(carry->planes->carried[axis] + face, carry_face(carry, axis, face));
        }
}

void SIMD(tracer_faces)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    (void)workspace, (void)report;
    const Carry carry = job_carry(job);
    find_carried(&carry, tile, 0);
    if (carry.layout->dimensions == 2)
        find_carried(&carry, tile, 1);
}

void SIMD(tracer_cells)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    (void)workspace;
    const Carry carry = job_carry(job);
    const Pass *pass = job->pass;
    Sum sum = {REAL(0.0), REAL(0.0)};
    for (int64_t j = tile.j0; j < tile.j1; j++)
        for (int64_t i = tile.i0; i < tile.i1; i += LANES) {
            const int64_t at = layout_index(carry.layout, i, j);
            const real D = load(pass->next.plane[PLANE_D] + at);
            const real X =
                carry_cell(&carry, lane_numbers(i), at, load(pass->start.plane[PLANE_TRACER] + at), D);
            store(pass->next.plane[PLANE_TRACER] + at, X);
            if (pass->sieve)
                sum = sum_add(sum, pass->sieve[TOTAL_TRACER],
                              pick(first_lanes(tile.i1 - i),
                                   D * cell_volume(carry.method, lane_numbers(i)) * X, REAL(0.0)));
        }
    sum_report(sum, report->sums[TOTAL_TRACER]);
}
