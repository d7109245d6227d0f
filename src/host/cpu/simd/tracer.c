/* The tracer's three passes, on the mass fluxes that the sweep has kept. */
#include "backend/advection.h"
#include "cpu/simd/vectors.h"

INLINE Advection job_advection(const Job *job) {
    const Pass *pass = job->pass;
    return (Advection){&job->mesh->plan->method, &pass->stage, &job->mesh->layout, &pass->now,
                       &job->mesh->tracer};
}

void SIMD(tracer_budgets)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    (void)workspace, (void)report;
    const Advection advection = job_advection(job);
    for (int64_t j = tile.j0; j < tile.j1; j++)
        for (int64_t i = tile.i0; i < tile.i1; i += LANES) {
            const int64_t at = layout_index(advection.layout, i, j);
            const Budget budget = advection_budget(&advection, i, j);
            store(advection.planes->base + at, budget.base);
            store(advection.planes->room + at, budget.room);
        }
}

/* A tile takes the low faces of its cells, and the block's last faces. */
INLINE void find_face_tracers(const Advection *advection, Tile tile, int axis) {
    tile.i1 += axis == 0 && tile.i1 == advection->layout->nx;
    tile.j1 += axis == 1 && tile.j1 == advection->layout->ny;
    for (int64_t j = tile.j0; j < tile.j1; j++)
        for (int64_t i = tile.i0; i < tile.i1; i += LANES) {
            const int64_t face = layout_index(advection->layout, i, j);
            store(advection->planes->face_tracer[axis] + face, advection_face(advection, axis, i, j));
        }
}

void SIMD(tracer_faces)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    (void)workspace, (void)report;
    const Advection advection = job_advection(job);
    find_face_tracers(&advection, tile, 0);
    if (advection.layout->dimensions == 2)
        find_face_tracers(&advection, tile, 1);
}

void SIMD(tracer_cells)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    (void)workspace;
    const Advection advection = job_advection(job);
    const Pass *pass = job->pass;
    Sum sum = {{0}, {0}};
    for (int64_t j = tile.j0; j < tile.j1; j++)
        for (int64_t i = tile.i0; i < tile.i1; i += LANES) {
            const int64_t at = layout_index(advection.layout, i, j);
            const real D = load(pass->next.plane[PLANE_D] + at);
            const real X = advection_cell(&advection, i, j, load(pass->start.plane[PLANE_TRACER] + at), D);
            store(pass->next.plane[PLANE_TRACER] + at, X);
            if (pass->bins)
                sum = sum_add(sum, pass->bins[TOTAL_TRACER],
                              widened(pick(first_lanes(tile.i1 - i), D * X, REAL(0.0))) *
                                  cell_volume(advection.method, i, j));
        }
    sum_report(sum, report->sums[TOTAL_TRACER]);
}
