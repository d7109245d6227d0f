/* Boundary conditions: the values of ghost cells, and the fluxes of inlets, for any back end.
 */
#ifndef RAPIDITY_BACKEND_BOUNDARIES_H
#define RAPIDITY_BACKEND_BOUNDARIES_H

#include "backend/boundary_faces.h"
#include "physics/inlet.h"

/* The rap_boundary of every ghost cell beyond a boundary that is not BOUNDARY_GIVEN or BOUNDARY_RANK. */
INLINE int ghost_kind(BoundaryKind kind) {
    return kind == BOUNDARY_PERIODIC ? RAP_PERIODIC : kind == BOUNDARY_REFLECT ? RAP_REFLECT : RAP_OUTFLOW;
}

/* `values` is that plane of a state; `kind` is RAP_OUTFLOW, RAP_REFLECT or RAP_PERIODIC. */
INLINE scalar ghost_value(const Layout *layout, const scalar *values, int plane, int side, int kind,
                          int64_t depth, int64_t along) {
    const int64_t source = kind == RAP_OUTFLOW    ? 0
                           : kind == RAP_PERIODIC ? layout_cells(layout, side / 2) - 1 - depth
                                                  : depth;
    const scalar value = values[layout_side_index(layout, side, source, along)];
    return kind == RAP_REFLECT && plane == PLANE_MX + side / 2 ? -value : value;
}

typedef struct {
    int kind;
    Cell cell; /* this and the tracer only for RAP_FIXED */
    scalar tracer;
} GivenCell;

/* Whether two samples are near enough to lie on a smooth course. A mean across a jump, as when an engine is
 * switched off, would be gas that nobody asked for, such as a dense and fast one. */
INLINE bool samples_are_near(double *const planes[], int64_t a, int64_t b) {
    const double *rho = planes[SAMPLE_RHO], *p = planes[PLANE_P], *ux = planes[SAMPLE_UX],
                 *uy = planes[SAMPLE_UY];
    const double change = fabs(ux[a] - ux[b]) + fabs(uy[a] - uy[b]);
    const double size = (fabs(ux[a]) + fabs(ux[b])) + (fabs(uy[a]) + fabs(uy[b]));
    return 3 * fabs(rho[a] - rho[b]) <= rho[a] + rho[b] && 3 * fabs(p[a] - p[b]) <= p[a] + p[b] &&
           4 * change <= 1 + size;
}

/* Between the two samples around the stage's time, or else the nearer of them. */
INLINE GivenCell driven_cell(const BoundaryCells *cells, const Method *method, const Stage *stage,
                             int64_t entry) {
    const double place = stage_elapsed(stage) / stage->step.sample_interval;
    const int64_t sample = (int64_t)place, size = GHOSTS * cells->length;
    const double share = place - (double)sample;
    int64_t before = sample % SAMPLE_SLOTS * size + entry, after = (sample + 1) % SAMPLE_SLOTS * size + entry;
    if (cells->kind[before] != RAP_FIXED || cells->kind[after] != RAP_FIXED ||
        !samples_are_near(cells->planes, before, after))
        before = after = share < 0.5 ? before : after;
    scalar values[MAX_PLANES];
    UNROLLED for (int plane = 0; plane < MAX_PLANES; plane++) {
        const double *samples = cells->planes[plane];
        values[plane] =
            value_stored(method, plane == SAMPLE_RHO || plane == PLANE_P,
                         samples ? fma(share, samples[after] - samples[before], samples[before]) : 0);
    }
    const GivenCell given = {
        cells->kind[before],
        cell_make(method->gas, values[SAMPLE_RHO], values[SAMPLE_UX], values[SAMPLE_UY], values[PLANE_P]),
        values[PLANE_TRACER]};
    return given;
}

INLINE GivenCell given_cell(const BoundaryCells *cells, const Method *method, const Stage *stage,
                            int64_t depth, int64_t along) {
    const int64_t entry = depth * cells->length + along;
    if (cells->slots > 1)
        return driven_cell(cells, method, stage, entry);
    const GivenCell given = {cells->kind[entry], cell_stored(method, cells->planes, entry),
                             method->tracer ? SCALAR(cells->planes[PLANE_TRACER][entry]) : 0};
    return given;
}

