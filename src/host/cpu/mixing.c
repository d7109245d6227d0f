/* Finds where the tracer varies. */
#include "cpu/mixing.h"

static bool may_mix(const Mesh *mesh, Index cell) {
    const Layout *layout = &mesh->layout;
    const scalar *X = mesh->state[0].plane[PLANE_TRACER] + layout_index(layout, cell);
    for (int side = 0; side < 2 * layout->dimensions; side++) {
        const BoundaryKind kind = mesh->plan->boundary[side];
        if (index_along(cell, side / 2) == side_across(layout, side, 0)
                ? kind != BOUNDARY_OUTFLOW && kind != BOUNDARY_REFLECT
                : X[side_outward(layout, side)] != X[0])
            return true;
    }
    return false;
}

bool mixing_create(Mesh *mesh, Quiet *mixing) {
    const QuietRule rule = {may_mix, MIXING_REACH, PLANE_TRACER, PLANE_TRACER + 1};
    return !mesh->plan->method.tracer || quiet_map(mesh, &rule, mixing);
}
