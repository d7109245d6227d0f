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

void SIMD(flag)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    (void)workspace, (void)report;
    const Layout *layout = &job->mesh->layout;
    for (int64_t j = tile.j0; j < tile.j1; j++)
        for (int64_t i = tile.i0; i < tile.i1; i += LANES) {
            unsigned sides[4] = {0};
            for (int side = 0; side < 2 * layout->dimensions; side++)
                sides[side] = troubled_lanes(
                    job, side / 2, layout_index(layout, i, j) + side % 2 * layout_step(layout, side / 2));
            for (int lane = 0; lane < LANES && i + lane < tile.i1; lane++) {
                unsigned bits = 0;
                for (int side = 0; side < 4; side++)
                    bits |= (sides[side] >> lane & 1) << side;
                job->faces[j * layout->nx + i + lane] = (uint8_t)bits;
            }
        }
}
