// What the kernels see: the arrays on the device, and the scalars that stay there between them.
#ifndef RAPIDITY_DEVICE_FIELDS_H
#define RAPIDITY_DEVICE_FIELDS_H

#include "backend/boundary_faces.h"
#include "device/tiles.h"

#include <cuda_runtime.h>

typedef unsigned long long Word; // the type of CUDA's 64-bit atomics

// Zeroed when a step begins.
struct Counters {
    Word listed[2];              // the troubled faces of this stage, along each axis
    Word uncounted;              // those of them that another rank counts
    Word marked;                 // the cells that this stage has marked
    Word settled;                // how many of those the fallback has dealt with
    Word dirty;                  // the cells that a pass of the fallback updates again
    Word failure;                // the complement of the least failed cell, or 0
    Word halted;                 // an earlier stage has failed
    Word speed[2], peaks[PEAKS]; // the bits of these maxima, which order as the doubles do
    StepReport report;
};

struct Control {
    StepRequest request;
    Stage stage;
    Counters counters;
};

enum { CELL_MARKED = 1, CELL_DIRTY = 2 };
enum { SCRATCH_SPEED = ENERGY, SCRATCH_PLANES }; // before it lie the turned fluxes of D, mx and my

// A face's value lies at the cell on its high side.
struct Fields {
    Method method;
    Layout layout;
    BoundaryKind boundary[4];
    bool counts_high[2];
    double fixed_speed[2];
    Planes start, now, next;         // of the stage
    double *scratch[SCRATCH_PLANES]; // for one axis at a time, and then for the tracer
    double *flux[2][COMPONENTS];     // turned
    unsigned *ballots[2];            // for each warp of faces, its troubled lanes
    Word *marks;                     // CELL_ bits
    int64_t *list;                   // troubled faces, and then the fallback's dirty cells
    int64_t *marked;
    BoundaryFaces boundary_faces;
    Control *control;
};

// Where a thread works.
struct Place {
    int64_t i, j, at;
    bool inside;
};

// The thread's place in a kernel that was launched over `extent`, each thread taking `rows` rows.
static __device__ __forceinline__ Place thread_place(const Layout &layout, Extent extent, int rows = 1) {
    const unsigned across = static_cast<unsigned>(groups_of(extent.columns, WARP));
    const int64_t i = int64_t{blockIdx.x % across} * WARP + threadIdx.x;
    const int64_t j = int64_t{blockIdx.x / across} * blockDim.y * rows + threadIdx.y;
    return {i, j, layout_index(&layout, i, j), i < extent.columns && j < extent.rows};
}

static __device__ __forceinline__ Place cell_place(const Layout &layout) {
    return thread_place(layout, {layout.nx, layout.ny});
}

static __device__ __forceinline__ Place face_place(const Layout &layout, int axis) {
    return thread_place(layout, all_faces(layout.nx, layout.ny, axis));
}

// In a one-dimensional launch.
static __device__ __forceinline__ int64_t thread_number() {
    return int64_t{blockIdx.x} * blockDim.x + threadIdx.x;
}

static __device__ __forceinline__ int64_t ballot_index(const Layout &layout, int axis, int64_t i, int64_t j) {
    return j * groups_of(layout.nx + (axis == 0), WARP) + i / WARP;
}

static __device__ __forceinline__ bool face_is_troubled(const Fields &fields, int axis, int64_t i,
                                                        int64_t j) {
    return fields.ballots[axis][ballot_index(fields.layout, axis, i, j)] >> i % WARP & 1;
}

static __device__ __forceinline__ void store_face_flux(const Fields &fields, int axis, int64_t face,
                                                       Conserved flux) {
    store_conserved(fields.flux[axis], face, flux);
}

#endif
