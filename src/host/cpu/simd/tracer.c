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
    FOR_EACH_VECTOR (index, tile, LANES) {
        const int64_t at = layout_index(advection.layout, index);
        const Budget budget = advection_budget(&advection, index);
        store(advection.planes->base + at, budget.base);
        store(advection.planes->room + at, budget.room);
    }
}

/* A tile takes the low faces of its cells, and the block's last faces. */
INLINE void find_face_tracers(const Advection *advection, Tile tile, int axis) {
    tile.end =
        index_moved(tile.end, axis, index_along(tile.end, axis) == layout_cells(advection->layout, axis));
    FOR_EACH_VECTOR (index, tile, LANES) {
        const int64_t face = layout_index(advection->layout, index);
        store(advection->planes->face_tracer[axis] + face, advection_face(advection, axis, index));
    }
}

void SIMD(tracer_faces)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    (void)workspace, (void)report;
    const Advection advection = job_advection(job);
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        if (has_axis(advection.method, axis))
            find_face_tracers(&advection, tile, axis);
    }
}

void SIMD(tracer_cells)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    (void)workspace;
    const Advection advection = job_advection(job);
    const Pass *pass = job->pass;
    Sum sum = {{0}, {0}};
    FOR_EACH_VECTOR (index, tile, LANES) {
        const int64_t at = layout_index(advection.layout, index);
        const real D = load(pass->next.plane[PLANE_D] + at);
        const real X =
            advection_cell(&advection, index, faces_around(&advection, advection.planes->face_tracer, at),
                           load(pass->start.plane[PLANE_TRACER] + at), D);
        store(pass->next.plane[PLANE_TRACER] + at, X);
        if (pass->bins)
            sum = sum_add(sum, pass->bins[TOTAL_TRACER],
                          widened(pick(first_lanes(tile.end.i - index.i), D * X, REAL(0.0))) *
                              cell_volume(advection.method, index));
    }
    sum_report(sum, report->sums[TOTAL_TRACER]);
}
