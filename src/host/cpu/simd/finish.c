/* What follows the scheme's own flux on a row of faces: curvature, shock fronts, inlets and the fallback.
 * Then what the tracer and the budget need of the final fluxes is kept. */
#include "cpu/simd/ring.h"
#include "physics/shock_front.h"

INLINE void correct_for_curvature(Sweep *sweep, int axis, int64_t row) {
    for (int column = 0; column < sweep_faces(sweep, axis); column += LANES) {
        const Stencil stencil = sweep_stencil(sweep, axis, row, column);
        scalar *face = sweep_cell(sweep, row, column);
        store_face_flux(face, axis,
                        flux_curved(&sweep->method, axis, sweep_index(sweep, row, column), &stencil,
                                    sweep->stage.mu[grid_axis_of(sweep, axis)], load_face_flux(face, axis)));
    }
}

/* The faces of a row that lie on one end of an axis, if that side is open. */
INLINE void visit_side(Sweep *sweep, int axis, int end, int64_t row, bool inlets) {
    const Mesh *mesh = sweep->job->mesh;
    const Tile tile = sweep->tile;
    const int side = 2 * grid_axis_of(sweep, axis) + end;
    const int64_t index = axis ? row : end ? tile.end.i : tile.first.i;
    if (index != (end ? layout_cells(&mesh->layout, side / 2) : 0) || !mesh->boundary_faces.rows[side] ||
        (inlets && mesh->plan->boundary[side] != BOUNDARY_GIVEN))
        return;
    const int first = axis == 0 && end ? sweep->columns : 0, count = axis ? sweep->columns : 1;
    for (int column = first; column < first + count; column++) {
        scalar *flux = sweep_cell(sweep, row, column) + face_flux_offset(axis, 0);
        const int64_t along = side_number(&mesh->layout, side, sweep_index(sweep, row, column));
        if (inlets)
            boundary_take_inlet(&mesh->boundary_faces, &mesh->layout, side, along, flux, SPAN);
        else
            boundary_note_crossing(&mesh->boundary_faces, &mesh->layout, &sweep->stage, side, along,
                                   flux[MASS * SPAN], flux[ENERGY * SPAN]);
    }
}

/* Gives a face the larger of its cells' shares of the first-order flux. */
INLINE void blend_first_order(Sweep *sweep, int axis, int64_t row) {
    const Mesh *mesh = sweep->job->mesh;
    const scalar *shares = mesh->share + sweep_origin(sweep, row);
    for (int column = 0; column < sweep_faces(sweep, axis); column += LANES) {
        const real share =
            larger(load(shares + column),
                   load(shares + column - layout_step(&mesh->layout, grid_axis_of(sweep, axis))));
        if (!any_lane(positive(share)))
            continue;
        const Stencil stencil = sweep_stencil(sweep, axis, row, column);
        scalar *face = sweep_cell(sweep, row, column);
        store_face_flux(face, axis,
                        flux_blended(load_face_flux(face, axis),
                                     flux_first_order(&stencil, sweep->stage.mu[grid_axis_of(sweep, axis)]),
                                     share));
    }
}

INLINE void finish_faces(Sweep *sweep, int axis, int64_t row) {
    if (sweep->queue[axis].count > 0 && sweep->queue[axis].oldest <= row)
        SIMD(troubled_flush)(sweep, axis);
    if (axis_is_curved(&sweep->method, axis))
        correct_for_curvature(sweep, axis, row);
    if (fronts_are_guarded(&sweep->method))
        SIMD(take_offers)(sweep, axis, row);
    visit_side(sweep, axis, 0, row, true);
    visit_side(sweep, axis, 1, row, true);
    if (sweep->job->redo)
        blend_first_order(sweep, axis, row);
    visit_side(sweep, axis, 0, row, false);
    visit_side(sweep, axis, 1, row, false);
    if (sweep->method.tracer)
        SIMD(tracer_faces)(sweep, axis, row);
}

void SIMD(finish_x)(Sweep *sweep, int64_t row) {
    finish_faces(sweep, 0, row);
}

void SIMD(finish_y)(Sweep *sweep, int64_t row) {
    finish_faces(sweep, 1, row);
}
