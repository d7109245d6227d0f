/* One dataset of an HDF5 file of initial data: its shape, how it is stored, and its values. */
#ifndef RAPIDITY_INITIAL_INITIAL_DATASET_H
#define RAPIDITY_INITIAL_INITIAL_DATASET_H

#include "initial/initial_data.h"

#include <hdf5.h>

typedef struct {
    const char *name; /* as the file spells it */
    int index;        /* of that name */
    hid_t dataset;
    int order[DATA_AXES]; /* the dimension of each axis, counted from the last */
    /* xarray packs numbers by the CF conventions: value = stored * scale + offset, and `missing` marks gaps.
     */
    double scale, offset, missing;
} HdfField;

typedef struct {
    int rank;
    hsize_t sizes[H5S_MAX_RANK];
} Shape;

typedef struct {
    char text[MOST_GROUP_BYTES + 1 + NAME_BYTES];
} DatasetPath;

DatasetPath dataset_path(const InitialData *data, int name);
/* The dataset of a name, or a negative number. */
hid_t dataset_open(hid_t file, const InitialData *data, int name);
Shape dataset_shape(hid_t dataset);
/* Its last three dimensions, the last one first. The box is empty if another is longer than 1. */
DataBox dataset_extent(hid_t dataset);
DataBox dataset_extent_named(hid_t file, const InitialData *data, int name);
/* How many dimensions are longer than 1; -1 for an empty box. */
int box_dimensions(DataBox box);
/* A part of its extent. */
herr_t dataset_read(hid_t dataset, DataBox box, double *values);
bool dataset_holds_numbers(hid_t dataset);
bool dataset_vanishes(hid_t file, const InitialData *data, int name);
/* netCDF writes a dataset even for a dimension that has no coordinate. */
bool dataset_is_bare_dimension(hid_t dataset);

rap_status field_read_packing(const InitialData *data, HdfField *field, rap_error *error);
rap_status field_check_filters(const InitialData *data, const HdfField *field, rap_error *error);
/* Opens the dataset again with a cache for a row of chunks, or a layer of them, so that each is decompressed
 * once. */
void field_fit_cache(hid_t file, const InitialData *data, HdfField *field);
/* The unpacked values of a box, which is counted as the file counts. */
rap_status field_load(const InitialData *data, const HdfField *field, DataBox box, double *values,
                      rap_error *error);

#endif
