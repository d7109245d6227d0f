/* The `reference` back end: plain scalar loops that read like the method, and are never tuned. */
#ifndef RAPIDITY_REFERENCE_REFERENCE_H
#define RAPIDITY_REFERENCE_REFERENCE_H

#include "lattice/lattice.h"

/* The value of a face lies at the cell on its high side. */
typedef struct {
    Lattice lattice;
    double *transfer[2][COMPONENTS]; /* by axis; not turned */
    double *carried[2];              /* the tracer on the faces */
} Reference;

/* The cells, or with `axis` 0 or 1 the faces of that axis, row by row. */
enum { CELLS = -1 };
#define FOR_EACH(layout, axis, i, j)                                                                         \
    for (int64_t j = 0; (j) < (layout)->ny + ((axis) == 1); (j)++)                                           \
        for (int64_t i = 0; (i) < (layout)->nx + ((axis) == 0); (i)++)

/* Moves the tracer on the stage's final transfers. */
void reference_move_tracer(Reference *reference, const Pass *pass);

#endif
