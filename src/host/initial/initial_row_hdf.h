/* An HDF5 file of any names, read through `initial.row`. The rules of initial_hdf.h hold. */
#ifndef RAPIDITY_INITIAL_INITIAL_ROW_HDF_H
#define RAPIDITY_INITIAL_INITIAL_ROW_HDF_H

#include "initial/initial_hdf.h"

/* In place of `initial_hdf_open` and `initial_hdf_load`. */
rap_status row_hdf_open(InitialHdf *file, InitialData *data, rap_error *error);
rap_status row_hdf_load(InitialHdf *file, const InitialData *data, Brick *brick, rap_error *error);

#endif
