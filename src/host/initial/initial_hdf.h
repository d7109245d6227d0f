/* Initial data in an HDF5 file, as h5py, xarray or an earlier run wrote it. Call these under hdf_lock,
 * with HDF5's printing of errors turned off. */
#ifndef RAPIDITY_INITIAL_INITIAL_HDF_H
#define RAPIDITY_INITIAL_INITIAL_HDF_H

#include "initial/initial_dataset.h"

typedef struct {
    hid_t id;
    HdfField fields[MOST_NAMES]; /* one for each name; those in use are open */
    /* With `initial.row`: the file as it is, and the coordinates that the function gives. */
    InitialData *source;
    unsigned given;
} InitialHdf;

/* Fills in all of `data` but its values. Close the file whatever this returns. */
rap_status initial_hdf_open(InitialHdf *file, InitialData *data, rap_error *error);
/* Its steps. The first opens the file and finds `names`; `model` is a field, whose shape the others share. */
rap_status initial_hdf_list(InitialHdf *file, InitialData *data, rap_error *error);
rap_status initial_hdf_find_axes(const InitialHdf *file, InitialData *data, int model, bool *profile,
                                 rap_error *error);
rap_status initial_hdf_open_field(InitialHdf *file, InitialData *data, int name, rap_error *error);

void initial_hdf_close(InitialHdf *file);
/* After closing, to load more values. The file at `path` must not have changed. */
rap_status initial_hdf_reopen(InitialHdf *file, const InitialData *data, const char *path, rap_error *error);

/* Reads the values of a brick's box. */
rap_status initial_hdf_load(const InitialHdf *file, const InitialData *data, Brick *brick, rap_error *error);

#endif
