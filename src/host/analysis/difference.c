/* Norms of the difference between two fields, and where they first differ. */
#include "analysis/difference.h"

#include "settings/grid.h"
#include "settings/presence.h"
#include "solver/fields.h"
#include "support/block.h"
#include "support/error.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CELLS_AT_ONCE = 1 << 18 };

typedef struct {
    char text[400];
} GridText;

static GridText grid_text(const rap_settings *settings) {
    static const char *const spacings[] = {
        [RAP_UNIFORM] = "", [RAP_LOG] = " (log)", [RAP_MAPPED] = " (mapped)"};
    const int dimensions = grid_dimensions(settings);
    GridText grid;
    size_t used = 0;
    for (int axis = 0; axis < dimensions; axis++)
        used += (size_t)snprintf(grid.text + used, sizeof grid.text - used, "%s%" PRId64, axis ? " x " : "",
                                 grid_axis(settings, axis).cells);
    const char *lead =
        dimensions == 2 && settings->grid.geometry == RAP_SPHERICAL ? " r-theta cells on " : " cells on ";
    for (int axis = 0; axis < dimensions; axis++) {
        const GridAxis along = grid_axis(settings, axis);
        char key[8];
        rap_value range = {""};
        (void)snprintf(key, sizeof key, "grid.%c", along.name);
        (void)rap_settings_get(settings, key, &range, NULL);
        used += (size_t)snprintf(grid.text + used, sizeof grid.text - used, "%s%s%s", axis ? " x " : lead,
                                 range.text, spacings[along.spacing]);
    }
    return grid;
}

bool mappings_agree(const rap_settings *a, const rap_settings *b, int axis) {
    const GridAxis one = grid_axis(a, axis), other = grid_axis(b, axis);
    for (int64_t point = 0; one.spacing == RAP_MAPPED && point <= 2 * one.cells; point++)
        if (!(fabs(one.mapping[point] - other.mapping[point]) <= 1e-14))
            return false;
    return true;
}

static rap_status check_grids(const rap_settings *settings[2], rap_error *error) {
    const GridText a = grid_text(settings[0]), b = grid_text(settings[1]);
    if (strcmp(a.text, b.text) != 0)
        return FAIL(error, RAP_BAD_INPUT, "the grids differ: %s against %s", a.text, b.text);
    for (int axis = 0; axis < grid_dimensions(settings[0]); axis++)
        if (!mappings_agree(settings[0], settings[1], axis))
            return FAIL(error, RAP_BAD_INPUT,
                        "the grids differ: both have %s, but grid.%c_spacing is not the same function",
                        a.text, grid_axis(settings[0], axis).name);
    return RAP_OK;
}

static rap_status check_domains(const rap_settings *settings[2], rap_error *error) {
    if (settings[0]->grid.geometry != settings[1]->grid.geometry)
        return FAIL(error, RAP_BAD_INPUT, "the geometries differ");
    bool same = grid_dimensions(settings[0]) == grid_dimensions(settings[1]);
    for (int axis = 0; axis < grid_dimensions(settings[0]); axis++) {
        const GridAxis a = grid_axis(settings[0], axis), b = grid_axis(settings[1], axis);
        same = same && fabs(a.low - b.low) + fabs(a.high - b.high) <= 1e-12 * (a.high - a.low);
    }
    return same ? RAP_OK
                : FAIL(error, RAP_BAD_INPUT, "the domains differ: %s against %s", grid_text(settings[0]).text,
                       grid_text(settings[1]).text);
}

