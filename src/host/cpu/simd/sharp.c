/* A batch of troubled faces under `sharp`. This is `flux_sharp`, but each part of it is taken for all vectors
 * in turn: a core overlaps short chains of arithmetic, and would wait for the end of a long one. The faces
 * already hold the linear flux. */
#include "cpu/simd/converted.h"

/* Its lambda is not to be read. */
INLINE Stencil stencil_at(const View *ring, int axis, int column) {
    const View view = view_moved(ring, column);
    return view_stencil(&view, axis, REAL(0.0));
}

INLINE void load_stencil_cells(const View *converted, int column, SharpCell cells[STENCIL]) {
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        cells[k] = load_converted(converted->cell[k] + column);
    }
}

/* Leaves only vectors in which a troubled face is not resolved; the other faces count as resolved. Along x,
 * where loads straddle cache lines anyway, each vector moves up to its first such face. */
INLINE void drop_resolved(Sweep *sweep, int axis, int64_t row, Batch *batch, SharpParts parts[restrict]) {
    const View ring = view_make(sweep, axis, row, 0);
    const int total = batch->count;
    scalar thirds[SPAN];
    for (int n = 0; n < total; n++) {
        const Stencil stencil = stencil_at(&ring, axis, batch->column[n]);
        store(thirds + batch->column[n],
              pick(bits_mask(batch->lanes[n]), stencil_third_difference(&stencil), REAL(0.0)));
        if (axis == 0)
            store(thirds + batch->column[n] + LANES, REAL(0.0));
    }
    int count = 0;
    for (int n = 0, covered = 0; n < total; n++) {
        int column = batch->column[n];
        unsigned lanes = lane_bits(face_is_unresolved(load(thirds + column)));
        if (axis == 0) {
            lanes &= ~0U << (covered > column ? covered - column : 0);
            column += __builtin_ctz(lanes | 1U << LANES);
            covered = lanes ? column + LANES : covered;
        }
        batch->column[count] = column;
        count += lanes != 0;
    }
    batch->count = count;
    for (int n = 0; n < count; n++)
        parts[n].third = load(thirds + batch->column[n]);
}

INLINE void find_switches(Sweep *sweep, int axis, int64_t row, const Batch *batch,
                          SharpParts parts[restrict]) {
    const View ring = view_make(sweep, axis, row, 0), converted = converted_view(sweep, axis, row);
    const Method method = sweep->method;
    const int total = batch->count, along = grid_axis_of(sweep, axis);
    SharpCell cells[STENCIL];
    mask cold[VECTORS];
    int maybe_cold[VECTORS], count = 0;
    for (int n = 0; n < total; n++) {
        const Stencil stencil = stencil_at(&ring, axis, batch->column[n]);
        load_stencil_cells(&converted, batch->kept[n], cells);
        parts[n].compression = stencil_compression(&stencil);
        cold[n] = sharp_face_may_be_cold(&method, &stencil, cells);
        maybe_cold[count] = n;
        count += any_lane(cold[n]);
    }
    for (int k = 0; k < count; k++) {
        const int n = maybe_cold[k];
        const Stencil stencil = stencil_at(&ring, axis, batch->column[n]);
        load_stencil_cells(&converted, batch->kept[n], cells);
        cold[n] = both(cold[n], sharp_face_is_cold(&stencil, cells, parts[n].third));
    }
    const Index first = sweep_index(sweep, row, 0);
    const scalar mu = sweep->stage.mu[along];
    for (int n = 0; n < total; n++) {
        const Stencil stencil = stencil_at(&ring, axis, batch->column[n]);
        load_stencil_cells(&converted, batch->kept[n], cells);
        parts[n].face = sharp_face(&stencil, cells, parts[n].compression, cold[n], parts[n].third, mu,
                                   face_per_width(&method, along, index_moved(first, 0, batch->column[n])));
    }
}

__attribute__((noinline)) static void find_increments(const View *converted, int side, const Batch *batch,
                                                      SharpParts parts[restrict]) {
    View upwind;
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        upwind.cell[k] = converted->cell[upwind_cell(side, k)];
    }
    for (int n = 0, count = batch->count; n < count; n++) {
        SharpCell cells[STENCIL];
        load_stencil_cells(&upwind, batch->kept[n], cells);
        parts[n].q[side] = sharp_increments(cells, parts[n].face.switches);
    }
}

INLINE void find_states(Gas gas, const View *converted, const Batch *batch, SharpParts parts[restrict]) {
    const int count = batch->count;
    for (int side = 0; side < 2; side++)
        find_increments(converted, side, batch, parts);
    for (int n = 0; n < count; n++) {
        SharpCell cells[STENCIL];
        load_stencil_cells(converted, batch->kept[n], cells);
        UNROLLED for (int side = 0; side < 2; side++) {
            parts[n].q[side] = sharp_on_face(&cells[2 + side], cells[3 - side].q, parts[n].q[side],
                                             parts[n].face.switches.keep);
            parts[n].roots[side] = sharp_state_roots(gas, parts[n].q[side]);
        }
    }
    for (int n = 0; n < count; n++) {
        UNROLLED for (int side = 0; side < 2; side++) {
            parts[n].states[side] = sharp_state(gas, parts[n].q[side], parts[n].roots[side]);
        }
    }
}

void SIMD(sharp_batch)(Sweep *sweep, int axis, int64_t row, Batch *batch) {
    SharpParts *restrict parts = sweep->parts;
    if (axis == 0)
        drop_resolved(sweep, 0, row, batch, parts);
    else
        drop_resolved(sweep, 1, row, batch, parts);
    const int count = batch->count;
    if (count == 0)
        return;
    SIMD(convert_cells)(sweep, axis, row, batch);
    if (axis == 0)
        find_switches(sweep, 0, row, batch, parts);
    else
        find_switches(sweep, 1, row, batch, parts);
    const View converted = converted_view(sweep, axis, row);
    find_states(sweep->method.gas, &converted, batch, parts);
    for (int n = 0; n < count; n++)
        parts[n].fan = hllc_fan(parts[n].states, parts[n].face.sound);
    for (int n = 0; n < count; n++)
        parts[n].contact = hllc_contact(parts[n].states, parts[n].fan);
    const scalar mu = sweep->stage.mu[grid_axis_of(sweep, axis)];
    scalar *faces = sweep_cell(sweep, row, 0) + face_flux_offset(axis, 0) - face_flux_offset(0, 0);
    for (int n = 0; n < count; n++) {
        scalar *face = faces + batch->column[n];
        const Conserved flux =
            sharp_flux(&parts[n].face, parts[n].states, parts[n].fan, &parts[n].contact, mu);
        store_face_flux(face, 0, flux_blended(flux, load_face_flux(face, 0), parts[n].face.resolved));
    }
}
