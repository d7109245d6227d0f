/* Derives a frame's fields from a solver's state, a piece at a time. */
#include "frames/sample.h"

#include "settings/presence.h"
#include "solver/fields.h"
#include "support/error.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* At most this many cells are fetched from the back end at once. */
enum { FETCHED_CELLS = 1 << 17 };

/* The Lorentz factor comes from the conserved variables: 1 - v^2 would lose its digits in fast gas. */
static double field_value(double *const planes[], int64_t at, int field) {
    static const int axes[FRAME_FIELDS] = {
        [RAP_FRAME_VY] = 1, [RAP_FRAME_UY] = 1, [RAP_FRAME_VZ] = 2, [RAP_FRAME_UZ] = 2};
    if (field == RAP_FRAME_TRACER)
        return planes[PLANE_TRACER][at];
    const Cell cell = cell_get(planes, at);
    const Primitive gas = cell_primitive(cell);
    switch (field) {
    case RAP_FRAME_RHO:
        return gas.rho;
    case RAP_FRAME_VX:
    case RAP_FRAME_VY:
    case RAP_FRAME_VZ:
        return gas.v[axes[field]];
    case RAP_FRAME_P:
        return gas.p;
    case RAP_FRAME_TEMPERATURE:
        return gas.p / gas.rho;
    case RAP_FRAME_SPEED:
        return sqrt(length_squared(gas.v));
    case RAP_FRAME_ENTHALPY:
        return sqrt(cell_rest_enthalpy_squared(cell)) / cell.U.of[MASS];
    case RAP_FRAME_BERNOULLI:
        return cell_enthalpy_density(cell) / cell.U.of[MASS];
    case RAP_FRAME_D:
        return cell.U.of[MASS];
    case RAP_FRAME_E:
        return total_energy(cell.U);
    default:
        return sqrt(1 + cell_four_velocity_squared(cell)) *
               (field == RAP_FRAME_LORENTZ ? 1 : gas.v[axes[field]]);
    }
}

/* Returns whether a value left the range of a float. A velocity or a tracer may well round to zero. */
static bool derive(double *const planes[], int64_t cells, int field, float *values) {
    const bool positive = field == RAP_FRAME_RHO || field == RAP_FRAME_P || field == RAP_FRAME_TEMPERATURE ||
                          field == RAP_FRAME_D || field == RAP_FRAME_E;
    bool spoilt = false;
    for (int64_t at = 0; at < cells; at++) {
        const double value = field_value(planes, at, field);
        spoilt |= fabs(value) > (double)FLT_MAX || (positive && value < (double)FLT_MIN);
        values[at] = (float)value;
    }
    return spoilt;
}

/* The run's cells from the piece's first sample to its last. */
static rap_block cells_around(const ThinnedGrid *grid, rap_block piece) {
    BlockSpan spans[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        const BlockSpan thinned = block_span(piece, axis);
        const int64_t first = thinned_sample(&grid->along[axis], thinned.first);
        spans[axis] = (BlockSpan){
            first, thinned_sample(&grid->along[axis], thinned.first + thinned.count - 1) + 1 - first};
    }
    return block_spanning(spans[0], spans[1], spans[2]);
}

/* Fetches the cells around the samples, and thins them in place. */
static rap_status read_plane(rap_solver *solver, const ThinnedGrid *grid, rap_block piece, int plane,
                             double *values, rap_error *error) {
    const rap_block own = rap_solver_info(solver)->block, around = cells_around(grid, piece);
    const rap_block part = {around.i0 - own.i0, around.j0 - own.j0, around.nx,
                            around.ny,          around.k0 - own.k0, around.nz};
    TRY(solver_read_part(solver, plane_field(plane), part, values, error));
    if (block_size(around) == block_size(piece))
        return RAP_OK;
    const Box box = {{piece.i0, piece.j0, piece.k0},
                     {piece.i0 + piece.nx, piece.j0 + piece.ny, piece.k0 + piece.nz}};
    double *next = values;
    FOR_EACH (at, box)
        *next++ =
            values[block_place(around, thinned_sample(&grid->along[0], at.i),
                               thinned_sample(&grid->along[1], at.j), thinned_sample(&grid->along[2], at.k))];
    return RAP_OK;
}

/* How many samples have at most FETCHED_CELLS around them. */
static int64_t samples_at_once(const ThinnedGrid *grid, rap_block block) {
    int64_t samples = FETCHED_CELLS;
    for (int axis = 0; axis < AXES; axis++)
        samples /= block_span(block, axis).count > 1 ? grid->along[axis].stride : 1;
    return samples > 1 ? samples : 1;
}

rap_status sample_fields(rap_solver *solver, const ThinnedGrid *grid, rap_block block,
                         float *const fields[FRAME_FIELDS], unsigned *spoilt, rap_error *error) {
    double *room = malloc(sizeof *room * MAX_PLANES * FETCHED_CELLS), *planes[MAX_PLANES] = {NULL};
    if (!room)
        return FAIL(error, RAP_NO_MEMORY, "no memory to read the state for a frame");
    for (int64_t plane = 0; plane < FLOW_PLANES + (fields[RAP_FRAME_TRACER] != NULL); plane++)
        if (settings_have_field(rap_solver_settings(solver), plane_field((int)plane)))
            planes[plane] = room + plane * FETCHED_CELLS;
    const int64_t most = samples_at_once(grid, block);
    rap_status status = RAP_OK;
    for (int64_t n = 0; n < block_piece_count(block, most) && status == RAP_OK; n++) {
        const rap_block piece = block_piece(block, most, n);
        for (int plane = 0; plane < MAX_PLANES && status == RAP_OK; plane++)
            if (planes[plane])
                status = read_plane(solver, grid, piece, plane, planes[plane], error);
        const int64_t first = block_place(block, piece.i0, piece.j0, piece.k0);
        for (int field = 0; field < FRAME_FIELDS && status == RAP_OK; field++)
            if (fields[field] && derive(planes, block_size(piece), field, fields[field] + first))
                *spoilt |= 1U << (unsigned)field;
    }
    free(room);
    return status;
}
