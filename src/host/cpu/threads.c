/* Hands tiles to OpenMP's threads. */
#include "cpu/threads.h"

#include "backend/reductions.h"
#include "mesh/ghosts.h"
#include "team/team.h"

#include <omp.h>
#include <pthread.h>

void run_tiles(Cpu *cpu, Kernel *kernel, const Job *job, const Tile *tiles, int64_t count,
               StepReport *report) {
    const int threads = cpu->mesh.threads;
    /* A critical section's lock is global, so a fork by another thread could copy it while it is held. */
    pthread_mutex_t joining = PTHREAD_MUTEX_INITIALIZER;
#pragma omp parallel num_threads(threads) if (threads > 1 && count > 1)
    {
        const int thread = omp_get_thread_num();
        void *workspace = cpu->workspaces + (size_t)thread * cpu->workspace_bytes;
        StepReport own = {.failed_cell = INT64_MAX};
#pragma omp for schedule(dynamic) nowait
        for (int64_t n = 0; n < count; n++) {
            kernel(job, tiles[n], workspace, &own);
            if (thread == 0)
                team_exchange_poll(cpu->mesh.plan->options.team);
        }
        (void)pthread_mutex_lock(&joining);
        reduce_join(report, &own);
        (void)pthread_mutex_unlock(&joining);
    }
}

void run_everywhere(Cpu *cpu, Kernel *kernel, const Job *job, StepReport *report) {
    run_tiles(cpu, kernel, job, cpu->tiling.tiles, cpu->tiling.count, report);
}

void cpu_sweep(Cpu *cpu, const Job *job, const TileList *tiling, StepReport *report) {
    ghosts_begin(&cpu->mesh, job->pass);
    run_tiles(cpu, cpu->kernels->sweep, job, tiling->tiles, tiling->inner, report);
    ghosts_end(&cpu->mesh, job->pass);
    if (tiling->count > tiling->inner)
        run_tiles(cpu, cpu->kernels->sweep, job, tiling->tiles + tiling->inner, tiling->count - tiling->inner,
                  report);
}
