/* The `reference` back end: plain scalar loops that read like the method, and are never tuned. */
#include "lattice/ghosts.h"
#include "physics/indicator.h"
#include "physics/update.h"
#include "solver/carry.h"
#include "solver/measure.h"
#include "support/error.h"

#include <stdio.h>
#include <stdlib.h>

/* The value of a face lies at the cell on its high side. */
typedef struct {
    Lattice lattice;
    double *transfer[2][COMPONENTS]; /* by axis; not turned */
} Reference;

/* The cells, or with `axis` 0 or 1 the faces of that axis, row by row. */
enum { CELLS = -1 };
#define FOR_EACH(layout, axis, i, j)                                                                         \
    for (int64_t j = 0; (j) < (layout)->ny + ((axis) == 1); (j)++)                                           \
        for (int64_t i = 0; (i) < (layout)->nx + ((axis) == 0); (i)++)

enum { OWN_PLANES = 2 * COMPONENTS };

static Stencil face_stencil(const Lattice *lattice, const Stage *stage, const Planes *state, int axis,
                            int64_t face, StencilValues *values) {
    return load_stencil(&lattice->plan->method, stage, &lattice->layout, state, axis, face, values);
}

static bool is_troubled(const Method *method, int axis, const Stencil *stencil) {
    return face_troubled(method, axis, stencil);
}

static void write_transfer(Reference *reference, int axis, int64_t face, Conserved transfer) {
    for (int c = 0; c < COMPONENTS; c++)
        reference->transfer[axis][c][face] = conserved_turn(transfer, axis).of[c];
}

static void find_transfers(Reference *reference, const Pass *pass, int axis, StepReport *report) {
    const Lattice *lattice = &reference->lattice;
    const Layout *layout = &lattice->layout;
    const Method *method = &lattice->plan->method;
    const double mu = pass->stage.mu[axis];
    FOR_EACH (layout, axis, i, j) {
        const int64_t face = layout_index(layout, i, j);
        StencilValues values;
        const Stencil stencil = face_stencil(lattice, &pass->stage, &pass->now, axis, face, &values);
        const bool troubled = is_troubled(method, axis, &stencil);
        write_transfer(reference, axis, face,
                       troubled ? transfer_troubled(method, &stencil, mu)
                                : transfer_smooth(method, &stencil, mu));
        if (troubled && ((i < layout->nx && j < layout->ny) || lattice->plan->counts_high[axis]))
            report->troubled_faces++;
    }
}

/* Gives every face of a marked cell the first-order flux. */
static void lower_transfers(Reference *reference, const Pass *pass, int axis) {
    const Lattice *lattice = &reference->lattice;
    const Layout *layout = &lattice->layout;
    FOR_EACH (layout, axis, i, j) {
        const int64_t face = layout_index(layout, i, j);
        if (lattice->marked[face] || lattice->marked[face - layout_step(layout, axis)]) {
            StencilValues values;
            const Stencil stencil = face_stencil(lattice, &pass->stage, &pass->now, axis, face, &values);
            write_transfer(reference, axis, face, transfer_first_order(&stencil, pass->stage.mu[axis]));
        }
    }
}

static Conserved cell_loss(const Reference *reference, int axis, int64_t at) {
    Conserved low, high;
    for (int c = 0; c < COMPONENTS; c++) {
        low.of[c] = reference->transfer[axis][c][at];
        high.of[c] = reference->transfer[axis][c][at + layout_step(&reference->lattice.layout, axis)];
    }
    return transfer_loss(low, high);
}

/* Updates every cell. A bad one is marked, or fails the step. Returns how many it marked. */
static int64_t update_cells(Reference *reference, const Pass *pass, StepReport *report) {
    const Lattice *lattice = &reference->lattice;
    const Layout *layout = &lattice->layout;
    const Method *method = &lattice->plan->method;
    int64_t count = 0;
    FOR_EACH (layout, CELLS, i, j) {
        const int64_t at = layout_index(layout, i, j);
        const Cell now = load_cell(pass->now.plane, at);
        const Conserved euler = cell_euler(method, &pass->stage, now, (double)i, cell_loss(reference, 0, at),
                                           cell_loss(reference, method->dimensions - 1, at));
        const Advanced next = cell_advance(method->gas, &pass->stage, load_cell(pass->start.plane, at).U, now,
                                           euler, cell_margin(method, lattice->marked[at]));
        store_cell(pass->next.plane, at, next.cell);
        if (next.bad && method->fallback && !lattice->marked[at]) {
            lattice->marked[at] = true;
            count++;
        } else if (next.bad && report->failed_cell == INT64_MAX) {
            report->failed_cell = j * layout->nx + i;
        }
    }
    report->fallback_cells += count;
    return count;
}

