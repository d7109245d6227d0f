#include "solver/choice.h"

#include "support/error.h"
#include "support/machine.h"
#include "team/team.h"

static rap_status probe(const Plan *plan, const Backend *backend, Choice *choice, rap_error *error) {
    choice->backend = backend;
    choice->needs = (Needs){.threads = 1, .lanes = 1};
    return rap_team_agree(plan->options.team, backend->probe(plan, &choice->needs, error), error);
}

static rap_status probe_requested(const Plan *plan, Choice *choice, rap_error *error) {
    switch (plan->options.backend) {
    case RAP_BACKEND_CUDA:
        return probe(plan, &cuda_backend, choice, error);
    case RAP_BACKEND_CPU:
        return probe(plan, &cpu_backend, choice, error);
    case RAP_BACKEND_REFERENCE:
        return probe(plan, &reference_backend, choice, error);
    case RAP_BACKEND_AUTO:
        if (probe(plan, &cuda_backend, choice, &choice->reason) != RAP_OK)
            return probe(plan, &cpu_backend, choice, error);
        error_write(&choice->reason, "a usable GPU is present");
        return RAP_OK;
    }
    return FAIL(error, RAP_BAD_INPUT, "there is no back end number %d", (int)plan->options.backend);
}

/* The back end's memory and the start state are held at the same time, by every rank of the node. */
static rap_status check_memory(const Plan *plan, const Needs *needs, rap_error *error) {
    const double cells = (double)plan->block.nx * (double)plan->block.ny;
    const double needed =
        (needs->host_bytes + cells * plan_planes(plan) * sizeof(double)) * team_node_size(plan->options.team);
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
