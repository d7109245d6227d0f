/* Which faces of the present state are troubled, for output. */
#include "cpu/simd/vectors.h"
#include "physics/indicator.h"

static unsigned troubled_lanes(const Job *job, int axis, int64_t face) {
    const Method *method = &job->mesh->plan->method;
    StencilValues values;
    const Stencil stencil =
        load_stencil(method, &job->pass->stage, &job->mesh->layout, &job->pass->now, axis, face, &values);
    return lane_bits(face_troubled(method, axis, &stencil));
}

/* Each face sets the bits of those of its two cells that the tile has. */
void SIMD(flag)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    (void)workspace, (void)report;
    const Layout *layout = &job->mesh->layout;
    const Index extent = layout_extent(layout);
    FOR_EACH (at, tile)
        job->faces[cell_number(extent, at)] = 0;
    for (int axis = 0; axis < layout->dimensions; axis++) {
        const Box faces = {tile.first, index_moved(tile.end, axis, 1)};
        FOR_EACH_VECTOR (first, faces, LANES)
            for (unsigned lanes = troubled_lanes(job, axis, layout_index(layout, first)) &
                                  first_bits(faces.end.i - first.i);
                 lanes; lanes &= lanes - 1) {
                const Index face = index_moved(first, 0, __builtin_ctz(lanes));
                if (index_along(face, axis) < index_along(tile.end, axis))
                    job->faces[cell_number(extent, face)] |= (uint8_t)(1U << 2 * axis);
                if (index_along(face, axis) > index_along(tile.first, axis))
                    job->faces[cell_number(extent, index_moved(face, axis, -1))] |= (uint8_t)(2U << 2 * axis);
            }
    }
}