/* On the stage's final transfers. */
static void move_tracer(Lattice *lattice, const Pass *pass) {
    const Layout *layout = &lattice->layout;
    const Carry carry = {&lattice->plan->method, &pass->stage, layout, &pass->now, &lattice->tracer};
    FOR_EACH (layout, CELLS, i, j) {
        const int64_t at = layout_index(layout, i, j);
        const Budget budget = carry_budget(&carry, (double)i, at);
        lattice->tracer.base[at] = budget.base;
        lattice->tracer.room[at] = budget.room;
    }
    ghosts_of_budgets(lattice, &pass->now);
    for (int axis = 0; axis < layout->dimensions; axis++)
        FOR_EACH (layout, axis, i, j) {
            const int64_t face = layout_index(layout, i, j);
            lattice->tracer.carried[axis][face] = carry_face(&carry, axis, face);
        }
    FOR_EACH (layout, CELLS, i, j) {
        const int64_t at = layout_index(layout, i, j);
        pass->next.plane[PLANE_TRACER][at] = carry_cell(
            &carry, (double)i, at, pass->start.plane[PLANE_TRACER][at], pass->next.plane[PLANE_D][at]);
    }
}

static void measure(const Lattice *lattice, const Pass *pass, StepReport *report) {
    const Method *method = &lattice->plan->method;
    report->speed[0] = report->speed[1] = 0;
    FOR_EACH (&lattice->layout, CELLS, i, j) {
        const int64_t at = layout_index(&lattice->layout, i, j);
        const Cell cell = load_cell(pass->next.plane, at);
        measure_speeds(method, cell, report->speed);
        if (pass->sieve)
            measure_totals(method, pass->sieve, cell, method->tracer ? pass->next.plane[PLANE_TRACER][at] : 0,
                           i, report);
    }
}

static void run_stage(void *self, const Pass *pass, StepReport *report) {
    Reference *reference = self;
    Lattice *lattice = &reference->lattice;
    const Method *method = &lattice->plan->method;
    ghosts_begin(lattice, &pass->now);
    ghosts_end(lattice, &pass->now);
    for (int axis = 0; axis < method->dimensions; axis++)
        find_transfers(reference, pass, axis, report);

    memset(lattice->marked, 0, (size_t)lattice->layout.size);
    while (lattice_pass_again(lattice, update_cells(reference, pass, report) > 0, report)) {
        ghosts_of_marks(lattice);
        for (int axis = 0; axis < method->dimensions; axis++)
            lower_transfers(reference, pass, axis);
    }
    if (report->failed)
        return;
    if (method->tracer)
        move_tracer(lattice, pass);
    measure(lattice, pass, report);
}

static rap_status advance(void *self, const StepRequest *request, StepReport *report, rap_error *error) {
    (void)error;
    lattice_step(self, run_stage, request, report);
    return RAP_OK;
}

static rap_status flag(void *self, const double speed[2], uint8_t *faces, rap_error *error) {
    (void)error;
    Lattice *lattice = self;
    const Layout *layout = &lattice->layout;
    const Method *method = &lattice->plan->method;
    const Pass pass = lattice_look(lattice, speed);
    FOR_EACH (layout, CELLS, i, j) {
        unsigned bits = 0;
        for (int side = 0; side < 2 * method->dimensions; side++) {
            const int axis = side / 2;
            const int64_t face = layout_index(layout, i, j) + side % 2 * layout_step(layout, axis);
            StencilValues values;
            const Stencil stencil = face_stencil(lattice, &pass.stage, &pass.now, axis, face, &values);
            bits |= (unsigned)is_troubled(method, axis, &stencil) << side;
        }
        faces[j * layout->nx + i] = (uint8_t)bits;
    }
    return RAP_OK;
}

static rap_status probe(const Plan *plan, Needs *needs, rap_error *error) {
    (void)error;
    (void)snprintf(needs->device, sizeof needs->device, "scalar");
    needs->host_bytes = lattice_bytes(plan, OWN_PLANES);
    return RAP_OK;
}

static rap_status create(const Plan *plan, const StartState *start, void **self, rap_error *error) {
    Reference *reference = *self = calloc(1, sizeof *reference);
    if (!reference)
        return FAIL(error, RAP_NO_MEMORY, "there is no memory for the reference back end");
    TRY(lattice_create(&reference->lattice, plan, start, OWN_PLANES, 1, error));
    double *plane = reference->lattice.spare;
    for (int axis = 0; axis < 2; axis++) {
        for (int c = 0; c < COMPONENTS; c++, plane += reference->lattice.stride)
            reference->transfer[axis][c] = plane;
        reference->lattice.tracer.mass[axis] = reference->transfer[axis][MASS];
    }
    return RAP_OK;
}

static void destroy(void *self) {
    lattice_release(self);
    free(self);
}

const Backend reference_backend = {"reference", probe, create, advance, lattice_fetch, flag, destroy};
