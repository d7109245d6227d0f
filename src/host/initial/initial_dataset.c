/* Reads boxes of a dataset, whatever its type, its packing and the order of its dimensions. */
#include "initial/initial_dataset.h"

#include "hdf/array.h"
#include "hdf/lzf.h"
#include "initial/initial_bricks.h"

#include <hdf5_hl.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The slots of the cache are a prime number. */
enum { MAX_CACHE_BYTES = 1 << 30, ROW_SLOTS = 4093, LAYER_SLOTS = 65521 };

DatasetPath dataset_path(const InitialData *data, int name) {
    DatasetPath path;
    (void)snprintf(path.text, sizeof path.text, "%s/%s", data->homes[name] ? data->homes[name] : "",
                   data->names[name]);
    return path;
}

hid_t dataset_open(hid_t file, const InitialData *data, int name) {
    return name == NO_NAME ? -1 : H5Dopen2(file, dataset_path(data, name).text, H5P_DEFAULT);
}

Shape dataset_shape(hid_t dataset) {
    Shape shape = {0};
    const hid_t space = H5Dget_space(dataset);
    shape.rank = H5Sget_simple_extent_dims(space, shape.sizes, NULL);
    (void)H5Sclose(space);
    return shape;
}

DataBox dataset_extent(hid_t dataset) {
    const Shape shape = dataset_shape(dataset);
    DataBox extent = {.count = {shape.rank > 0, 1, 1}};
    for (int n = 0; n < shape.rank; n++) {
        const hsize_t size = shape.sizes[shape.rank - 1 - n];
        if (size < 1 || size > (n < DATA_AXES ? INT64_MAX : 1))
            return (DataBox){0};
        if (n < DATA_AXES)
            extent.count[n] = (int64_t)size;
    }
    return extent;
}

DataBox dataset_extent_named(hid_t file, const InitialData *data, int name) {
    const hid_t dataset = dataset_open(file, data, name);
    const DataBox extent = dataset < 0 ? (DataBox){0} : dataset_extent(dataset);
    hdf_release(dataset);
    return extent;
}

int box_dimensions(DataBox box) {
    return box.count[0] < 1 ? -1 : (box.count[0] > 1) + (box.count[1] > 1) + (box.count[2] > 1);
}

herr_t dataset_read(hid_t dataset, DataBox box, double *values) {
    hsize_t start[H5S_MAX_RANK] = {0}, count[H5S_MAX_RANK];
    const int rank = dataset_shape(dataset).rank;
    for (int n = 0; n < rank; n++) {
        start[rank - 1 - n] = n < DATA_AXES ? (hsize_t)box.start[n] : 0;
        count[rank - 1 - n] = n < DATA_AXES ? (hsize_t)box.count[n] : 1;
    }
    if (rank < 1)
        return -1;
    const hid_t space = H5Dget_space(dataset), memory = H5Screate_simple(rank, count, NULL);
    herr_t status = H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, count, NULL);
    if (status >= 0)
        status = H5Dread(dataset, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, values);
    (void)H5Sclose(memory);
    (void)H5Sclose(space);
    return status;
}

/* Leaves `value` as it is if there is no such attribute. */
static bool read_attribute(hid_t dataset, const char *name, double *value) {
    const htri_t exists = H5Aexists(dataset, name);
    if (exists <= 0)
        return exists == 0;
    const hid_t attribute = H5Aopen(dataset, name, H5P_DEFAULT), space = H5Aget_space(attribute);
    const bool read =
        H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, H5T_NATIVE_DOUBLE, value) >= 0;
    (void)H5Sclose(space);
    (void)H5Aclose(attribute);
    return read;
}

rap_status field_read_packing(const InitialData *data, HdfField *field, rap_error *error) {
    static const char *const names[] = {"scale_factor", "add_offset", "_FillValue"};
    double *const values[] = {&field->scale, &field->offset, &field->missing};
    field->scale = 1;
    field->offset = 0;
    field->missing = NAN;
    for (size_t n = 0; n < sizeof names / sizeof names[0]; n++)
        if (!read_attribute(field->dataset, names[n], values[n]))
            return DATA_REFUSE(data, "the attribute %s of '%s' is not one number, or is damaged", names[n],
                               field->name);
    return RAP_OK;
}

/* h5py writes booleans, such as a mask for the tracer, as an enumeration. */
bool dataset_holds_numbers(hid_t dataset) {
    const hid_t type = H5Dget_type(dataset);
    const H5T_class_t kind = H5Tget_class(type);
    (void)H5Tclose(type);
    return kind == H5T_FLOAT || kind == H5T_INTEGER || kind == H5T_ENUM;
}

