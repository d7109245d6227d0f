/* A row enters the ring: its cells, and their fluxes. */
#include "cpu/simd/ring.h"

INLINE void load_cells(Sweep *sweep, int64_t row, int64_t origin, Range range, bool along_x, bool along_y) {
    const Planes now = sweep->now;
    scalar *cells = sweep_cell(sweep, row, 0);
    const Planes ahead = planes_ahead(sweep, now, row + 2);
    /* The scan of the x faces asks for the columns between. */
    prefetch_planes(&ahead, PLANE_D, FLOW_PLANES, range.first);
    prefetch_planes(&ahead, PLANE_D, FLOW_PLANES, range.end - 1);
    for (int64_t column = range.first; column < range.end; column += LANES) {
        const Cell cell = load_cell(now.plane, origin + column);
        prefetch_planes(&ahead, PLANE_P, PLANE_P + 1, column);
        const real per_z = cell_per_enthalpy(cell);
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            store(cells + column + state_offset(0, c), cell.U.of[c]);
        }
        store(cells + column + AT_PRESSURE, cell.p);
        UNROLLED for (int axis = !along_x; axis <= along_y; axis++) {
            const Conserved flux = cell_flux(cell_turn(cell, axis), per_z);
            UNROLLED for (int c = 0; c < COMPONENTS; c++) {
                store(cells + column + flux_offset(axis, c), flux.of[c]);
            }
        }
    }
}

static void find_speeds(Sweep *sweep, int64_t row, Range range) {
    const Method *method = &sweep->method;
    for (int column = range.first; column < range.end; column += LANES) {
        scalar *at = sweep_cell(sweep, row, column);
        const Cell cell = load_ring_cell(at);
        store(at + speed_offset(0), cell_speed(method->gas, cell));
        if (method->dimensions > 1)
            store(at + speed_offset(1), cell_speed(method->gas, cell_turn(cell, 1)));
    }
}

/* A row beyond the last that the tile needs may lie outside the block, and takes that last row's cells. */
void SIMD(load_row)(Sweep *sweep, int64_t row) {
    const Method *method = &sweep->method;
    const int64_t origin =
        sweep_origin(sweep, row < sweep->end_row + GHOSTS ? row : sweep->end_row + GHOSTS - 1);
    const bool along_x = !finds_z_faces(sweep) && row >= sweep->first_row - 2 && row <= sweep->end_row + 1;
    const Range range = along_x ? (Range){-(GHOSTS + LANES - 1) / LANES * LANES, sweep->columns + GHOSTS}
                                : (Range){0, sweep->columns};
    sweep->converted[row & (RING_ROWS - 1)] = 0;
    if (method->dimensions == 1)
        load_cells(sweep, row, origin, range, true, false);
    else if (along_x)
        load_cells(sweep, row, origin, range, true, true);
    else
        load_cells(sweep, row, origin, range, false, true);
    if (method->local)
        find_speeds(sweep, row, range);
    sweep->steep_x[row & (RING_ROWS - 1)] = UINT64_MAX; /* until its x faces are found, if ever */
}
