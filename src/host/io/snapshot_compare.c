/* Compares two snapshots, a few rows at a time. */
#include "analysis/difference.h"
#include "io/folder.h"
#include "io/format.h"
#include "support/error.h"

#include <stdlib.h>

enum { VALUES_AT_ONCE = 1 << 18 };

typedef struct {
    Path path;
    Hdf file;
    SnapshotHeader header;
    double *mappings[2];
    double values[VALUES_AT_ONCE];
} Compared;

static rap_status compare_field(Compared sides[2], rap_field field, rap_comparison *comparison,
                                rap_error *error) {
    const rap_settings *settings = &sides[0].header.settings;
    const rap_block whole = {0, 0, settings->grid.nx, settings->grid.ny ? settings->grid.ny : 1};
    Array array = format_field(settings, field, whole);
    uint64_t checksums[2] = {0, 0};
    rap_difference difference = {.field = field};
    for (int64_t n = 0; n < block_piece_count(whole, VALUES_AT_ONCE); n++) {
        array.block = block_piece(whole, VALUES_AT_ONCE, n);
        for (int k = 0; k < 2; k++) {
            array_read(&sides[k].file, &array, sides[k].values);
            TRY(snapshot_soundness(&sides[k].file, sides[k].path.text, error));
            checksums[k] += array_checksum(&array, sides[k].values);
        }
        difference_add(&difference, array.block, sides[0].values, sides[1].values);
    }
    for (int k = 0; k < 2; k++) {
        Hdf probe =
            sides[k].file; /* a dataset that was written anew has no checksum, and is still compared */
        if (checksums[k] != checksum_stored(&probe, array.name))
            comparison->altered[k] = true;
    }
    comparison_add(comparison, difference, whole.nx * whole.ny);
    return RAP_OK;
}

static rap_status compare_open(Compared sides[2], rap_comparison *comparison, rap_error *error) {
    const rap_settings *settings[2] = {&sides[0].header.settings, &sides[1].header.settings};
    const rap_progress *progress[2] = {&sides[0].header.progress, &sides[1].header.progress};
    rap_field fields[MOST_FIELDS];
    int count = 0;
    for (int k = 0; k < 2; k++)
        TRY(snapshot_read_mappings(&sides[k].file, sides[k].path.text, &sides[k].header.settings,
                                   sides[k].mappings, error));
    TRY(comparison_begin(comparison, settings, progress, fields, &count, error));
    for (int n = 0; n < count; n++)
        TRY(compare_field(sides, fields[n], comparison, error));
    return RAP_OK;
}

rap_status rap_snapshot_compare(const char *a, const char *b, rap_comparison *comparison, rap_error *error) {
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
        status = compare_open(sides, comparison, error);
    while (opened-- > 0) {
        hdf_close(&sides[opened].file);
        free(sides[opened].mappings[0]);
        free(sides[opened].mappings[1]);
    }
    free(sides);
    return status;
}