rap_status comparison_begin(rap_comparison *comparison, const rap_settings *settings[2],
                            const rap_progress *progress[2], bool resampled, rap_field fields[MOST_FIELDS],
                            int *count, rap_error *error) {
    static const rap_field order[MOST_FIELDS] = {
        RAP_FIELD_RHO, RAP_FIELD_VX, RAP_FIELD_VY, RAP_FIELD_VZ, RAP_FIELD_P,   RAP_FIELD_D,
        RAP_FIELD_MX,  RAP_FIELD_MY, RAP_FIELD_MZ, RAP_FIELD_E,  RAP_FIELD_TAU, RAP_FIELD_TRACER};
    TRY(resampled ? check_domains(settings, error) : check_grids(settings, error));
    *comparison = (rap_comparison){.time = {progress[0]->time, progress[1]->time},
                                   .step = {progress[0]->step, progress[1]->step},
                                   .same = true};
    *count = 0;
    for (int n = 0; n < MOST_FIELDS; n++) {
        const int holders =
            settings_have_field(settings[0], order[n]) + settings_have_field(settings[1], order[n]);
        if (holders > (order[n] == RAP_FIELD_TRACER))
            fields[(*count)++] = order[n];
    }
    return RAP_OK;
}

void difference_add(rap_difference *difference, rap_block block, const double *a, const double *b) {
    for (int64_t n = 0; n < block_size(block); n++) {
        if (a[n] == b[n] && !signbit(a[n]) == !signbit(b[n]))
            continue;
        if (difference->cells++ == 0) {
            difference->i = block.i0 + n % block.nx;
            difference->j = block.j0 + n / block.nx % block.ny;
            difference->k = block.k0 + n / block.nx / block.ny;
            difference->values[0] = a[n];
            difference->values[1] = b[n];
        }
        const double distance = fabs(a[n] - b[n]);
        difference->norms.l1 += distance;
        difference->norms.l2 += distance * distance;
        difference->norms.linf = fmax(difference->norms.linf, distance);
    }
}

void comparison_add(rap_comparison *comparison, rap_difference difference, int64_t cells) {
    rap_norms *norms = &difference.norms;
    norms->l1 /= (double)cells;
    norms->l2 = sqrt(norms->l2 / (double)cells);
    if (isnan(norms->l1)) /* which fmax dropped */
        norms->linf = NAN;
    comparison->fields[comparison->field_count++] = difference;
    comparison->same = comparison->same && difference.cells == 0;
}

static rap_status compare_fields(rap_solver *a, rap_solver *b, double *values, rap_comparison *comparison,
                                 rap_error *error) {
    const rap_settings *settings[2] = {rap_solver_settings(a), rap_solver_settings(b)};
    const rap_progress *progress[2] = {rap_solver_progress(a), rap_solver_progress(b)};
    rap_field fields[MOST_FIELDS];
    int count = 0;
    TRY(comparison_begin(comparison, settings, progress, false, fields, &count, error));
    const rap_block block = rap_solver_info(a)->block;
    if (memcmp(&block, &rap_solver_info(b)->block, sizeof block) != 0)
        return FAIL(error, RAP_BAD_INPUT, "the two solvers split their grids differently");
    const rap_block own = {0, 0, block.nx, block.ny, 0, block.nz};
    for (int n = 0; n < count; n++) {
        rap_difference difference = {.field = fields[n], .dimensions = grid_dimensions(settings[0])};
        for (int64_t piece = 0; piece < block_piece_count(block, CELLS_AT_ONCE); piece++) {
            const rap_block part = block_piece(own, CELLS_AT_ONCE, piece);
            TRY(solver_read_part(a, fields[n], part, values, error));
            TRY(solver_read_part(b, fields[n], part, values + CELLS_AT_ONCE, error));
            difference_add(&difference, block_piece(block, CELLS_AT_ONCE, piece), values,
                           values + CELLS_AT_ONCE);
        }
        comparison_add(comparison, difference, block_size(block));
    }
    return RAP_OK;
}

rap_status rap_solver_compare(rap_solver *a, rap_solver *b, rap_comparison *comparison, rap_error *error) {
    double *values = malloc(sizeof *values * 2 * CELLS_AT_ONCE);
    if (!values)
        return FAIL(error, RAP_NO_MEMORY, "no memory to compare two solvers");
    const rap_status status = compare_fields(a, b, values, comparison, error);
    free(values);
    return status;
}
