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

/* The ghost cell `depth` cells out from the one at `touching`, which lies in that plane of a state. `kind` is
 * RAP_OUTFLOW, RAP_REFLECT or RAP_PERIODIC. */
INLINE scalar ghost_value(const Layout *layout, const scalar *touching, int plane, int side, int kind,
                          int64_t depth) {
    const int64_t inward = kind == RAP_OUTFLOW    ? 0
                           : kind == RAP_PERIODIC ? layout_cells(layout, side / 2) - 1 - depth
                                                  : depth;
    const scalar value = touching[-inward * side_outward(layout, side)];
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
    const double *rho = planes[SAMPLE_RHO], *p = planes[PLANE_P];
    scalar changes[MOMENTA], sizes[MOMENTA];
    UNROLLED for (int k = 0; k < MOMENTA; k++) {
        const double *u = planes[SAMPLE_UX + k];
        changes[k] = SCALAR(fabs(u[a] - u[b]));
        sizes[k] = SCALAR(fabs(u[a]) + fabs(u[b]));
    }
    const scalar change = axes_sum(MOMENTA, changes), size = axes_sum(MOMENTA, sizes);
    return 3 * fabs(rho[a] - rho[b]) <= rho[a] + rho[b] && 3 * fabs(p[a] - p[b]) <= p[a] + p[b] &&
           4 * change <= 1 + size;
}

/* Between the two samples around the stage's time, or else the nearer of them. */
INLINE GivenCell driven_cell(const BoundaryCells *cells, const Method *method, const Stage *stage,
                             int64_t entry) {
    const double place = stage_elapsed(&stage->step, stage->index) / stage->step.sample_interval;
    const int64_t sample = (int64_t)place, size = cells->varying;
    entry = cells->place[entry];
    const double share = place - (double)sample;
    int64_t before = sample % SAMPLE_SLOTS * size + entry, after = (sample + 1) % SAMPLE_SLOTS * size + entry;
    if (cells->sample_kind[before] != RAP_FIXED || cells->sample_kind[after] != RAP_FIXED ||
        !samples_are_near(cells->samples, before, after))
        before = after = share < 0.5 ? before : after;
    scalar values[MAX_PLANES];
    UNROLLED for (int plane = 0; plane < MAX_PLANES; plane++) {
        const double *samples = cells->samples[plane];
        values[plane] =
            value_stored(method, plane == SAMPLE_RHO || plane == PLANE_P,
                         samples ? fma(share, samples[after] - samples[before], samples[before]) : 0);
    }
    const GivenCell given = {cells->sample_kind[before],
                             cell_make(method->gas, values[SAMPLE_RHO], values + SAMPLE_UX, values[PLANE_P]),
                             values[PLANE_TRACER]};
    return given;
}

INLINE GivenCell given_cell(const BoundaryCells *cells, const Method *method, const Stage *stage,
                            int64_t depth, int64_t along) {
    const int64_t entry = depth * cells->length + along;
    if (cells->kind[entry] == RAP_DRIVEN)
        return driven_cell(cells, method, stage, entry);
    const GivenCell given = {cells->kind[entry], cell_stored(method, cells->planes, entry),
                             method->tracer ? SCALAR(cells->planes[PLANE_TRACER][entry]) : 0};
    return given;
}

/* A stage's input, whose ghost cells are to be filled. */
typedef struct {
    const Method *method;
    const Stage *stage;
    const Layout *layout;
    const Planes *state;
    const BoundaryCells *given; /* by side, like `kinds`; read only for BOUNDARY_GIVEN */
    const BoundaryKind *kinds;
} Boundaries;

/* Stores at `at` the ghost cell `depth` cells out from a cell that touches a side. */
INLINE void boundary_fill(const Boundaries *all, int side, Index touching, int64_t depth, int64_t at) {
    scalar *const *planes = all->state->plane;
    int kind = ghost_kind(all->kinds[side]);
    if (all->kinds[side] == BOUNDARY_GIVEN) {
        const GivenCell given = given_cell(&all->given[side], all->method, all->stage, depth,
                                           side_number(all->layout, side, touching));
        kind = given.kind;
        if (kind == RAP_FIXED) {
            store_cell(planes, at, given.cell);
            if (all->method->tracer)
                planes[PLANE_TRACER][at] = given.tracer;
            return;
        }
    }
    UNROLLED for (int plane = 0; plane < MAX_PLANES; plane++) {
        if (planes[plane])
            planes[plane][at] = ghost_value(all->layout, planes[plane] + layout_index(all->layout, touching),
                                            plane, side, kind, depth);
    }
}

/* The first ghost cells on the block's edges, which in 2D are its corners: four lines along z, then y, then
 * x. */
INLINE int64_t count_edge_cells(const Layout *layout) {
    return layout->dimensions == 1 ? 0
                                   : 4 * (layout->dimensions == 2 ? 1 : layout->nx + layout->ny + layout->nz);
}

/* Such a cell is read only beside a periodic side, where it is a ghost cell of the other side, or beside a
 * rank's border, where it comes with the halo. */
INLINE void boundary_fill_edge(const Boundaries *all, int64_t n) {
    const Layout *layout = all->layout;
    int along = 2;
    for (; n >= 4 * layout_cells(layout, along); along--)
        n -= 4 * layout_cells(layout, along);
    const int first = 2 * other_axis(along, 0) + (int)(n % 2),
              second = 2 * other_axis(along, 1) + (int)(n / 2 % 2);
    const int around = all->kinds[second] == BOUNDARY_PERIODIC ? second : first,
              side = first + second - around;
    if (all->kinds[around] != BOUNDARY_PERIODIC || all->kinds[side] == BOUNDARY_RANK)
        return;
    const Index origin = {0, 0, 0},
                line = index_with(index_with(origin, along, n / 4), side / 2, side_across(layout, side, 0));
    boundary_fill(all, side, index_with(line, around / 2, side_across(layout, around ^ 1, 0)), 0,
                  layout_index(layout, index_with(line, around / 2, side_across(layout, around, -1))) +
                      side_outward(layout, side));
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
INLINE void boundary_find_inlet(const Boundaries *all, const BoundaryFaces *faces, int side, Index touching) {
    const Method *method = all->method;
    const Layout *layout = all->layout;
    const int64_t along = side_number(layout, side, touching);
    scalar *is_inlet = boundary_face(faces, layout, side, FACE_IS_INLET, along);
    *is_inlet = 0;
    if (all->kinds[side] != BOUNDARY_GIVEN || !method->safeguards)
        return;
    const GivenCell ghost = given_cell(&all->given[side], method, all->stage, 0, along);
    if (ghost.kind != RAP_FIXED)
        return;
    const GivenCell outer = given_cell(&all->given[side], method, all->stage, 1, along);
    const Cell first = load_cell(all->state->plane, layout_index(layout, touching));
    Conserved flux;
    if (!inlet_has_jump(outer.kind == RAP_FIXED ? outer.cell : ghost.cell, ghost.cell, first) ||
        !inlet_flux(method->gas, cell_facing_in(ghost.cell, side), cell_facing_in(first, side), &flux))
        return;
    *is_inlet = 1;
    const scalar scale = 2 * all->stage->mu[side / 2];
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        *boundary_face(faces, layout, side, FACE_INLET_FLUX + c, along) =
            (side % 2 && c != MOMENTUM_X ? -scale : scale) * flux.of[c];
    }
}

#endif
