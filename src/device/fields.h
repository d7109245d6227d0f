// What the kernels see: the arrays on the device, and where a thread works in them.
#ifndef RAPIDITY_DEVICE_FIELDS_H
#define RAPIDITY_DEVICE_FIELDS_H

#include "backend/boundary_faces.h"
#include "device/control.h"
#include "device/tiles.h"

#include <cuda_runtime.h>

#define DEVICE static __device__ __forceinline__

// Each precision has its own types, and so its own kernels and functions.
#define Fields IN_PRECISION(Fields)

// In `wanted`, from the update that finds a cell bad until the review of that pass.
#define SHARE_TO_BE_FOUND SCALAR(-1)

// A face's value lies at the cell on its high side.
struct Fields {
    Method method;
    Layout layout;
    BoundaryKind boundary[4];
    bool counts_high[2];
    double fixed_speed[2];
    unsigned tiles_across; // of cells
    int64_t tiles;
    Planes states;          // each plane holds three states, one after the other
    scalar *share, *wanted; // the fallback's share in each cell, and what it is to be in the next pass
    scalar *speeds[2];      // under the local splitting, the cells' fastest waves along each axis
    Word *tile_epochs;      // the last pass for which each tile was listed
    unsigned *tile_lists[2];
    TracerPlanes tracer;
    BoundaryFaces boundary_faces;
    Control *control;
    // Only for the strategies `compact` and `branch`.
    scalar *flux[2][COMPONENTS]; // turned
    scalar *stored[COMPONENTS];  // of the cells, for one axis at a time
    unsigned *ballots[2];        // for each warp of faces, its troubled lanes
    int64_t *face_list;
};

static __host__ __device__ __forceinline__ Planes state_at(const Fields &fields, int64_t offset) {
    Planes state;
    UNROLLED for (int plane = 0; plane < MAX_PLANES; plane++) {
        state.plane[plane] =
            plane < FLOW_PLANES || fields.method.tracer ? fields.states.plane[plane] + offset : nullptr;
    }
    return state;
}

// With constant choices, the physics is compiled for those alone. A `plain` run has the ideal gas on a
// uniform grid.
enum { ANY_SCHEME = -1 };
template <int dimensions, int scheme, bool plain> DEVICE Method method_with(const Fields &fields) {
    Method method = fields.method;
    method.dimensions = dimensions;
    if (scheme != ANY_SCHEME)
        method.scheme = scheme;
    if (plain) {
        method.gas.law = GAS_IDEAL;
        method.uniform = true;
        method.curved[0] = method.curved[1] = false;
    }
    return method;
}

inline bool method_is_plain(const Method &method) {
    return method.gas.law == GAS_IDEAL && method.uniform;
}

struct Place {
    int64_t i, j, at;
    bool inside;
};

// The first cell or face of a tile.
DEVICE Place tile_corner(const Layout &layout, int dimensions, unsigned tile, unsigned across) {
    const unsigned row = dimensions == 2 ? tile / across : 0;
    const int64_t i = int64_t{tile - row * across} * tile_columns(dimensions), j = int64_t{row} * TILE_ROWS;
    return {i, j, layout_index(&layout, i, j), true};
}

// Place `n` of a tile whose rows hold `columns`.
DEVICE Place place_in_tile(const Layout &layout, Place corner, int columns, int n, Extent extent) {
    const int row = n / columns, column = n - row * columns;
    const int64_t i = corner.i + column, j = corner.j + row;
    return {i, j, corner.at + row * layout.pitch + column, i < extent.columns && j < extent.rows};
}

// A file whose kernels are short of registers defines THREAD_READ_AFRESH. Otherwise nvcc holds all that
// follows from the thread's number, from tile to tile.
DEVICE int thread_in_block() {
    unsigned thread = threadIdx.x;
#if defined(__CUDA_ARCH__) && defined(THREAD_READ_AFRESH)
    asm volatile("mov.u32 %0, %%tid.x;" : "=r"(thread));
    __builtin_assume(thread < BLOCK);
#endif
    return static_cast<int>(thread);
}

DEVICE int thread_lane() {
    return thread_in_block() % WARP;
}

// The thread's.
DEVICE Place cell_in_tile(const Fields &fields, Place corner) {
    const Layout &layout = fields.layout;
    const Extent cells = {layout.nx, layout.ny};
    return layout.dimensions == 2 ? place_in_tile(layout, corner, WARP, thread_in_block(), cells)
                                  : place_in_tile(layout, corner, BLOCK, thread_in_block(), cells);
}

// In a kernel that has a block for each tile of `extent`.
DEVICE Place block_corner(const Layout &layout, int dimensions, Extent extent) {
    return tile_corner(layout, dimensions, blockIdx.x,
                       static_cast<unsigned>(groups_of(extent.columns, WARP)));
}

DEVICE Place thread_place(const Layout &layout, Extent extent) {
    const Place corner = block_corner(layout, layout.dimensions, extent);
    return layout.dimensions == 2 ? place_in_tile(layout, corner, WARP, thread_in_block(), extent)
                                  : place_in_tile(layout, corner, BLOCK, thread_in_block(), extent);
}

DEVICE Place cell_place(const Layout &layout) {
    return thread_place(layout, {layout.nx, layout.ny});
}

DEVICE Place face_place(const Layout &layout, int axis) {
    return thread_place(layout, all_faces(layout.nx, layout.ny, axis));
}

DEVICE int64_t thread_number() {
    return int64_t{blockIdx.x} * blockDim.x + threadIdx.x;
}

DEVICE int64_t ballot_index(const Layout &layout, int axis, int64_t i, int64_t j) {
    return j * groups_of(layout.nx + (axis == 0), WARP) + i / WARP;
}

#endif
