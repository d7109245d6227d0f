// What the kernels see: the arrays on the device, and where a thread works in them.
#ifndef RAPIDITY_DEVICE_FIELDS_H
#define RAPIDITY_DEVICE_FIELDS_H

#include "backend/boundary_faces.h"
#include "device/control.h"
#include "device/tiles.h"

#include <cuda_runtime.h>

#define DEVICE static __device__ __forceinline__
// For a long lambda. If nvcc left it a function, it would copy the fields to each thread's stack.
#define INLINED __attribute__((always_inline))

// Each variant has its own types, and so its own kernels and functions.
#define Fields VARIANT(Fields)

// In `wanted`, from the update that finds a cell bad until the review of that pass.
#define SHARE_TO_BE_FOUND SCALAR(-1)

// How many tiles there are along x, and along the axis of their rows.
struct Tiling {
    unsigned across, down;
};

// Under MPI, `fused` takes the tiles that read no halo of the last axis while those travel.
enum class Part { whole, inner, outer };

// A face's value lies at the cell on its high side.
struct Fields {
    Method method;
    Layout layout;
    BoundaryKind boundary[SIDES];
    bool counts_high[AXES];
    double fixed_speed[AXES];
    Tiling tiling; // of cells
    int64_t tiles;
    Part part;              // that a launch of `fused`, or of `branch` along z, takes
    Planes states;          // each plane holds three states, one after the other
    scalar *share, *wanted; // the fallback's share in each cell, and what it is to be in the next pass
    scalar *speeds[AXES];   // under the local splitting, the cells' fastest waves along each axis
    Word *tile_epochs;      // the last pass for which each tile was listed
    unsigned *tile_lists[2];
    TracerPlanes tracer;
    BoundaryFaces boundary_faces;
    Control *control;
    // Only for the strategies `compact` and `branch`, but for the fluxes along z.
    scalar *flux[AXES][COMPONENTS]; // turned
    scalar *stored[COMPONENTS];     // of the cells, for one axis at a time
    unsigned *ballots[AXES];        // for each warp of faces, its troubled lanes
    int64_t *face_list;
};

static __host__ __device__ __forceinline__ Planes state_at(const Fields &fields, int64_t offset) {
    Planes state;
    UNROLLED for (int plane = 0; plane < MAX_PLANES; plane++) {
        state.plane[plane] = plane < FLOW_PLANES || (plane == PLANE_TRACER && fields.method.tracer)
                                 ? fields.states.plane[plane] + offset
                                 : nullptr;
    }
    return state;
}

// With constant choices, the physics is compiled for those alone. A `plain` run has the ideal gas on a
// uniform grid, the global splitting and no sources. The kernels of 2 `dimensions` serve 3D too.
enum { ANY_SCHEME = -1 };
template <int dimensions, int scheme, bool plain> DEVICE Method method_with(const Fields &fields) {
    Method method = fields.method;
    method.dimensions = MOMENTA == 3 && dimensions == 2 && method.dimensions == 3 ? 3 : dimensions;
    if (scheme != ANY_SCHEME)
        method.scheme = scheme;
    if (plain) {
        method.gas.law = GAS_IDEAL;
        method.uniform = true;
        method.curved[0] = method.curved[1] = method.gravitates = method.injects = method.local = false;
    }
    return method;
}

inline bool method_is_plain(const Method &method) {
    return method.gas.law == GAS_IDEAL && method.uniform && !method.gravitates && !method.injects &&
           !method.local;
}

// In 1D, a tile is one long row.
static __host__ __device__ constexpr int tile_columns(int dimensions) {
    return dimensions > 1 ? int{WARP} : int{BLOCK};
}

// Of a tile, in a kernel for so many dimensions.
template <int dimensions> constexpr int COLUMNS = tile_columns(dimensions);
template <int dimensions> constexpr int ROWS = BLOCK / COLUMNS<dimensions>;

struct Place : Index {
    int64_t at;
    bool inside;
};

