// The two places in which a kernel finds its stencils: a tile in shared memory, or what `flags` has stored.
#ifndef RAPIDITY_DEVICE_STENCILS_H
#define RAPIDITY_DEVICE_STENCILS_H

#include "backend/flags.h"
#include "device/device.h"
#include "physics/indicator.h"

// With a constant scheme, the physics is compiled for that scheme alone.
template <int scheme> static __device__ __forceinline__ Method method_with(const Fields &fields) {
    Method method = fields.method;
    method.scheme = scheme;
    return method;
}

// `cell[c]` and `scratch[c]` point at the stencil's first cell, which is turned.
static __device__ __forceinline__ Stencil stencil_at(const Fields &fields, int axis,
                                                     const double *const cell[FLOW_PLANES],
                                                     const double *const scratch[SCRATCH_PLANES],
                                                     int64_t step) {
    Stencil stencil;
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            stencil.of[c].U[k] = cell[c] + k * step;
            stencil.of[c].F[k] = (c == ENERGY ? cell[MOMENTUM_X] : scratch[c]) + k * step;
        }
    }
    stencil.p[0] = cell[PLANE_P] + 2 * step;
    stencil.p[1] = cell[PLANE_P] + 3 * step;
    stencil.lambda = fields.method.local ? 0 : fields.control->stage.speed[axis];
    if (fields.method.local) {
        UNROLLED for (int k = 0; k < STENCIL; k++) {
            stencil.lambda = larger(scratch[SCRATCH_SPEED][k * step], stencil.lambda);
        }
    }
    return stencil;
}

static __device__ __forceinline__ Stencil stored_stencil(const Fields &fields, int axis, int64_t face) {
    const int64_t step = layout_step(&fields.layout, axis), first = face - GHOSTS * step;
    double *const *now = fields.now.plane, *const *stored = fields.scratch;
    const double *const cell[] = {now[PLANE_D] + first, now[PLANE_MX + axis] + first,
                                  now[PLANE_MY - axis] + first, now[PLANE_E] + first, now[PLANE_P] + first};
    const double *const scratch[] = {stored[0] + first, stored[1] + first, stored[2] + first,
                                     stored[3] + first};
    return stencil_at(fields, axis, cell, scratch, step);
}

// The turned cells of a block's stencils, with their fluxes.
template <int axis> struct StencilTile {
    static constexpr int columns = WARP + (axis == 0 ? STENCIL - 1 : 0), beyond = axis == 1 ? STENCIL - 1 : 0;
    double cell[FLOW_PLANES][(TILE_ROWS + beyond) * columns];
    double scratch[SCRATCH_PLANES][(TILE_ROWS + beyond) * columns];
};

static __device__ __forceinline__ int at_most_int(int64_t value, int limit) {
    return value < limit ? static_cast<int>(value) : limit;
}

// By all threads of the block. With `keep`, the block also stores the fluxes of the cells that are its own.
template <int axis, bool keep>
static __device__ __forceinline__ Stencil tile_stencil(const Fields &fields, StencilTile<axis> &tile,
                                                       Place place) {
    constexpr int columns = StencilTile<axis>::columns;
    const Layout &layout = fields.layout;
    const int rows = static_cast<int>(blockDim.y), x = static_cast<int>(threadIdx.x),
              y = static_cast<int>(threadIdx.y);
    const int64_t corner_along = axis ? place.j - y : place.i - x,
                  corner_across = axis ? place.i - x : place.j - y;
    const int64_t first = place.at - x - y * layout.pitch - GHOSTS * layout_step(&layout, axis);
    // Counted from the tile's first cell, up to where the grid ends, and which cells are the block's own.
    const int faces = axis ? rows : WARP,
              left = at_most_int(layout_cells(&layout, axis) - corner_along, faces);
    const int width = at_most_int(layout_cells(&layout, 1 - axis) - corner_across, WARP);
    const int first_own = corner_along == 0 ? 0 : GHOSTS,
              end_own = faces + (left < faces ? 2 * GHOSTS : GHOSTS);
    for (int n = y * WARP + x; n < (rows + StencilTile<axis>::beyond) * columns; n += rows * WARP) {
        const int column = n % columns, row = n / columns, along = axis ? row : column;
        if (along >= left + 2 * GHOSTS || (axis ? column : row) >= width)
            continue;
        const int64_t at = first + row * layout.pitch + column;
        const Cell cell = cell_turn(load_cell(fields.now.plane, at), axis);
        Conserved values = cell_flux(cell, cell_per_enthalpy(cell));
        values.of[SCRATCH_SPEED] = fields.method.local ? cell_speed(fields.method.gas, cell) : 0;
        const bool own = along >= first_own && along < end_own;
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            tile.cell[c][n] = cell.U.of[c];
            tile.scratch[c][n] = values.of[c];
            if (keep && own && (c != SCRATCH_SPEED || fields.method.local))
                fields.scratch[c][at] = values.of[c];
        }
        tile.cell[PLANE_P][n] = cell.p;
    }
    __syncthreads();
    const int n = y * columns + x;
    const double *const cell[] = {&tile.cell[0][n], &tile.cell[1][n], &tile.cell[2][n], &tile.cell[3][n],
                                  &tile.cell[4][n]};
    const double *const scratch[] = {&tile.scratch[0][n], &tile.scratch[1][n], &tile.scratch[2][n],
                                     &tile.scratch[3][n]};
    // A thread beyond the grid reads cells that nobody wrote, and its lambda is not used.
    return stencil_at(fields, axis, cell, scratch, axis ? columns : 1);
}

static __device__ __forceinline__ bool forced_or_found(const Fields &fields, int axis, Place place,
                                                       ForcedFlags forced, bool troubled) {
    if (!forced.cells)
        return troubled;
    const bool flagged =
        face_is_flagged(forced.cells, fields.layout.nx, fields.layout.ny, axis, place.i, place.j);
    return (troubled & forced.keep) | flagged;
}

// By all lanes of a warp: one atomic counts its troubled faces. In lane 0, gives how many were counted
// before.
static __device__ __forceinline__ Word count_troubled(const Fields &fields, int axis, Place place,
                                                      unsigned ballot) {
    Counters &counters = fields.control->counters;
    if (ballot >> threadIdx.x & 1 && !fields.counts_high[axis] &&
        (axis ? place.j : place.i) == layout_cells(&fields.layout, axis))
        atomicAdd(&counters.uncounted, Word{1});
    return threadIdx.x == 0 ? atomicAdd(&counters.listed[axis], static_cast<Word>(__popc(ballot))) : 0;
}

#endif
