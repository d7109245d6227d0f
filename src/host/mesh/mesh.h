/* A rank's block in host memory, for the `reference` and `cpu` back ends: its states and ghost cells.
 * Each of those back ends starts its own struct with a Mesh. */
#ifndef RAPIDITY_MESH_MESH_H
#define RAPIDITY_MESH_MESH_H

#include "backend/boundary_faces.h"
#include "backend/plan.h"

enum { MESH_ALIGNMENT = 64 / sizeof(scalar) }; /* the widest vector */

typedef struct {
    const Plan *plan;
    const BoundaryCells *sides;
    Layout layout;
    int threads;
    Planes state[3]; /* the present one, and two for the stages */
    TracerPlanes tracer;
    BoundaryFaces boundary_faces;
    scalar *spare; /* the back end's own planes, `stride` apart */
    int64_t stride;
    scalar *share, *wanted; /* the fallback's share in each cell, and what it is to be in the next pass */
    char *halo;             /* two buffers to send and two to receive */
    scalar *memory;
} Mesh;

/* One stage: `next` is made from `now`, and from the step's `start`. */
typedef struct {
    Stage stage;
    Planes start, now, next;
    const SumBins *bins; /* NULL unless the stage is the last, and is to take totals */
} Pass;

#define mesh_halo_bytes VARIANT(mesh_halo_bytes)
#define mesh_bytes VARIANT(mesh_bytes)
#define mesh_create VARIANT(mesh_create)
#define mesh_release VARIANT(mesh_release)
#define mesh_fetch VARIANT(mesh_fetch)

size_t mesh_halo_bytes(const Plan *plan);
double mesh_bytes(const Plan *plan, int spare_planes);
/* On a zeroed mesh, which is to be released also after a failure. */
rap_status mesh_create(Mesh *mesh, const Plan *plan, const StartState *start, int spare_planes, int threads,
                       rap_error *error);
void mesh_release(Mesh *mesh);

rap_status mesh_fetch(void *self, int plane, Box part, double *values, rap_error *error);

#endif
