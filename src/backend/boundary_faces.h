/* What is kept for the faces on the sides of a block: the fluxes of inlets, and what has crossed in a step.
 */
#ifndef RAPIDITY_BACKEND_BOUNDARY_FACES_H
#define RAPIDITY_BACKEND_BOUNDARY_FACES_H

#include "backend/backend.h"
#include "backend/planes.h"

/* Rows of one value for each face of a side. Fluxes are turned, and scaled as in fluxes.h. */
enum {
    FACE_INLET_FLUX, /* COMPONENTS rows */
    FACE_IS_INLET =
        FACE_INLET_FLUX + COMPONENTS, /* 1 where that flux replaces the scheme's in this stage, else 0 */
    FACE_CROSSED,                     /* for each stage, the final flux of D and that of tau */
    FACE_ROWS = FACE_CROSSED + 2 * STAGES
};

typedef struct {
    scalar *rows[SIDES]; /* by side; NULL where nothing can come in */
} BoundaryFaces;

INLINE bool boundary_is_open(const Layout *layout, const BoundaryKind kinds[SIDES], int side) {
    return side < 2 * layout->dimensions &&
           (kinds[side] == BOUNDARY_OUTFLOW || kinds[side] == BOUNDARY_GIVEN);
}

INLINE scalar *boundary_face(const BoundaryFaces *faces, const Layout *layout, int side, int row,
                             int64_t along) {
    return faces->rows[side] + row * side_length(layout, side) + along;
}

/* The side on which a face lies, if that side is open; else -1. */
INLINE int open_side_of(const BoundaryFaces *faces, const Layout *layout, int axis, Index face) {
    const int64_t index = index_along(face, axis);
    if (index == 0 && faces->rows[2 * axis])
        return 2 * axis;
    return index == layout_cells(layout, axis) && faces->rows[2 * axis + 1] ? 2 * axis + 1 : -1;
}

/* Replaces a face's flux, whose components lie `stride` apart, if the face is an inlet. */
INLINE void boundary_take_inlet(const BoundaryFaces *faces, const Layout *layout, int side, int64_t along,
                                scalar *flux, int64_t stride) {
    if (*boundary_face(faces, layout, side, FACE_IS_INLET, along) == 0)
        return;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        flux[c * stride] = *boundary_face(faces, layout, side, FACE_INLET_FLUX + c, along);
    }
}

INLINE void boundary_note_crossing(const BoundaryFaces *faces, const Layout *layout, const Stage *stage,
                                   int side, int64_t along, scalar D, scalar tau) {
    *boundary_face(faces, layout, side, FACE_CROSSED + 2 * stage->index, along) = D;
    *boundary_face(faces, layout, side, FACE_CROSSED + 2 * stage->index + 1, along) = tau;
}

#ifndef REAL_BYTES
/* What one face adds to the total ENTERED_D or ENTERED_TAU, after the last stage. */
INLINE double boundary_entered(const BoundaryFaces *faces, const Layout *layout, const Method *method,
                               int total, int side, int64_t along) {
    const scalar *crossed = boundary_face(faces, layout, side, FACE_CROSSED + total - ENTERED_D, along);
    const int64_t stride = 2 * side_length(layout, side);
    const Index cell = side_cell(layout, side, along);
    double weight = cell_volume(method, cell);
    if (!method->uniform) {
        const CellShape shape = cell_shape(method, side / 2, cell);
        weight *= widened(shape.per_volume * (side % 2 ? shape.high : shape.low));
    }
    return (side % 2 ? -weight : weight) *
           step_sum(widened(crossed[0]), widened(crossed[stride]), widened(crossed[2 * stride]));
}
#endif

#endif
