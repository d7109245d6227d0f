#include "physics/tracer.h"

#include "lattice/ghosts.h"
#include "reference/reference.h"
#include "solver/planes.h"

/* The values on a cell's faces, from a plane for each axis. */
static Around on_faces(const Layout *layout, const double *along_x, const double *along_y, int64_t at) {
    Around around = {{along_x[at], 0}, {along_x[at + 1], 0}};
    if (layout->dimensions == 2) {
        around.low[1] = along_y[at];
        around.high[1] = along_y[at + layout->pitch];
    }
    return around;
}

static Around mass_around(const Reference *reference, int64_t at) {
    return on_faces(&reference->lattice.layout, reference->transfer[0][MASS], reference->transfer[1][MASS],
                    at);
}

static double carrier_of(const Lattice *lattice, const Pass *pass, int64_t i, int64_t at) {
    return tracer_carrier(&lattice->plan->method, &pass->stage, planes_read(pass->now.plane, at), (double)i);
}

static void find_budgets(Reference *reference, const Pass *pass) {
    const Lattice *lattice = &reference->lattice;
    const Layout *layout = &lattice->layout;
    const double *X = pass->now.plane[PLANE_TRACER];
    FOR_EACH (layout, CELLS, i, j) {
        const int64_t at = layout_index(layout, i, j);
        Around beside = {{0, 0}, {0, 0}};
        for (int axis = 0; axis < layout->dimensions; axis++) {
            beside.low[axis] = X[at - layout_step(layout, axis)];
            beside.high[axis] = X[at + layout_step(layout, axis)];
        }
        const Budget budget = tracer_budget(&lattice->plan->method, carrier_of(lattice, pass, i, at), X[at],
                                            mass_around(reference, at), beside);
        lattice->tracer.base[at] = budget.base;
        lattice->tracer.room[at] = budget.room;
    }
}

static void find_carried(Reference *reference, const Pass *pass, int axis) {
    const Lattice *lattice = &reference->lattice;
    const double *base = lattice->tracer.base, *room = lattice->tracer.room;
    const int64_t step = layout_step(&lattice->layout, axis);
    FOR_EACH (&lattice->layout, axis, i, j) {
        const int64_t face = layout_index(&lattice->layout, i, j);
        double X[STENCIL], F[STENCIL];
        for (int k = 0; k < STENCIL; k++) {
            const int64_t at = face + (k - GHOSTS) * step;
            X[k] = pass->now.plane[PLANE_TRACER][at];
            F[k] = cell_mass_flux(cell_turn(planes_read(pass->now.plane, at), axis));
        }
        reference->carried[axis][face] = tracer_face(
            &lattice->plan->method, X, F, reference->transfer[axis][MASS][face], pass->stage.mu[axis],
            (Budget){base[face - step], room[face - step]}, (Budget){base[face], room[face]});
    }
}

void reference_move_tracer(Reference *reference, const Pass *pass) {
    Lattice *lattice = &reference->lattice;
    const Layout *layout = &lattice->layout;
    find_budgets(reference, pass);
    ghosts_of_budgets(lattice, &pass->now);
    for (int axis = 0; axis < layout->dimensions; axis++)
        find_carried(reference, pass, axis);
    FOR_EACH (layout, CELLS, i, j) {
        const int64_t at = layout_index(layout, i, j);
        pass->next.plane[PLANE_TRACER][at] = tracer_advance(
            &lattice->plan->method, &pass->stage, pass->start.plane[PLANE_TRACER][at],
            pass->now.plane[PLANE_TRACER][at], carrier_of(lattice, pass, i, at), mass_around(reference, at),
            on_faces(layout, reference->carried[0], reference->carried[1], at),
            pass->next.plane[PLANE_D][at]);
    }
}
