/* A batch of troubled faces under `sharp`. This is `flux_sharp`, but each cell is converted once, and each
 * part of the flux is taken for all vectors in turn. The faces already hold the linear flux. */
#include "physics/sharp.h"
#include "cpu/simd/ring.h"

typedef union {
    SharpCell cell;
    real planes[SHARP_PLANES];
} SharpPlanes;

/* Where cell k of a face's stencil is kept. */
INLINE scalar *converted_at(Sweep *sweep, int axis, int64_t row, int column, int k) {
    return axis ? sweep->sharp[(row + k - GHOSTS) & (RING_ROWS - 1)] + column
                : sweep->sharp[RING_ROWS] + column + k;
}

INLINE SharpCell load_converted(const scalar *from) {
    SharpPlanes loaded;
    UNROLLED for (int plane = 0; plane < SHARP_PLANES; plane++, from += SPAN) {
        loaded.planes[plane] = load(from);
    }
    return loaded.cell;
}

INLINE void convert(Sweep *sweep, int axis, int64_t row, int column, int k) {
    const Cell cell = cell_turn(load_ring_cell(stencil_cell(sweep, axis, row, column, k)), axis);
    const SharpPlanes made = {sharp_cell(sweep->method.gas, cell)};
    scalar *to = converted_at(sweep, axis, row, column, k);
    UNROLLED for (int plane = 0; plane < SHARP_PLANES; plane++, to += SPAN) {
        store(to, made.planes[plane]);
    }
}

static void convert_along_x(Sweep *sweep, int64_t row) {
    const Batch *batch = &sweep->batch;
    for (int n = 0, column = 0; n < batch->count; n++) {
        column = batch->column[n] > column ? batch->column[n] : column;
        for (; column < batch->column[n] + LANES + STENCIL - 1; column += LANES)
            convert(sweep, 0, row, column, 0);
    }
}

static void convert_along_y(Sweep *sweep, int64_t row) {
    const Batch *batch = &sweep->batch;
    for (int k = 0; k < STENCIL; k++) {
        bool *converted = sweep->converted[(row + k - GHOSTS) & (RING_ROWS - 1)];
        for (int n = 0; n < batch->count; n++) {
            if (!converted[batch->column[n] / LANES])
                convert(sweep, 1, row, batch->column[n], k);
            converted[batch->column[n] / LANES] = true;
        }
    }
}

/* Keeps only the vectors in which a troubled face is not resolved. A face that is not troubled counts as
 * resolved. */
INLINE void drop_resolved(Sweep *sweep, int axis, int64_t row, real third[VECTORS]) {
    Batch *batch = &sweep->batch;
    int count = 0;
    for (int n = 0; n < batch->count; n++) {
        const Stencil stencil = sweep_stencil(sweep, axis, row, batch->column[n]);
        third[count] = pick(bits_mask(batch->lanes[n]), stencil_third_difference(&stencil), REAL(0.0));
        batch->column[count] = batch->column[n];
        count += !all_resolved(third[count]);
    }
    batch->count = count;
}

/* These loops are kept apart, since together they would not fit a core's cache of decoded instructions. */
INLINE void find_switches(Sweep *sweep, int axis, int64_t row, const real third[], SharpFace faces[]) {
    const Method *method = &sweep->method;
    const int along = grid_axis_of(sweep, axis);
    for (int n = 0; n < sweep->batch.count; n++) {
        const int column = sweep->batch.column[n];
        const Stencil stencil = sweep_stencil(sweep, axis, row, column);
        SharpCell cells[STENCIL];
        UNROLLED for (int k = 0; k < STENCIL; k++) {
            cells[k] = load_converted(converted_at(sweep, axis, row, column, k));
        }
        faces[n] = sharp_face(method, &stencil, cells, third[n], sweep->stage.mu[along],
                              face_per_width(method, along, sweep_index(sweep, row, column)));
    }
}

__attribute__((noinline)) static void reconstruct(Sweep *sweep, int axis, int64_t row, int side,
                                                  const SharpFace faces[], SharpVariables on_faces[][2]) {
    const scalar *first[SLOPES + 1];
    for (int k = 0; k <= SLOPES; k++)
        first[k] = converted_at(sweep, axis, row, 0, upwind_cell(side, k));
    for (int n = 0; n < sweep->batch.count; n++) {
        SharpCell cells[SLOPES + 1];
        UNROLLED for (int k = 0; k <= SLOPES; k++) {
            cells[k] = load_converted(first[k] + sweep->batch.column[n]);
        }
        on_faces[n][side] = sharp_reconstruct(cells, faces[n].switches);
    }
}

void SIMD(sharp_batch)(Sweep *sweep, int axis, int64_t row) {
    const scalar mu = sweep->stage.mu[grid_axis_of(sweep, axis)];
    Batch *batch = &sweep->batch;
    real third[VECTORS];
    SharpFace faces[VECTORS];
    SharpVariables on_faces[VECTORS][2];
    FaceState states[VECTORS][2];
    if (axis == 0) {
        drop_resolved(sweep, 0, row, third);
        convert_along_x(sweep, row);
        find_switches(sweep, 0, row, third, faces);
    } else {
        drop_resolved(sweep, 1, row, third);
        convert_along_y(sweep, row);
        find_switches(sweep, 1, row, third, faces);
    }
    for (int side = 0; side < 2; side++)
        reconstruct(sweep, axis, row, side, faces, on_faces);
    for (int n = 0; n < batch->count; n++)
        for (int side = 0; side < 2; side++)
            states[n][side] = sharp_state(sweep->method.gas, on_faces[n][side]);
    for (int n = 0; n < batch->count; n++) {
        scalar *face = sweep_cell(sweep, row, batch->column[n]);
        store_face_flux(face, axis,
                        flux_blended(sharp_flux(&faces[n], states[n], mu), load_face_flux(face, axis),
                                     faces[n].resolved));
    }
    batch->count = 0;
}
