/* Cells and stencils in and out of a state's planes, for any back end. */
#ifndef RAPIDITY_BACKEND_PLANES_H
#define RAPIDITY_BACKEND_PLANES_H

#include "backend/layout.h"
#include "physics/update.h"

typedef struct {
    scalar *plane[MAX_PLANES];
} Planes;

/* What the tracer's passes hand on. A face's value lies at the cell on its high side. */
typedef struct {
    scalar *mass[AXES];        /* the fluxes of D */
    scalar *face_tracer[AXES]; /* the tracer on the faces; in `cpu`, before its limit */
    scalar *base, *room;
} TracerPlanes;

/* From one array for each component. */
INLINE Conserved load_conserved(scalar *const components[], int64_t at) {
    Conserved U;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        U.of[c] = load(components[c] + at);
    }
    return U;
}

INLINE Cell load_cell(scalar *const planes[], int64_t at) {
    const Cell cell = {load_conserved(planes + PLANE_D, at), load(planes[PLANE_P] + at)};
    return cell;
}

INLINE void store_conserved(scalar *const components[], int64_t at, Conserved U) {
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        store(components[c] + at, U.of[c]);
    }
}

INLINE void store_cell(scalar *const planes[], int64_t at, Cell cell) {
    store_conserved(planes + PLANE_D, at, cell.U);
    store(planes[PLANE_P] + at, cell.p);
}

/* Between the solver's doubles and a plane's scalars, whose densities are in the run's unit. */
INLINE scalar value_stored(const Method *method, bool density, double value) {
    return SCALAR(SINGLE && density ? value / method->unit : value);
}

INLINE double value_given(const Method *method, bool density, scalar value) {
    return SINGLE && density ? (double)value * method->unit : (double)value;
}

/* From the solver's planes. */
INLINE Cell cell_stored(const Method *method, double *const planes[], int64_t at) {
    Cell cell;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        const double *plane = planes[PLANE_D + c];
        cell.U.of[c] = REAL(plane ? value_stored(method, true, plane[at]) : 0);
    }
    cell.p = REAL(value_stored(method, true, planes[PLANE_P][at]));
    return cell;
}

INLINE Site site_make(const Layout *layout, const Planes *now, Index index) {
    const int64_t at = layout_index(layout, index);
    const Site site = {index, layout->pitch, {now->plane[PLANE_MX] + at, now->plane[PLANE_MY] + at}, false};
    return site;
}

/* Of the low face of the cell at index `face`. It points into `values`. */
INLINE Stencil load_stencil(const Method *method, const Stage *stage, const Layout *layout,
                            const Planes *state, int axis, int64_t face, StencilValues *values) {
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        values->cell[k] =
            cell_turn(load_cell(state->plane, face + (k - GHOSTS) * layout_step(layout, axis)), axis);
    }
    return stencil_make(values, face_lambda(method, stage, axis, values->cell));
}

#endif
