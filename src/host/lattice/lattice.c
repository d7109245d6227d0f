#include "lattice/lattice.h"

#include "lattice/ghosts.h"
#include "solver/measure.h"
#include "support/error.h"
#include "support/machine.h"
#include "team/team.h"

#include <stdlib.h>

static Layout plan_layout(const Plan *plan) {
    return layout_make(plan->block.nx, plan->block.ny, plan->method.dimensions, LATTICE_ALIGNMENT);
}

/* Planes start 3 cache lines apart in a page, so that the same cell of each falls in another cache set. */
static int64_t plane_stride(const Layout *layout) {
    const int64_t page = 512;
    return (layout->size + page - 1) / page * page + 24;
}

static int count_planes(const Plan *plan, int spare_planes) {
    return 3 * plan_planes(plan) + (plan->method.tracer ? 6 : 0) + spare_planes;
}

double lattice_bytes(const Plan *plan, int spare_planes) {
    const Layout layout = plan_layout(plan);
    return (double)plane_stride(&layout) * (count_planes(plan, spare_planes) * 8.0 + 2) +
           (double)ghosts_buffer_bytes(plan);
}

static void place_planes(Lattice *lattice) {
    double *next = lattice->memory;
    for (int state = 0; state < 3; state++)
        for (int plane = 0; plane < plan_planes(lattice->plan); plane++, next += lattice->stride)
            lattice->state[state].plane[plane] = next;
    if (lattice->plan->method.tracer) {
        const int64_t stride = lattice->stride;
        lattice->tracer = (TracerPlanes){{next, next + stride},
                                         {next + 2 * stride, next + 3 * stride},
                                         next + 4 * stride,
                                         next + 5 * stride};
        next += 6 * stride;
    }
    lattice->spare = next;
}

/* Each thread first touches about the rows that it will work on, which places them on its memory node. */
static void clear_planes(Lattice *lattice, int count) {
    const int64_t stride = lattice->stride, parts = lattice->threads;
#pragma omp parallel for num_threads(lattice->threads) schedule(static)
    for (int64_t part = 0; part < parts; part++) {
        const int64_t first = stride * part / parts, end = stride * (part + 1) / parts;
        for (int plane = 0; plane < count; plane++)
            memset(lattice->memory + plane * stride + first, 0, (size_t)(end - first) * sizeof(double));
    }
}

rap_status lattice_create(Lattice *lattice, const Plan *plan, const StartState *start, int spare_planes,
                          int threads, rap_error *error) {
    const Layout layout = plan_layout(plan);
    const int count = count_planes(plan, spare_planes);
    *lattice = (Lattice){.plan = plan,
                         .sides = start->sides,
                         .layout = layout,
                         .threads = threads,
                         .stride = plane_stride(&layout)};
    lattice->memory = machine_allocate((size_t)(count * lattice->stride) * sizeof(double));
    lattice->marked = calloc(2, (size_t)layout.size);
    lattice->halo = malloc(ghosts_buffer_bytes(plan));
    if (!lattice->memory || !lattice->marked || !lattice->halo)
        return FAIL(error, RAP_NO_MEMORY, "%.1f GiB of memory could not be allocated",
                    lattice_bytes(plan, spare_planes) / (1 << 30));
    lattice->fresh = lattice->marked + layout.size;
    place_planes(lattice);
    clear_planes(lattice, count);
    for (int plane = 0; plane < plan_planes(plan); plane++)
        for (int64_t j = 0; j < layout.ny; j++)
            memcpy(lattice->state[0].plane[plane] + layout_index(&layout, 0, j),
                   start->planes[plane] + j * layout.nx, (size_t)layout.nx * sizeof(double));
    return RAP_OK;
}

void lattice_release(Lattice *lattice) {
    free(lattice->memory);
    free(lattice->marked);
    free(lattice->halo);
}

rap_status lattice_fetch(void *self, int plane, rap_block part, double *values, rap_error *error) {
    (void)error;
    const Lattice *lattice = self;
    for (int64_t j = 0; j < part.ny; j++)
        memcpy(values + j * part.nx,
               lattice->state[0].plane[plane] + layout_index(&lattice->layout, part.i0, part.j0 + j),
               (size_t)part.nx * sizeof(double));
    return RAP_OK;
}

void lattice_step(Lattice *lattice, StageFunction *run_stage, const StepRequest *request,
                  StepReport *report) {
    const Plan *plan = lattice->plan;
    Planes *state = lattice->state;
    double speed[2] = {request->speed[0], request->speed[1]};
    *report = (StepReport){.failed_cell = INT64_MAX};
    for (int index = 0; index < STAGES; index++) {
        const bool last = index == STAGES - 1;
        const Pass pass = {stage_make(&plan->method, index, request->dt, speed[0], speed[1]), state[0],
                           state[index], state[1 + index % 2], last ? request->sieve : NULL};
        run_stage(lattice, &pass, report);
        if (report->failed)
            return;
        measure_close(plan, report);
        memcpy(speed, report->speed, sizeof speed);
        if (!last)
            team_max(plan->options.team, speed, 2);
    }
    const Planes before = state[0];
    state[0] = state[1];
    state[1] = before;
}

Pass lattice_look(Lattice *lattice, const double speed[2]) {
    ghosts_begin(lattice, lattice->state);
    ghosts_end(lattice, lattice->state);
    return (Pass){.stage = stage_make(&lattice->plan->method, 0, 0, speed[0], speed[1]),
                  .now = lattice->state[0]};
}

bool lattice_pass_again(const Lattice *lattice, bool marked_more, StepReport *report) {
    double news[2] = {marked_more, report->failed_cell != INT64_MAX};
    team_max(lattice->plan->options.team, news, 2);
    report->failed = news[1] > 0;
    return news[0] > 0 && !report->failed;
}
