/* Compares two snapshots, a few rows at a time. */
#include "analysis/difference.h"
#include "analysis/resample.h"
#include "files/folder.h"
#include "settings/grid.h"
#include "settings/presence.h"
#include "snapshots/format.h"
#include "support/error.h"

#include <stdlib.h>
#include <string.h>

enum { VALUES_AT_ONCE = 1 << 18 };

typedef struct {
    Path path;
    Hdf file;
    SnapshotHeader header;
    double *mappings[AXES];
    double values[VALUES_AT_ONCE];
} Compared;

static rap_block whole_of(const Compared *side) {
    const Array array = format_field(&side->header.settings, RAP_FIELD_D, (rap_block){0});
    return array_whole(&array);
}

/* Adds the block to `checksum`, unless that is NULL. A third velocity that the snapshot lacks is zero. */
static rap_status read_block(Compared *side, rap_field field, rap_block block, double *values,
                             uint64_t *checksum, rap_error *error) {
    if (!settings_have_field(&side->header.settings, field)) {
        memset(values, 0, (size_t)block_size(block) * sizeof *values);
        return RAP_OK;
    }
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
    Bracket *brackets[AXES]; /* of each of the coarser cells along an axis */
    double *rows;            /* room for two rows of each of two sheets */
} Resampler;

/* Interpolates along x, then y, then z. */
static rap_status resample_row(Compared *fine, const Resampler *resampler, rap_field field, rap_block row,
                               double *values, rap_error *error) {
    const Bracket y = resampler->brackets[1][row.j0], z = resampler->brackets[2][row.k0];
    const int64_t width = whole_of(fine).nx;
    const rap_block around = {
        0, y.index[0], width, y.index[1] - y.index[0] + 1, z.index[0], z.index[1] - z.index[0] + 1};
    TRY(read_block(fine, field, around, resampler->rows, NULL, error));
    for (int64_t i = 0; i < row.nx; i++) {
        const Bracket x = resampler->brackets[0][row.i0 + i];
        double lines[2][2];
        for (int n = 0; n < 4; n++) {
            const double *line = resampler->rows + block_place(around, 0, y.index[n % 2], z.index[n / 2]);
            lines[n / 2][n % 2] = resample_value(line[x.index[0]], line[x.index[1]], x.weight);
        }
        values[i] = resample_value(resample_value(lines[0][0], lines[0][1], y.weight),
                                   resample_value(lines[1][0], lines[1][1], y.weight), z.weight);
    }
    return RAP_OK;
}

static rap_status resample_block(Compared *fine, const Resampler *resampler, rap_field field, rap_block block,
                                 rap_error *error) {
    for (int64_t n = 0; n < block_piece_count(block, block.nx); n++)
        TRY(resample_row(fine, resampler, field, block_piece(block, block.nx, n), fine->values + n * block.nx,
                         error));
    return RAP_OK;
}

/* `resampler` is NULL for two snapshots of one grid. */
static rap_status compare_field(Compared sides[2], const Resampler *resampler, rap_field field,
                                rap_comparison *comparison, rap_error *error) {
    const rap_block whole = whole_of(&sides[resampler ? !resampler->fine : 0]);
    uint64_t checksums[2] = {0, 0};
    rap_difference difference = {.field = field, .dimensions = grid_dimensions(&sides[0].header.settings)};
    for (int64_t n = 0; n < block_piece_count(whole, VALUES_AT_ONCE); n++) {
        const rap_block block = block_piece(whole, VALUES_AT_ONCE, n);
        for (int k = 0; k < 2; k++)
            TRY(resampler && k == resampler->fine
                    ? resample_block(&sides[k], resampler, field, block, error)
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
        if (settings_have_field(&sides[k].header.settings, field) &&
            checksums[k] != checksum_stored(&probe, format_field(&sides[k].header.settings, field, own).name))
            comparison->altered[k] = true;
    }
    comparison_add(comparison, difference, block_size(whole));
    return RAP_OK;
}

/* NULL if there is no memory. */
static Bracket *brackets_make(GridAxis fine, GridAxis coarse) {
    double *centres = calloc((size_t)fine.cells, sizeof *centres);
    Bracket *brackets = centres ? calloc((size_t)coarse.cells, sizeof *brackets) : NULL;
    for (int64_t n = 0; brackets && n < fine.cells; n++)
        centres[n] = grid_centre(&fine, n);
    for (int64_t n = 0; brackets && n < coarse.cells; n++)
        brackets[n] = resample_bracket(centres, fine.cells, 0, grid_centre(&coarse, n));
    free(centres);
    return brackets;
}

/* Free its arrays whatever this returns. */
static rap_status resampler_make(const Compared sides[2], Resampler *resampler, rap_error *error) {
    resampler->fine = block_size(whole_of(&sides[1])) >= block_size(whole_of(&sides[0]));
    const Compared *fine = &sides[resampler->fine], *coarse = &sides[!resampler->fine];
    resampler->rows = calloc(4 * (size_t)whole_of(fine).nx, sizeof(double));
    for (int axis = 0; axis < AXES; axis++) {
        resampler->brackets[axis] =
            brackets_make(grid_axis(&fine->header.settings, axis), grid_axis(&coarse->header.settings, axis));
        if (!resampler->rows || !resampler->brackets[axis])
            return FAIL(error, RAP_NO_MEMORY, "no memory to compare snapshots");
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
    for (int axis = 0; axis < AXES; axis++)
        free(resampler.brackets[axis]);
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
        for (int axis = 0; axis < AXES; axis++)
            free(sides[opened].mappings[axis]);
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
