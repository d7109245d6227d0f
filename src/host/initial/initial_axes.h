/* The coordinates of an HDF5 file, and which dimension of its arrays lies along each. */
#ifndef RAPIDITY_INITIAL_INITIAL_AXES_H
#define RAPIDITY_INITIAL_INITIAL_AXES_H

#include "initial/initial_dataset.h"

/* Of a mesh that was computed in single precision, relative to its extent. */
#define MESH_ROUNDING 1e-4

/* Settles `data->axes`. */
rap_status axes_find(hid_t file, InitialData *data, rap_error *error);
/* Settles `field->order`. */
void axes_order(hid_t file, const InitialData *data, HdfField *field);
/* Reads `data->coordinates`, once `data->cells` are known. */
rap_status axes_read(hid_t file, InitialData *data, rap_error *error);

#endif
