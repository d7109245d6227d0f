/* Reads the flags of faces as the public API holds them: a byte of RAP_FACE_ bits for each cell. */
#ifndef RAPIDITY_BACKEND_FLAGS_H
#define RAPIDITY_BACKEND_FLAGS_H

#include "physics/inline.h"

#include <rapidity/solver.h>

INLINE bool face_is_flagged(const uint8_t *cells, int64_t nx, int64_t ny, int axis, int64_t i, int64_t j) {
    if (i == nx)
        return cells[j * nx + i - 1] & RAP_FACE_X_HIGH;
    if (j == ny)
        return cells[(j - 1) * nx + i] & RAP_FACE_Y_HIGH;
    return cells[j * nx + i] & (axis == 0 ? RAP_FACE_X_LOW : RAP_FACE_Y_LOW);
}

#endif
