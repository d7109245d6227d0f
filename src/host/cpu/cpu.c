/* The `cpu` back end: orders the passes of a stage. */
#include "backend/measures.h"
#include "cpu/threads.h"
#include "cpu/timing.h"
#include "mesh/ghosts.h"
#include "mesh/stages.h"
#include "physics/shortcuts.h"
#include "support/error.h"
#include "support/machine.h"
#include "team/team.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_THREADS = 4096, CELLS_FOR_A_THREAD = 1024 };

/* Returns whether cells here changed. */
static bool fall_back(Cpu *cpu, const Pass *pass, StepReport *report) {
    Mesh *mesh = &cpu->mesh;
    Job job = {
        .mesh = mesh, .pass = pass, .patches = &cpu->patches, .quiet = &cpu->quiet, .mixing = &cpu->mixing};
    bool changed = report->raised_cells > 0;
    while (mesh_pass_again(mesh, report)) {
        job.redo++;
        patches_begin_pass(&cpu->patches, mesh);
        run_tiles(cpu, cpu->kernels->sweep, &job, cpu->patches.tiles, cpu->patches.count, report);
        changed |= cpu->patches.count > 0;
    }
    if (changed)
        patches_clear(&cpu->patches, mesh);
    return changed;
}

static void forget_reductions(StepReport *report) {
    *report = (StepReport){.failed_cell = report->failed_cell,
                           .troubled_faces = report->troubled_faces,
                           .fallback_cells = report->fallback_cells};
}

static void reduce_again(Cpu *cpu, const Job *job, StepReport *report) {
    forget_reductions(report);
    run_everywhere(cpu, cpu->kernels->reduce, job, report);
}

static void split_tiles(Cpu *cpu) {
    cpu->awake.count = cpu->awake.inner = cpu->asleep.count = 0;
    for (int64_t n = 0; n < cpu->tiling.count; n++) {
        quiet_split(&cpu->quiet, cpu->tiling.tiles[n], &cpu->awake, &cpu->asleep);
        if (n < cpu->tiling.inner)
            cpu->awake.inner = cpu->awake.count;
    }
    if (cpu->asleep.count > 0)
        return;
    free(cpu->quiet.awake);
    cpu->quiet.awake = NULL;
}

/* What sleeps still has its speeds and totals. Under `char` every face counts as troubled. */
static void sweep_awake(Cpu *cpu, const Job *job, StepReport *report) {
    const Plan *plan = cpu->mesh.plan;
    if (cpu->quiet.awake)
        split_tiles(cpu);
    cpu_sweep(cpu, job, cpu->quiet.awake ? &cpu->awake : &cpu->tiling, report);
    const TileList *asleep = &cpu->asleep;
    if (job->pass->bins)
        run_tiles(cpu, cpu->kernels->reduce, job, asleep->tiles, asleep->count, report);
    for (int64_t n = 0; n < asleep->count && !job->pass->bins; n++) {
        const int64_t at = layout_index(&cpu->mesh.layout, asleep->tiles[n].first);
        reduce_speeds(&plan->method, load_cell(job->pass->now.plane, at), report->speed);
    }
    for (int axis = 0; plan->method.scheme == SCHEME_CHAR && axis < plan->method.dimensions; axis++)
        report->troubled_faces +=
            plan_block_cells(plan) + plan->counts_high[axis] * side_length(&cpu->mesh.layout, 2 * axis);
}

static void run_stage(void *self, const Pass *pass, StepReport *report) {
    Cpu *cpu = self;
    Job job = {
        .mesh = &cpu->mesh,
        .pass = pass,
        .patches = &cpu->patches,
        .quiet = &cpu->quiet,
        .mixing = &cpu->mixing,
        .masked = cpu->mesh.plan->options.masked_vectors,
    };
    for (int axis = 0; axis < AXES; axis++)
        job.speed_floor[axis] = SPEED_FLOOR_SHARE * SCALAR(cpu->last_speed[axis]);
    forget_reductions(report);
    sweep_awake(cpu, &job, report);
    const bool changed = fall_back(cpu, pass, report);
    if (report->failed)
        return;
    if (stage_needs_speeds(&cpu->mesh.plan->method, &pass->stage)) {
        if (changed)
            reduce_again(cpu, &job, report);
        bool slowed = false;
        for (int axis = 0; axis < AXES; axis++)
            slowed = slowed || SCALAR(report->speed[axis]) < job.speed_floor[axis];
        if (slowed) {
            memset(job.speed_floor, 0, sizeof job.speed_floor);
            reduce_again(cpu, &job, report);
        }
        memcpy(cpu->last_speed, report->speed, sizeof cpu->last_speed);
    }
    if (cpu->mesh.plan->method.tracer) {
        const TileList *tiles = cpu->quiet.awake && !pass->bins ? &cpu->awake : &cpu->tiling;
        ghosts_of_budgets(&cpu->mesh);
        run_tiles(cpu, cpu->kernels->tracer_cells, &job, tiles->tiles, tiles->count, report);
    }
}

