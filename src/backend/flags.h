/* Reads the flags of faces as the public API holds them: a byte of RAP_FACE_ bits for each cell. */
#ifndef RAPIDITY_BACKEND_FLAGS_H
#define RAPIDITY_BACKEND_FLAGS_H

#include "backend/layout.h"

/* `extent` is that of the cells. A side's bit has its number. */
INLINE bool face_is_flagged(const uint8_t *cells, Index extent, int axis, Index face) {
    const bool last = index_along(face, axis) == index_along(extent, axis);
    return cells[cell_number(extent, index_moved(face, axis, -(int64_t)last))] >> (2 * axis + last) & 1;
}

#endif
