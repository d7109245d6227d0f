/* Times a stage with compacted and with masked vectors. */
#include "cpu/cpu.h"
#include "solver/state.h"
#include "support/error.h"
#include "support/machine.h"

#include <rapidity/divergence.h>

/* Into the state that a step's first or second stage would fill. */
static double time_stage(const rap_solver *solver, const uint8_t *faces, bool masked) {
    Cpu *cpu = solver->self;
    const Planes *state = cpu->lattice.state;
    const Pass pass = {
        stage_make(&solver->plan.method, 0, solver->stable_dt, solver->speed[0], solver->speed[1]), state[0],
        state[0], state[1 + masked], NULL};
    const Job job = {
        .lattice = &cpu->lattice, .pass = &pass, .speed_floor = {1, 1}, .masked = masked, .overrule = faces};
    StepReport report = {.failed_cell = INT64_MAX};
    const double began = machine_seconds();
    cpu_sweep(cpu, &job, &report);
    return machine_seconds() - began;
}

static bool stages_agree(const Lattice *lattice) {
    for (int plane = 0; plane < FLOW_PLANES; plane++)
        for (int64_t j = 0; j < lattice->layout.ny; j++) {
            const int64_t at = layout_index(&lattice->layout, 0, j);
            for (int64_t i = 0; i < lattice->layout.nx; i++)
                if (lattice->state[1].plane[plane][at + i] != lattice->state[2].plane[plane][at + i])
                    return false;
        }
    return true;
}

rap_status rap_solver_time_vectors(rap_solver *solver, const uint8_t *faces, int repeats,
                                   rap_vector_times *times, rap_error *error) {
    const Plan *plan = &solver->plan;
    if (solver->choice.backend != &cpu_backend || plan_has_borders(plan) ||
        plan->method.scheme != SCHEME_H2 || repeats < 1)
        return FAIL(error, RAP_BAD_INPUT,
                    "timing vectors takes the cpu back end, one rank, h2, and at least one repeat");
    Lattice *lattice = solver->self;
    for (int n = -1; n < repeats; n++) {
        rap_vector_times *entry = &times[n < 0 ? 0 : n];
        entry->compacted = time_stage(solver, faces, false);
        entry->masked = time_stage(solver, faces, true);
        entry->same = stages_agree(lattice);
    }
    memset(lattice->fresh, 0, (size_t)lattice->layout.size);
    return RAP_OK;
}
