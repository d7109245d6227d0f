/* The order of a step's stages on the host. */
#include "mesh/stages.h"

#include "backend/measures.h"
#include "backend/reductions.h"
#include "mesh/ghosts.h"
#include "team/team.h"

void mesh_step(Mesh *mesh, StageFunction *run_stage, const StepRequest *request, StepReport *report) {
    const Plan *plan = mesh->plan;
    Planes *state = mesh->state;
    double speed[AXES], work[2] = {0, 0};
    memcpy(speed, request->speed, sizeof speed);
    *report = (StepReport){.failed_cell = INT64_MAX};
    for (int index = 0; index < STAGES; index++) {
        const bool last = index == STAGES - 1;
        const Pass pass = {stage_make(&plan->method, &request->step, index, speed), state[0], state[index],
                           state[1 + index % 2], last ? request->bins : NULL};
        run_stage(mesh, &pass, report);
        if (report->failed)
            return;
        if (plan->method.gravitates)
            reduce_work(&plan->method, &mesh->layout, index, request->bins[ENTERED_TAU], mesh->threads, work);
        reduce_block(plan, report);
        memcpy(speed, report->speed, sizeof speed);
        if (!last)
            team_max(plan->options.team, speed, AXES);
    }
    memcpy(report->sums[ENTERED_TAU], work, sizeof work);
    reduce_boundaries(&plan->method, &mesh->layout, &mesh->boundary_faces, request->bins, report);
    mesh_swap_states(mesh);
}

void mesh_swap_states(void *self) {
    Planes *state = ((Mesh *)self)->state;
    const Planes present = state[0];
    state[0] = state[1];
    state[1] = present;
}

Pass mesh_look(Mesh *mesh, const StepRequest *request) {
    const Pass pass = {.stage = stage_make(&mesh->plan->method, &request->step, 0, request->speed),
                       .now = mesh->state[0]};
    ghosts_begin(mesh, &pass);
    ghosts_end(mesh, &pass);
    return pass;
}

bool mesh_pass_again(const Mesh *mesh, StepReport *report) {
    double news[2] = {report->raised_cells > 0, report->failed_cell != INT64_MAX};
    team_max(mesh->plan->options.team, news, 2);
    report->raised_cells = 0;
    report->failed = news[1] > 0;
    return news[0] > 0 && !report->failed;
}
