/* The order of a step's stages on the host. */
#ifndef RAPIDITY_MESH_STAGES_H
#define RAPIDITY_MESH_STAGES_H

#include "mesh/mesh.h"

#define mesh_step VARIANT(mesh_step)
#define mesh_swap_states VARIANT(mesh_swap_states)
#define mesh_look VARIANT(mesh_look)
#define mesh_pass_again VARIANT(mesh_pass_again)

/* Adds its counts to `report`, and sets `failed` or the speeds of `next`; in the last stage the rest too. */
typedef void StageFunction(void *self, const Pass *pass, StepReport *report);

void mesh_step(Mesh *mesh, StageFunction *run_stage, const StepRequest *request, StepReport *report);

/* Exchanges the present state with the other end of the step: this ends a step, or takes it back. */
void mesh_swap_states(void *self);

/* Fills the present state's ghost cells, and gives a pass that only reads that state. */
Pass mesh_look(Mesh *mesh, const StepRequest *request);

/* Ends a pass of the fallback, on all ranks: agrees on `report->failed`, and tells whether another pass is
 * due. */
bool mesh_pass_again(const Mesh *mesh, StepReport *report);

#endif
