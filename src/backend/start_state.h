/* The state that a back end starts from: the cells of a rank's block, and its prescribed ghost cells. */
#ifndef RAPIDITY_BACKEND_START_STATE_H
#define RAPIDITY_BACKEND_START_STATE_H

#include "backend/layout.h"

#include <rapidity/solver.h>

/* A boundary that depends on time is sampled at time.start + n `sample_interval`. A ring holds sample n in
 * slot n modulo this. */
enum { SAMPLE_SLOTS = 32 };
/* A sample holds the density and four-velocity, in which it is interpolated, in the place of D and m. */
enum { SAMPLE_RHO = PLANE_D, SAMPLE_UX = PLANE_MX };

/* The prescribed ghost cells beyond one side of this rank's block. Entry `depth * length + n` lies `depth`
 * cells out from the side (0 touches it), beside the side's cell n. */
typedef struct {
    int64_t length;
    /* RAP_OUTFLOW, RAP_REFLECT, RAP_FIXED, or RAP_DRIVEN for one that depends on time. NULL unless the side
     * is BOUNDARY_GIVEN. */
    uint8_t *kind;
    double *planes[MAX_PLANES]; /* the values of the RAP_FIXED entries; zero elsewhere */
    /* The `varying` entries that depend on time: sample `slot * varying + place[entry]` has one of the first
     * three kinds, and its values. */
    int64_t varying, *place;
    uint8_t *sample_kind;
    double *samples[MAX_PLANES];
} BoundaryCells;

INLINE bool has_sample_plane(const Method *method, int plane) {
    return plane != PLANE_TAU && has_plane(method, plane);
}

typedef struct {
    /* This rank's block, row by row, in the problem's units. */
    double *planes[MAX_PLANES];
    BoundaryCells sides[SIDES];
    double tracer_range[2]; /* the least and largest tracer so far, sides included */
    double vacuum;          /* the density of `cell_refill`; 0 to have it found from this state */
    double unit;            /* of density in single precision; 0 to have it found from this state */
    rap_progress progress;  /* `totals` and `max_lorentz` are computed, and so is a `start_D` of 0 */
} StartState;

#endif
