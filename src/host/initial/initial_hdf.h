/* Initial data in an HDF5 file, as h5py, xarray or an earlier run wrote it. Call these under hdf_lock,
 * with HDF5's printing of errors turned off. */
#ifndef RAPIDITY_INITIAL_INITIAL_HDF_H
#define RAPIDITY_INITIAL_INITIAL_HDF_H

#include "initial/initial_data.h"

#include <hdf5.h>

typedef struct {
    const char *name; /* as the file spells it */
    hid_t dataset;
    bool transposed; /* its last dimension is y */
    /* xarray packs numbers by the CF conventions: value = stored * scale + offset, and `missing` marks gaps.
     */
    double scale, offset, missing;
} HdfField;

typedef struct {
    hid_t id;
    HdfField fields[MEMBERS];
} InitialHdf;

/* Fills in all of `data` but its values. Close the file whatever this returns. */
rap_status initial_hdf_open(InitialHdf *file, InitialData *data, rap_error *error);
void initial_hdf_close(InitialHdf *file);
/* After closing, to load more values. The file at `path` must not have changed. */
rap_status initial_hdf_reopen(InitialHdf *file, const InitialData *data, const char *path, rap_error *error);

/* Reads the band of rows that holds a cell; to interpolate, all rows. */
rap_status initial_hdf_load(const InitialHdf *file, InitialData *data, int64_t i, int64_t j,
                            rap_error *error);

#endif
