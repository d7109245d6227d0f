/* A row enters the ring: its cells, their fluxes, and whether they differ steeply from the row below. */
#include "cpu/simd/smoothness.h"

/* The choices that are constant in the loop. */
typedef struct {
    bool along_x, along_y, tested, relative;
} Loading;

INLINE void load_cells(Sweep *sweep, int64_t row, int64_t origin, Range range, Loading variant) {
    const Planes now = sweep->now;
    const scalar global = sweep->stage.speed[grid_axis_of(sweep, 1)],
                 level = scalar_of(sweep->method.smooth_bound[grid_axis_of(sweep, 1)]);
    scalar *cells = sweep_cell(sweep, row, 0);
    const scalar *below = sweep_cell(sweep, row - 1, 0);
    const Planes ahead = planes_ahead(sweep, now, row + 2);
    History *history = sweep_history(sweep, range.first);
    uint64_t steep = 0;
    for (int64_t column = range.first; column < range.end; column += LANES, history++) {
        const Cell cell = load_cell(now.plane, origin + column);
        prefetch_planes(&ahead, PLANE_P, PLANE_P + 1, column);
        const real per_z = cell_per_enthalpy(cell);
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            store(cells + column + state_offset(0, c), cell.U.of[c]);
        }
        store(cells + column + AT_PRESSURE, cell.p);
        UNROLLED for (int axis = !variant.along_x; axis <= variant.along_y; axis++) {
            const Conserved flux = cell_flux(cell_turn(cell, axis), per_z);
            UNROLLED for (int c = 0; c < COMPONENTS; c++) {
                store(cells + column + flux_offset(axis, c), flux.of[c]);
            }
        }
        if (variant.tested) {
            const unsigned lanes =
                pair_steep(below + column, cells + column, 1, variant.relative, false, global, level);
            *history = *history << LANES | lanes;
            steep |= column_bit(column, lanes);
        }
    }
    sweep->steep[1][row & (RING_ROWS - 1)] = variant.tested ? steep : UINT64_MAX;
    sweep->steep[0][row & (RING_ROWS - 1)] = UINT64_MAX; /* until its x faces are found, if ever */
}

static void find_speeds(Sweep *sweep, int64_t row, int64_t origin, Range range, bool tested) {
    const Method *method = &sweep->method;
    for (int column = range.first; column < range.end; column += LANES) {
        const Cell cell = load_cell(sweep->now.plane, origin + column);
        scalar *at = sweep_cell(sweep, row, column);
        store(at + speed_offset(0), cell_speed(method->gas, cell));
        if (method->dimensions > 1)
            store(at + speed_offset(1), cell_speed(method->gas, cell_turn(cell, 1)));
        History *history = sweep_history(sweep, column);
        if (tested)
            *history = *history << LANES |
                       pair_steep(sweep_cell(sweep, row - 1, column), at, 1, method->relative, true, 0,
                                  scalar_of(sweep->method.smooth_bound[grid_axis_of(sweep, 1)]));
    }
}

/* A row beyond the last that the tile needs may lie outside the block, and takes that last row's cells. */
void SIMD(load_row)(Sweep *sweep, int64_t row) {
    const Method *method = &sweep->method;
    const int64_t origin = sweep_origin(sweep, row < sweep->end_row + GHOSTS ? row : row - 1);
    const bool along_x = !finds_z_faces(sweep) && row >= sweep->first_row - 2 && row <= sweep->end_row + 1;
    const Range range = along_x ? (Range){-(GHOSTS + LANES - 1) / LANES * LANES, sweep->columns + GHOSTS}
                                : (Range){0, sweep->columns};
    const bool tested = method->dimensions > 1 && has_gentle_pairs(method->scheme);
    if (method->scheme == SCHEME_SHARP)
        memset(sweep->converted[row & (RING_ROWS - 1)], 0, sizeof sweep->converted[0]);
    if (method->dimensions == 1)
        load_cells(sweep, row, origin, range, (Loading){.along_x = true});
    else if (!tested || method->local)
        load_cells(sweep, row, origin, range, (Loading){.along_x = true, .along_y = true});
    else if (!method->relative)
        load_cells(sweep, row, origin, range, (Loading){true, true, true, false});
    else if (along_x)
        load_cells(sweep, row, origin, range, (Loading){true, true, true, true});
    else
        load_cells(sweep, row, origin, range, (Loading){false, true, true, true});
    if (method->local)
        find_speeds(sweep, row, origin, range, tested);
}
