/* Compares two snapshots, a few rows at a time. */
#include "analysis/difference.h"
#include "analysis/resample.h"
#include "files/folder.h"
#include "settings/grid.h"
#include "snapshots/format.h"
#include "support/error.h"

#include <stdlib.h>

enum { VALUES_AT_ONCE = 1 << 18 };

typedef struct {
    Path path;
    Hdf file;
    SnapshotHeader header;
    double *mappings[AXES];
    double values[VALUES_AT_ONCE];
} Compared;

static rap_block whole_of(const Compared *side) {
    const rap_settings *settings = &side->header.settings;
    return (rap_block){0, 0, settings->grid.nx, settings->grid.ny ? settings->grid.ny : 1, 0, 1};
}

/* Adds the block to `checksum`, unless that is NULL. */
static rap_status read_block(Compared *side, rap_field field, rap_block block, double *values,
                             uint64_t *checksum, rap_error *error) {
    const Array array = format_field(&side->header.settings, field, block);
    array_read(&side->file, &array, values);
    TRY(snapshot_soundness(&side->file, side->path.text, error));
    if (checksum)
        *checksum += array_checksum(&array, values);
    return RAP_OK;
}

/* The finer of two snapshots, seen from the centres of the coarser. */
typedef struct {
    int fine;
    double *centres[2], *rows;
} Resampler;

static rap_status resample_block(Compared sides[2], const Resampler *resampler, rap_field field,
                                 rap_block block, rap_error *error) {
    Compared *fine = &sides[resampler->fine];
    const rap_settings *coarse = &sides[!resampler->fine].header.settings;
    const GridAxis x = grid_axis(coarse, 0), y = grid_axis(coarse, 1);
    const rap_block whole = whole_of(fine);
    for (int64_t j = 0; j < block.ny; j++) {
        const Bracket rows =
            resample_bracket(resampler->centres[1], whole.ny, 0, grid_centre(&y, block.j0 + j));
        double *low = resampler->rows, *high = low + whole.nx;
        for (int k = 0; k < 2; k++)
            TRY(read_block(fine, field, (rap_block){0, rows.index[k], whole.nx, 1, 0, 1}, k ? high : low,
                           NULL, error));
        for (int64_t i = 0; i < block.nx; i++) {
            const Bracket at =
                resample_bracket(resampler->centres[0], whole.nx, 0, grid_centre(&x, block.i0 + i));
            fine->values[j * block.nx + i] =
                resample_value(resample_value(low[at.index[0]], low[at.index[1]], at.weight),
                               resample_value(high[at.index[0]], high[at.index[1]], at.weight), rows.weight);
        }
    }
    return RAP_OK;
}

/* `resampler` is NULL for two snapshots of one grid. */
static rap_status compare_field(Compared sides[2], const Resampler *resampler, rap_field field,
                                rap_comparison *comparison, rap_error *error) {
    const rap_block whole = whole_of(&sides[resampler ? !resampler->fine : 0]);
    uint64_t checksums[2] = {0, 0};
    rap_difference difference = {.field = field};
    for (int64_t n = 0; n < block_piece_count(whole, VALUES_AT_ONCE); n++) {
        const rap_block block = block_piece(whole, VALUES_AT_ONCE, n);
        for (int k = 0; k < 2; k++)
            TRY(resampler && k == resampler->fine
                    ? resample_block(sides, resampler, field, block, error)
                    : read_block(&sides[k], field, block, sides[k].values, &checksums[k], error));
        difference_add(&difference, block, sides[0].values, sides[1].values);
    }
    for (int k = 0; k < 2; k++) {
        const rap_block own = whole_of(&sides[k]);
        for (int64_t n = 0; resampler && k == resampler->fine && n < block_piece_count(own, VALUES_AT_ONCE);
             n++)
            TRY(read_block(&sides[k], field, block_piece(own, VALUES_AT_ONCE, n), sides[k].values,
                           &checksums[k], error));
        /* A dataset that was written anew has no checksum, and is still compared. */
        Hdf probe = sides[k].file;
        if (checksums[k] != checksum_stored(&probe, format_field(&sides[k].header.settings, field, own).name))
            comparison->altered[k] = true;
    }
    comparison_add(comparison, difference, whole.nx * whole.ny);
    return RAP_OK;
}

/* Free its arrays whatever this returns. */
static rap_status resampler_make(const Compared sides[2], Resampler *resampler, rap_error *error) {
    const rap_block a = whole_of(&sides[0]), b = whole_of(&sides[1]);
    resampler->fine = b.nx * b.ny >= a.nx * a.ny;
    resampler->rows = calloc(2 * (size_t)whole_of(&sides[resampler->fine]).nx, sizeof(double));
    for (int axis = 0; axis < 2; axis++) {
        const GridAxis along = grid_axis(&sides[resampler->fine].header.settings, axis);
        resampler->centres[axis] = calloc((size_t)along.cells, sizeof(double));
        if (!resampler->rows || !resampler->centres[axis])
            return FAIL(error, RAP_NO_MEMORY, "no memory to compare snapshots");
        for (int64_t n = 0; n < along.cells; n++)
            resampler->centres[axis][n] = grid_centre(&along, n);
    }
    return RAP_OK;
}

static rap_status compare_open(Compared sides[2], bool resampled, rap_comparison *comparison,
                               rap_error *error) {
    const rap_settings *settings[2] = {&sides[0].header.settings, &sides[1].header.settings};
    const rap_progress *progress[2] = {&sides[0].header.progress, &sides[1].header.progress};
    rap_field fields[MOST_FIELDS];
    int count = 0;
    for (int k = 0; k < 2; k++)
        TRY(snapshot_read_mappings(&sides[k].file, sides[k].path.text, &sides[k].header.settings,
                                   sides[k].mappings, error));
    TRY(comparison_begin(comparison, settings, progress, resampled, fields, &count, error));
    Resampler resampler = {0};
    rap_status status = resampled ? resampler_make(sides, &resampler, error) : RAP_OK;
    for (int n = 0; n < count && status == RAP_OK; n++)
        if (fields[n] != RAP_FIELD_TAU || (sides[0].header.format >= 3 && sides[1].header.format >= 3))
            status = compare_field(sides, resampled ? &resampler : NULL, fields[n], comparison, error);
    free(resampler.centres[0]);
    free(resampler.centres[1]);
    free(resampler.rows);
    return status;
}

static rap_status compare(const char *a, const char *b, bool resampled, rap_comparison *comparison,
                          rap_error *error) {
    Compared *sides = calloc(2, sizeof *sides);
    if (!sides)
        return FAIL(error, RAP_NO_MEMORY, "no memory to compare snapshots");
    rap_status status = folder_find_snapshot(a, &sides[0].path, error);
    if (status == RAP_OK)
        status = folder_find_snapshot(b, &sides[1].path, error);
    int opened = 0;
    for (; opened < 2 && status == RAP_OK; opened++)
        status = snapshot_open(&sides[opened].file, sides[opened].path.text, &sides[opened].header, error);
    if (status == RAP_OK)
        status = compare_open(sides, resampled, comparison, error);
    while (opened-- > 0) {
        hdf_close(&sides[opened].file);
        free(sides[opened].mappings[0]);
        free(sides[opened].mappings[1]);
    }
    free(sides);
    return status;
}

rap_status rap_snapshot_compare(const char *a, const char *b, rap_comparison *comparison, rap_error *error) {
    return compare(a, b, false, comparison, error);
}

rap_status rap_snapshot_compare_interpolated(const char *a, const char *b, rap_comparison *comparison,
                                             rap_error *error) {
    return compare(a, b, true, comparison, error);
}
