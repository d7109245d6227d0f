/* A rank's block in host memory, for the `reference` and `cpu` back ends: its states, its ghost cells, and
 * the order of a step's stages. Each of those back ends starts its own struct with a Lattice. */
#ifndef RAPIDITY_LATTICE_LATTICE_H
#define RAPIDITY_LATTICE_LATTICE_H

#include "solver/plan.h"
#include "solver/planes.h"

enum { LATTICE_ALIGNMENT = 8 }; /* the widest vector */

typedef struct {
    const Plan *plan;
    const SideCells *sides;
    Layout layout;
    int threads;
    Planes state[3]; /* the present one, and two for the stages */
    TracerPlanes tracer;
    double *spare; /* the back end's own planes, `stride` apart */
    int64_t stride;
    uint8_t *marked, *fresh; /* cells that the fallback has marked, and those that it is about to */
    char *halo;              /* two buffers to send and two to receive */
    double *memory;
} Lattice;

/* One stage: `next` is made from `now`, and from the step's `start`. */
typedef struct {
    Stage stage;
    Planes start, now, next;
    const Sieve *sieve; /* NULL unless the stage is the last, and is to take totals */
} Pass;

/* Adds its counts to `report`, and sets `failed` or the speeds of `next`; in the last stage the rest too. */
typedef void StageFunction(void *self, const Pass *pass, StepReport *report);

double lattice_bytes(const Plan *plan, int spare_planes);
/* On a zeroed lattice, which is to be released also after a failure. */
rap_status lattice_create(Lattice *lattice, const Plan *plan, const StartState *start, int spare_planes,
                          int threads, rap_error *error);
void lattice_release(Lattice *lattice);

rap_status lattice_fetch(void *self, int plane, rap_block part, double *values, rap_error *error);
void lattice_step(Lattice *lattice, StageFunction *run_stage, const StepRequest *request, StepReport *report);

/* Fills the present state's ghost cells, and gives a pass that only reads that state. */
Pass lattice_look(Lattice *lattice, const double speed[2]);

/* Ends a pass of the fallback, on all ranks: agrees on `report->failed`, and tells whether another pass is
 * due. */
bool lattice_pass_again(const Lattice *lattice, bool marked_more, StepReport *report);

#endif