static __host__ __device__ __forceinline__ Tiling tiling_of(int dimensions, Index extent, int row_axis = 1) {
    return {static_cast<unsigned>(groups_of(extent.i, tile_columns(dimensions))),
            static_cast<unsigned>(groups_of(index_along(extent, row_axis), TILE_ROWS))};
}

// The first cell or face of a tile.
DEVICE Place tile_corner(const Layout &layout, int dimensions, unsigned tile, Tiling tiling,
                         int row_axis = 1) {
    const unsigned line = dimensions > 1 ? tile / tiling.across : 0,
                   sheet = MOMENTA == 3 ? line / tiling.down : 0;
    const int64_t i = int64_t{tile - line * tiling.across} * tile_columns(dimensions),
                  row = int64_t{line - sheet * tiling.down} * TILE_ROWS;
    const Index index = row_axis == 1 ? Index{i, row, sheet} : Index{i, sheet, row};
    return {index, layout_index(&layout, index), true};
}

// Whether a launch takes the tile at `corner`, which needs the `next` layers of the last axis to be in its
// part too. The parts meet at multiples of TILE_ROWS.
DEVICE bool is_in_part(const Fields &fields, Index corner, int next) {
    if (fields.part == Part::whole)
        return true;
    const int last = fields.layout.dimensions - 1;
    const int64_t layer = index_along(corner, last),
                  end = (layout_cells(&fields.layout, last) - GHOSTS) / TILE_ROWS * TILE_ROWS;
    return (layer >= TILE_ROWS && layer + next < end) == (fields.part == Part::inner);
}

// Place `n` of a tile whose rows hold `columns`.
DEVICE Place place_in_tile(const Layout &layout, Place corner, int columns, int n, Index extent,
                           int row_axis = 1) {
    const int row = n / columns, column = n - row * columns;
    const Index index = index_moved(index_moved(corner, 0, column), row_axis, row);
    return {index, corner.at + row * layout_step(&layout, row_axis) + column,
            index.i < extent.i && index_along(index, row_axis) < index_along(extent, row_axis)};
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
DEVICE Place own_place(const Layout &layout, Place corner, Index extent) {
    return layout.dimensions > 1 ? place_in_tile(layout, corner, WARP, thread_in_block(), extent)
                                 : place_in_tile(layout, corner, BLOCK, thread_in_block(), extent);
}

DEVICE Place cell_in_tile(const Fields &fields, Place corner) {
    return own_place(fields.layout, corner, layout_extent(&fields.layout));
}

// In a kernel that has a block for each tile of `extent`.
DEVICE Place block_corner(const Layout &layout, int dimensions, Index extent, int row_axis = 1) {
    return tile_corner(layout, dimensions, blockIdx.x, tiling_of(dimensions, extent, row_axis), row_axis);
}

DEVICE Place thread_place(const Layout &layout, Index extent) {
    return own_place(layout, block_corner(layout, layout.dimensions, extent), extent);
}

DEVICE Place cell_place(const Layout &layout) {
    return thread_place(layout, layout_extent(&layout));
}

DEVICE Place face_place(const Layout &layout, int axis) {
    return thread_place(layout, all_faces(&layout, axis).end);
}

DEVICE int64_t thread_number() {
    return int64_t{blockIdx.x} * blockDim.x + threadIdx.x;
}

DEVICE int64_t ballot_index(const Layout &layout, int axis, Index face) {
    const Index extent = all_faces(&layout, axis).end;
    return cell_number(index_with(extent, 0, groups_of(extent.i, WARP)), index_with(face, 0, face.i / WARP));
}

// A block's one large object in shared memory. Beyond 48 kB in all, CUDA wants it dynamic, and its size at
// the launch.
constexpr bool SHARED_IS_DYNAMIC = MOMENTA == 3 && !SINGLE;

template <class Object> DEVICE Object &shared_object() {
#ifdef __CUDACC__
    extern __shared__ double dynamic_shared[];
    if constexpr (SHARED_IS_DYNAMIC) {
        return *reinterpret_cast<Object *>(dynamic_shared);
    } else
#endif
    {
        __shared__ Object object;
        return object;
    }
}

#endif