rap_status field_check_filters(const InitialData *data, const HdfField *field, rap_error *error) {
    const hid_t creation = H5Dget_create_plist(field->dataset);
    rap_status status = RAP_OK;
    for (int n = 0; status == RAP_OK && n < H5Pget_nfilters(creation); n++) {
        char name[64] = "";
        const H5Z_filter_t filter =
            H5Pget_filter2(creation, (unsigned)n, NULL, NULL, NULL, sizeof name, name, NULL);
        if (H5Zfilter_avail(filter) <= 0 && !lzf_provide(filter))
            status = DATA_REFUSE(
                data, "'%s' is compressed with filter %d (%s), which this HDF5 library lacks; use gzip",
                field->name, filter, name);
    }
    (void)H5Pclose(creation);
    return status;
}

void field_fit_cache(hid_t file, const InitialData *data, HdfField *field) {
    const hid_t creation = H5Dget_create_plist(field->dataset), type = H5Dget_type(field->dataset);
    const size_t value_bytes = H5Tget_size(type);
    hsize_t chunk[H5S_MAX_RANK] = {0};
    const int rank = H5Pget_layout(creation) == H5D_CHUNKED ? H5Pget_chunk(creation, H5S_MAX_RANK, chunk) : 0;
    (void)H5Tclose(type);
    (void)H5Pclose(creation);
    if (rank < 1)
        return;
    const int slowest = data->solid ? 2 : rank > 1;
    double cells = 1;
    for (int axis = 0; axis <= slowest; axis++)
        cells *= (field->order[axis] < rank ? (double)chunk[rank - 1 - field->order[axis]] : 1) +
                 (axis < slowest ? (double)data->cells[axis] : 0);
    const hid_t access = H5Pcreate(H5P_DATASET_ACCESS);
    (void)H5Pset_chunk_cache(access, data->solid ? LAYER_SLOTS : ROW_SLOTS,
                             (size_t)fmin(cells * (double)value_bytes, MAX_CACHE_BYTES), 1);
    (void)H5Dclose(field->dataset);
    field->dataset = H5Dopen2(file, dataset_path(data, field->index).text, access);
    (void)H5Pclose(access);
}

bool dataset_is_bare_dimension(hid_t dataset) {
    char name[128] = "";
    return H5DSis_scale(dataset) > 0 && H5DSget_scale_name(dataset, name, sizeof name) > 0 &&
           strstr(name, "not a netCDF variable");
}

bool dataset_vanishes(hid_t file, const InitialData *data, int name) {
    const DataBox extent = dataset_extent_named(file, data, name);
    const rap_block plane = {.nx = extent.count[0], .ny = extent.count[1], .nz = 1};
    const hid_t dataset = dataset_open(file, data, name);
    double *values = malloc(BRICK_CELLS * sizeof *values);
    double offset = 0;
    bool zero = values && plane.nx > 0 && read_attribute(dataset, "add_offset", &offset) && offset == 0;
    for (int64_t k = 0; zero && k < extent.count[2]; k++)
        for (int64_t n = 0; zero && n < block_piece_count(plane, BRICK_CELLS); n++) {
            const rap_block piece = block_piece(plane, BRICK_CELLS, n);
            const DataBox box = {{piece.i0, piece.j0, k}, {piece.nx, piece.ny, 1}};
            zero = dataset_read(dataset, box, values) >= 0;
            for (int64_t cell = 0; zero && cell < box_cells(box); cell++)
                zero = values[cell] == 0;
        }
    free(values);
    hdf_release(dataset);
    return zero;
}

static double unpacked(const HdfField *field, double stored) {
    if (stored == field->missing)
        return NAN;
    return field->offset == 0 ? stored * field->scale : stored * field->scale + field->offset;
}

rap_status field_load(const InitialData *data, const HdfField *field, DataBox box, double *values,
                      rap_error *error) {
    const int *order = field->order;
    DataBox part = {0};
    for (int axis = 0; axis < DATA_AXES; axis++) {
        part.start[order[axis]] = box.start[axis];
        part.count[order[axis]] = box.count[axis];
    }
    const bool in_order = order[0] == 0 && order[1] == 1;
    double *stored = in_order ? values : malloc((size_t)box_cells(box) * sizeof *stored);
    if (!stored)
        return DATA_NO_MEMORY;
    const bool read = dataset_read(field->dataset, part, stored) >= 0;
    const int64_t strides[DATA_AXES] = {1, part.count[0], part.count[0] * part.count[1]};
    for (int64_t row = 0; read && row < box.count[1] * box.count[2]; row++) {
        const double *first =
            stored + row % box.count[1] * strides[order[1]] + row / box.count[1] * strides[order[2]];
        for (int64_t i = 0; i < box.count[0]; i++)
            values[row * box.count[0] + i] = unpacked(field, first[i * strides[order[0]]]);
    }
    if (!in_order)
        free(stored);
    return read ? RAP_OK : DATA_REFUSE(data, "the values of '%s' are damaged", field->name);
}