static rap_status advance(void *self, const StepRequest *request, StepReport *report, rap_error *error) {
    (void)error;
    mesh_step(self, run_stage, request, report);
    return RAP_OK;
}

static rap_status flag(void *self, const StepRequest *request, uint8_t *faces, rap_error *error) {
    (void)error;
    Cpu *cpu = self;
    const Pass pass = mesh_look(&cpu->mesh, request);
    Job job = {.mesh = &cpu->mesh, .pass = &pass};
    job.faces = faces;
    StepReport unused = {0};
    run_everywhere(cpu, cpu->kernels->flag, &job, &unused);
    return RAP_OK;
}

/* Ranks that are not bound to cores share the node's. A small grid is quicker on fewer threads. */
static int count_threads(const Plan *plan) {
    if (plan->options.threads > 0)
        return plan->options.threads;
    int threads = omp_get_max_threads();
    if (!getenv("OMP_NUM_THREADS") && threads >= sysconf(_SC_NPROCESSORS_ONLN))
        threads /= team_node_size(plan->options.team);
    const double worthwhile = (double)plan_block_cells(plan) / CELLS_FOR_A_THREAD;
    return (int)fmin(fmax(fmin(threads, worthwhile), 1), MOST_THREADS);
}

static rap_status probe(const Plan *plan, Needs *needs, rap_error *error) {
    const Kernels *kernels = NULL;
    TRY(kernels_choose(plan->options.simd, &kernels, error));
    if (plan->options.threads < 0 || plan->options.threads > MOST_THREADS)
        return FAIL(error, RAP_BAD_INPUT, "%d threads were asked for; 1 to %d are possible",
                    plan->options.threads, MOST_THREADS);
    (void)snprintf(needs->device, sizeof needs->device, "%s", kernels->name);
    needs->threads = count_threads(plan);
    needs->lanes = kernels->lanes;
    needs->host_bytes =
        mesh_bytes(plan, 0) + patches_bytes(plan) + needs->threads * (double)kernels->workspace_bytes(plan);
    return RAP_OK;
}

static bool allocate_parts(Cpu *cpu) {
    size_t most = 0;
    for (int64_t n = 0; n < cpu->tiling.count && cpu->quiet.awake; n++)
        most += (size_t)quiet_most_parts(cpu->tiling.tiles[n]);
    cpu->awake.tiles = calloc(most + 1, sizeof(Tile));
    cpu->asleep.tiles = calloc(most + 1, sizeof(Tile));
    return cpu->awake.tiles && cpu->asleep.tiles;
}

static rap_status create(const Plan *plan, const StartState *start, void **self, rap_error *error) {
    Cpu *cpu = *self = calloc(1, sizeof *cpu);
    if (!cpu)
        return FAIL(error, RAP_NO_MEMORY, "there is no memory for the cpu back end");
    const int threads = count_threads(plan);
    TRY(kernels_choose(plan->options.simd, &cpu->kernels, error));
    TRY(mesh_create(&cpu->mesh, plan, start, 0, threads, error));
    const size_t bytes = cpu->workspace_bytes = cpu->kernels->workspace_bytes(plan);
    cpu->workspaces = machine_allocate((size_t)threads * bytes);
    if (!cpu->workspaces || !tiling_make(plan, threads, &cpu->tiling) ||
        !patches_create(plan, &cpu->patches) || !quiet_create(&cpu->mesh, &cpu->quiet) ||
        !mixing_create(&cpu->mesh, &cpu->mixing) || !allocate_parts(cpu))
        return FAIL(error, RAP_NO_MEMORY, "there is no memory for the threads' work space");
#pragma omp parallel for num_threads(threads) schedule(static)
    for (int thread = 0; thread < threads; thread++)
        memset(cpu->workspaces + (size_t)thread * bytes, 0, bytes);
    return RAP_OK;
}

static void destroy(void *self) {
    Cpu *cpu = self;
    mesh_release(&cpu->mesh);
    patches_release(&cpu->patches);
    free(cpu->tiling.tiles);
    free(cpu->awake.tiles);
    free(cpu->asleep.tiles);
    free(cpu->quiet.awake);
    free(cpu->mixing.awake);
    free(cpu->workspaces);
    free(cpu);
}

const Backend VARIANT(cpu_backend) = {.name = "cpu",
                                      .probe = probe,
                                      .create = create,
                                      .advance = advance,
                                      .take_back = mesh_swap_states,
                                      .fetch = mesh_fetch,
                                      .flag = flag,
                                      .destroy = destroy,
                                      .time_vectors = cpu_time_vectors};