/* One side of a stage's input, whose ghost cells are to be filled. */
typedef struct {
    const Method *method;
    const Stage *stage;
    const Layout *layout;
    const Planes *state;
    const BoundaryCells *given; /* read only for BOUNDARY_GIVEN */
    BoundaryKind kind;
    int side;
} Boundary;

/* Stores at `at` the ghost cell `depth` cells out beside row or column `along`. */
INLINE void boundary_fill(const Boundary *boundary, int64_t depth, int64_t along, int64_t at) {
    scalar *const *planes = boundary->state->plane;
    int kind = ghost_kind(boundary->kind);
    if (boundary->kind == BOUNDARY_GIVEN) {
        const GivenCell given = given_cell(boundary->given, boundary->method, boundary->stage, depth, along);
        kind = given.kind;
        if (kind == RAP_FIXED) {
            store_cell(planes, at, given.cell);
            if (boundary->method->tracer)
                planes[PLANE_TRACER][at] = given.tracer;
            return;
        }
    }
    UNROLLED for (int plane = 0; plane < MAX_PLANES; plane++) {
        if (planes[plane])
            planes[plane][at] =
                ghost_value(boundary->layout, planes[plane], plane, boundary->side, kind, depth, along);
    }
}

/* Corners are numbered by their high ends: 1 for x, 2 for y. The first ghost cell of a corner is read only
 * beside a periodic side or a rank's border, where it comes with the halo. Otherwise it is ghost cell 0 of
 * `*side` at `*along`, if this returns true. */
INLINE bool boundary_corner(const Layout *layout, const BoundaryKind kinds[4], int corner, int *side,
                            int64_t *along) {
    const int x_side = corner % 2, y_side = 2 + corner / 2;
    const bool around_y = kinds[y_side] == BOUNDARY_PERIODIC;
    *side = around_y ? x_side : y_side;
    *along = (around_y ? y_side : x_side) % 2 ? 0 : layout_side_length(layout, *side) - 1;
    return layout->dimensions == 2 && kinds[y_side] != BOUNDARY_RANK &&
           (around_y || kinds[x_side] == BOUNDARY_PERIODIC);
}

INLINE int64_t corner_index(const Layout *layout, int corner) {
    return layout_index(layout, corner % 2 ? layout->nx : -1, corner / 2 ? layout->ny : -1);
}

/* Turned to face into the block from a side. */
INLINE Cell cell_facing_in(Cell cell, int side) {
    cell = cell_turn(cell, side / 2);
    if (side % 2)
        cell.U.of[MOMENTUM_X] = -cell.U.of[MOMENTUM_X];
    return cell;
}

/* Finds out whether a face of an open side is an inlet in this stage, and its flux. Reads no ghost cell of
 * the state. */
INLINE void boundary_find_inlet(const Boundary *boundary, const BoundaryFaces *faces, int64_t along) {
    const Method *method = boundary->method;
    const Layout *layout = boundary->layout;
    const int side = boundary->side;
    scalar *is_inlet = boundary_face(faces, layout, side, FACE_IS_INLET, along);
    *is_inlet = 0;
    if (boundary->kind != BOUNDARY_GIVEN || !method->safeguards)
        return;
    const GivenCell ghost = given_cell(boundary->given, method, boundary->stage, 0, along);
    if (ghost.kind != RAP_FIXED)
        return;
    const GivenCell outer = given_cell(boundary->given, method, boundary->stage, 1, along);
    const Cell first = load_cell(boundary->state->plane, layout_side_index(layout, side, 0, along));
    Conserved flux;
    if (!inlet_has_jump(outer.kind == RAP_FIXED ? outer.cell : ghost.cell, ghost.cell, first) ||
        !inlet_flux(method->gas, cell_facing_in(ghost.cell, side), cell_facing_in(first, side), &flux))
        return;
    *is_inlet = 1;
    const scalar scale = 2 * boundary->stage->mu[side / 2];
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        *boundary_face(faces, layout, side, FACE_INLET_FLUX + c, along) =
            (side % 2 && c != MOMENTUM_X ? -scale : scale) * flux.of[c];
    }
}

#endif
