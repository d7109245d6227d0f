/* The state that a back end starts from: the cells of a rank's block, and its prescribed ghost cells. */
#ifndef RAPIDITY_BACKEND_START_STATE_H
#define RAPIDITY_BACKEND_START_STATE_H

#include "backend/layout.h"

#include <rapidity/solver.h>

/* The field that a plane holds, and the plane of a field; -1 for one that is derived. */
static inline rap_field plane_field(int plane) {
    return plane == PLANE_TAU ? RAP_FIELD_TAU : (rap_field)plane;
}

static inline int field_plane(rap_field field) {
    return field == RAP_FIELD_TAU                            ? (int)PLANE_TAU
           : field != RAP_FIELD_E && (int)field < MAX_PLANES ? (int)field
                                                             : -1;
}

/* A boundary that depends on time is sampled at time.start + n `sample_interval`. A ring holds sample n in
 * slot n modulo this. */
enum { SAMPLE_SLOTS = 32 };
/* A sample holds the density and four-velocity, in which it is interpolated, in the place of D and m. */
enum { SAMPLE_RHO = PLANE_D, SAMPLE_UX = PLANE_MX, SAMPLE_UY = PLANE_MY };

/* The prescribed ghost cells beyond one side of this rank's block. Entry `(slot * GHOSTS + depth) * length +
 * along` is the ghost cell `depth` cells out from the side (0 touches it), beside row or column `along` of
 * the block. */
typedef struct {
    int64_t length;
    int slots; /* SAMPLE_SLOTS if the side is RAP_DRIVEN, else 1 */
    /* RAP_OUTFLOW, RAP_REFLECT or RAP_FIXED. NULL unless the side is BOUNDARY_GIVEN. */
    uint8_t *kind;
    double *planes[MAX_PLANES]; /* the values of the RAP_FIXED entries; zero elsewhere */
} BoundaryCells;

typedef struct {
    /* This rank's block, row by row, in the problem's units: D, mx, my, tau, p, and the tracer
     * if there is one. */
    double *planes[MAX_PLANES];
    BoundaryCells sides[4];
    double tracer_range[2]; /* the least and largest tracer so far, sides included */
    double vacuum;          /* the density of `cell_refill`; 0 to have it found from this state */
    double unit;            /* of density in single precision; 0 to have it found from this state */
    rap_progress progress;  /* `totals` and `max_lorentz` are computed, and so is a `start_D` of 0 */
} StartState;

#endif
