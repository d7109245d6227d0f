/* Finds where the tracer varies. */
#include "cpu/mixing.h"

static bool may_mix(const Mesh *mesh, Index cell) {
    const Layout *layout = &mesh->layout;
    const Method *method = &mesh->plan->method;
    const scalar *X = mesh->state[0].plane[PLANE_TRACER] + layout_index(layout, cell);
    for (int side = 0; side < 2 * method->dimensions; side++) {
        const BoundaryKind kind = mesh->plan->boundary[side];
        if (index_along(cell, side / 2) == side_across(layout, side, 0)
                ? kind != BOUNDARY_OUTFLOW && kind != BOUNDARY_REFLECT
                : X[side_outward(layout, side)] != X[0])
            return true;
    }
    return method->injects && source_covers(&method->injection, cell);
}

bool mixing_create(Mesh *mesh, Quiet *mixing) {
    const Layout *layout = &mesh->layout;
    if (!mesh->plan->method.tracer)
        return true;
    if (!quiet_allocate(layout, mixing))
        return false;
#pragma omp parallel for num_threads(mesh->threads) schedule(static)
    for (int64_t line = 0; line < layout->ny * layout->nz; line++) {
        const Index row = {0, line % layout->ny, line / layout->ny};
        Box woken = {0};
        for (Index at = row; at.i < layout->nx; at.i++)
            if (may_mix(mesh, at))
                quiet_wake(mixing, at, 1, MIXING_REACH, &woken);
        for (int n = 1; n < 3; n++)
            memcpy(mesh->state[n].plane[PLANE_TRACER] + layout_index(layout, row),
                   mesh->state[0].plane[PLANE_TRACER] + layout_index(layout, row),
                   (size_t)layout->nx * sizeof(scalar));
    }
    return true;
}
