/* Chooses the back end. */
#include "solver/choice.h"

#include "solver/precision.h"
#include "support/error.h"
#include "support/machine.h"
#include "team/team.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* However small the grid, a step on a GPU waits for some tens of kernels in turn. In that time a core steps
 * about so many cells; docs/commands.md has the estimate. More threads than these are not trusted to scale on
 * so little work. */
enum { CELLS_IN_GPU_LATENCY = 2048, MOST_RIVAL_THREADS = 8 };

static rap_status probe(const Plan *plan, const Backend *backend, Choice *choice, rap_error *error) {
    choice->backend = backend;
    choice->needs = (Needs){.threads = 1, .lanes = 1};
    return rap_team_agree(plan->options.team, backend->probe(plan, &choice->needs, error), error);
}

/* The ranks of this node that took this rank's GPU, and what they need together. */
typedef struct {
    int ranks;
    double bytes, room;
} Sharing;

static rap_status find_sharing(rap_team *team, const Needs *own, Sharing *sharing, rap_error *error) {
    const int count = team_node_size(team);
    Needs *all = calloc((size_t)count, sizeof *all);
    const rap_status status = rap_team_agree(
        team, all ? RAP_OK : FAIL(error, RAP_NO_MEMORY, "no memory to list the ranks' GPUs"), error);
    *sharing = (Sharing){.room = own->device_room};
    if (status == RAP_OK && all) {
        team_node_gather(team, own, all, sizeof *own);
        for (int rank = 0; rank < count; rank++)
            if (memcmp(all[rank].uuid, own->uuid, sizeof own->uuid) == 0) {
                sharing->ranks++;
                sharing->bytes += all[rank].device_bytes;
                /* The rank that asked last saw what the others' contexts take. */
                sharing->room = fmin(sharing->room, all[rank].device_room);
            }
    }
    free(all);
    return status;
}

static rap_status check_gpu_memory(const Plan *plan, Sharing sharing, rap_error *error) {
    if (sharing.bytes <= sharing.room)
        return RAP_OK;
    char memory[64] = "the GPU's memory";
    if (sharing.ranks > 1)
        (void)snprintf(memory, sizeof memory, "the memory of a GPU that %d ranks share,", sharing.ranks);
    return plan_refuse_size(plan, sharing.bytes, sharing.room, memory, "GPUs", error);
}

static void add_reason(Choice *choice, const char *text) {
    const char *before = choice->reason.message;
    error_write(&choice->reason, "%s%s%s", before, *before ? "; " : "", text);
}

/* `reason` may be empty. */
static rap_status probe_gpu(const Plan *plan, const char *reason, Choice *choice, rap_error *error) {
    rap_team *team = plan->options.team;
    Sharing sharing;
    TRY(probe(plan, variant_of(plan).cuda, choice, error));
    TRY(find_sharing(team, &choice->needs, &sharing, error));
    TRY(rap_team_agree(team, check_gpu_memory(plan, sharing, error), error));
    choice->needs.weak_lanes = (int)ceil((double)choice->needs.weak_lanes / sharing.ranks);
    double most[2] = {sharing.ranks, choice->needs.compiles};
    team_max(team, most, 2);
    error_write(&choice->reason, "%s", reason);
    char shared[96];
    (void)snprintf(shared, sizeof shared, "%.0f ranks share one GPU, and so its memory and its time",
                   most[0]);
    if (most[0] > 1)
        add_reason(choice, shared);
    if (most[1] > 0)
        add_reason(choice,
                   "this build has no machine code for the GPU, so the driver first compiles the kernels, "
                   "which can take minutes; -DCMAKE_CUDA_ARCHITECTURES=native spares that");
    return RAP_OK;
}

static bool too_small_for_gpu(const Plan *plan, const Needs *cpu) {
    double most[2] = {(double)plan_block_cells(plan), fmin(cpu->threads, MOST_RIVAL_THREADS)};
    team_max(plan->options.team, most, 2);
    return most[0] < CELLS_IN_GPU_LATENCY * most[1];
}

/* A GPU's lane does about as much as a lane of a core's vectors. */
static bool gpu_is_weaker(const Plan *plan, const Needs *gpu, const Needs *cpu) {
    double weaker = gpu->weak_lanes > 0 && gpu->weak_lanes < cpu->threads * cpu->lanes;
    team_max(plan->options.team, &weaker, 1);
    return weaker > 0;
}

/* A small grid asks nothing of CUDA, since to start that takes longer than many a small run. */
static rap_status probe_best(const Plan *plan, Choice *choice, rap_error *error) {
    rap_error *reason = &choice->reason, ignored;
    double named = plan->settings.gpu.device != RAP_AUTOMATIC;
    team_max(plan->options.team, &named, 1);
    const bool weighed = variant_of(plan).cuda->create && named == 0 &&
                         probe(plan, variant_of(plan).cpu, choice, &ignored) == RAP_OK;
    const Needs cpu = choice->needs;
    if (weighed && too_small_for_gpu(plan, &cpu)) {
        error_write(reason,
                    "%" PRId64
                    " cells are too few to gain from a GPU; --backend cuda takes one anyway, if there is any",
                    plan_cells(plan));
    } else if (probe_gpu(plan, "a usable GPU is present", choice, reason) == RAP_OK) {
        if (!weighed || !gpu_is_weaker(plan, &choice->needs, &cpu))
            return RAP_OK;
        error_write(reason,
                    "the GPU (%.100s) is likely slower in double precision than %d threads; --backend cuda "
                    "takes it anyway",
                    choice->needs.device, cpu.threads);
    }
    return probe(plan, variant_of(plan).cpu, choice, error);
}

static rap_status probe_requested(const Plan *plan, Choice *choice, rap_error *error) {
    switch (plan->options.backend) {
    case RAP_BACKEND_CUDA:
        return probe_gpu(plan, "", choice, error);
    case RAP_BACKEND_CPU:
        return probe(plan, variant_of(plan).cpu, choice, error);
    case RAP_BACKEND_REFERENCE:
        return probe(plan, variant_of(plan).reference, choice, error);
    case RAP_BACKEND_AUTO:
        return probe_best(plan, choice, error);
    }
    return FAIL(error, RAP_BAD_INPUT, "there is no back end number %d", (int)plan->options.backend);
}

/* Beside the back end's memory, every rank of the node holds the start state, and later a snapshot's copy of
 * the state, which has a byte more for each cell. */
static rap_status check_memory(const Plan *plan, const Needs *needs, rap_error *error) {
    const double cells = (double)plan_block_cells(plan);
    const double needed = (needs->host_bytes + cells * ((double)plan_planes(plan) * sizeof(double) + 1)) *
                          team_node_size(plan->options.team);
    const double available = machine_memory();
    return needed <= available ? RAP_OK : plan_refuse_size(plan, needed, available, "memory", "nodes", error);
}

rap_status choice_make(const Plan *plan, Choice *choice, rap_error *error) {
    choice->reason.message[0] = '\0';
    TRY(probe_requested(plan, choice, error));
    return rap_team_agree(plan->options.team, check_memory(plan, &choice->needs, error), error);
}

rap_info choice_describe(const Plan *plan, const Choice *choice) {
    const Needs *needs = &choice->needs;
    return (rap_info){
        .backend = choice->backend->name,
        .device = needs->device,
        .reason = choice->reason.message,
        .threads = needs->threads,
        .ranks = rap_team_size(plan->options.team),
        .lanes = needs->lanes,
        .cells = plan_cells(plan),
        .bytes = (int64_t)(needs->device_bytes > 0 ? needs->device_bytes : needs->host_bytes),
        .block = plan->block,
    };
}
