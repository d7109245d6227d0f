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

/* A cell's low face is its neighbour's high one, so only the tile's first row and column evaluate theirs. */
void SIMD(flag)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    (void)workspace, (void)report;
    const Layout *layout = &job->mesh->layout;
    unsigned below[TILE_COLUMNS / LANES] = {0};
    for (int64_t j = tile.j0; j < tile.j1; j++) {
        unsigned left = troubled_lanes(job, 0, layout_index(layout, tile.i0, j)) & 1;
        for (int64_t i = tile.i0; i < tile.i1; i += LANES) {
            const int64_t at = layout_index(layout, i, j);
            unsigned sides[4] = {0, troubled_lanes(job, 0, at + 1)};
            sides[0] = sides[1] << 1 | left;
            left = sides[1] >> (LANES - 1) & 1;
            if (layout->dimensions == 2) {
                unsigned *shared = &below[(i - tile.i0) / LANES];
                sides[2] = j == tile.j0 ? troubled_lanes(job, 1, at) : *shared;
                sides[3] = *shared = troubled_lanes(job, 1, at + layout_step(layout, 1));
            }
            for (int lane = 0; lane < LANES && i + lane < tile.i1; lane++) {
                unsigned bits = 0;
                for (int side = 0; side < 4; side++)
                    bits |= (sides[side] >> lane & 1) << side;
                job->faces[j * layout->nx + i + lane] = (uint8_t)bits;
            }
        }
    }
}
