/* Cells and stencils in and out of a state's planes, for any back end. */
#ifndef RAPIDITY_BACKEND_PLANES_H
#define RAPIDITY_BACKEND_PLANES_H

#include "backend/layout.h"
#include "physics/update.h"

typedef struct {
    double *plane[MAX_PLANES];
} Planes;

/* What the tracer's passes hand on. A face's value lies at the cell on its high side. */
typedef struct {
    double *mass[2];        /* the fluxes of D */
    double *face_tracer[2]; /* the tracer on the faces */
    double *base, *room;
} TracerPlanes;

INLINE Conserved load_conserved(double *const planes[], int64_t at) {
    const Conserved U = {{load(planes[PLANE_D] + at), load(planes[PLANE_MX] + at),
                          load(planes[PLANE_MY] + at), load(planes[PLANE_E] + at)}};
    return U;
}

INLINE Cell load_cell(double *const planes[], int64_t at) {
    const Cell cell = {load_conserved(planes, at), load(planes[PLANE_P] + at)};
    return cell;
}

INLINE void store_conserved(double *const planes[], int64_t at, Conserved U) {
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        store(planes[c] + at, U.of[c]);
    }
}

INLINE void store_cell(double *const planes[], int64_t at, Cell cell) {
    store_conserved(planes, at, cell.U);
    store(planes[PLANE_P] + at, cell.p);
}

INLINE Site site_make(const Layout *layout, const Planes *now, int64_t i, int64_t j) {
    const int64_t at = layout_index(layout, i, j);
    const Site site = {i, j, layout->pitch, {now->plane[PLANE_MX] + at, now->plane[PLANE_MY] + at}};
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
