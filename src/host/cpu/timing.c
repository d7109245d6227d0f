/* Times a stage with compacted and with masked vectors. */
#include "cpu/timing.h"

#include "cpu/threads.h"
#include "support/machine.h"

/* Into the state that a step's first or second stage would fill. */
static double time_stage(Cpu *cpu, const StepRequest *request, const uint8_t *faces, bool masked) {
    const Planes *state = cpu->mesh.state;
    const Pass pass = {stage_make(&cpu->mesh.plan->method, &request->step, 0, request->speed), state[0],
                       state[0], state[1 + masked], NULL};
    const Job job = {.mesh = &cpu->mesh,
                     .pass = &pass,
                     .patches = &cpu->patches,
                     .quiet = &cpu->quiet,
                     .mixing = &cpu->mixing,
                     .speed_floor = {1, 1, 1},
                     .masked = masked,
                     .forced = faces};
    StepReport report = {.failed_cell = INT64_MAX};
    const double began = machine_seconds();
    cpu_sweep(cpu, &job, &cpu->tiling, &report);
    return machine_seconds() - began;
}

static bool stages_agree(const Mesh *mesh) {
    for (int plane = 0; plane < FLOW_PLANES; plane++)
        FOR_EACH (index, all_cells(&mesh->layout)) {
            const int64_t at = layout_index(&mesh->layout, index);
            if (mesh->state[1].plane[plane][at] != mesh->state[2].plane[plane][at])
                return false;
        }
    return true;
}

void cpu_time_vectors(void *self, const StepRequest *request, const uint8_t *faces, int repeats,
                      rap_vector_times *times) {
    Cpu *cpu = self;
    Mesh *mesh = &cpu->mesh;
    for (int n = -1; n < repeats; n++) {
        rap_vector_times *entry = &times[n < 0 ? 0 : n];
        entry->compacted = time_stage(cpu, request, faces, false);
        entry->masked = time_stage(cpu, request, faces, true);
        entry->same = stages_agree(mesh);
    }
    patches_clear(&cpu->patches, mesh);
}
