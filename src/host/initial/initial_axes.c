/* Finds coordinates among the datasets, as lines of points or as meshes. */
#include "initial/initial_axes.h"

#include "hdf/hdf.h"
#include "support/words.h"

#include <hdf5_hl.h>

#include <math.h>
#include <stdlib.h>

enum { MESH_NONE = -1, MESH_UNREADABLE = -2 };

/* The one dimension along which a coordinate's mesh changes, unlike a field, or x = r sin(theta) on a polar
 * grid. */
static int mesh_dimension(hid_t dataset) {
    static const int strides[DATA_AXES] = {1, 3, 9};
    const DataBox extent = dataset_extent(dataset);
    double at[27] = {0}, change[DATA_AXES] = {0}; /* the ends and the middle of each dimension */
    for (int sample = 0; sample < (extent.count[2] > 1 ? 27 : 9); sample++) {
        DataBox cell = {.count = {1, 1, 1}};
        for (int n = 0; n < DATA_AXES; n++)
            cell.start[n] = sample / strides[n] % 3 * (extent.count[n] - 1) / 2;
        if (dataset_read(dataset, cell, &at[sample]) < 0)
            return dataset_holds_numbers(dataset) ? MESH_UNREADABLE : MESH_NONE;
        for (int n = 0; n < DATA_AXES; n++)
            change[n] += fabs(at[sample] - at[sample - sample / strides[n] % 3 * strides[n]]);
    }
    for (int n = 0; n < DATA_AXES; n++)
        if (change[(n + 1) % DATA_AXES] + change[(n + 2) % DATA_AXES] < MESH_ROUNDING * change[n])
            return n;
    return MESH_NONE;
}

static bool is_mesh(hid_t file, const InitialData *data, int name) {
    const hid_t dataset = dataset_open(file, data, name);
    const bool mesh = dataset >= 0 && mesh_dimension(dataset) != MESH_NONE;
    hdf_release(dataset);
    return mesh;
}

/* What has a coordinate's name but cannot be opened must not pass for a coordinate that was left out. */
static rap_status check_axis_names(hid_t file, const InitialData *data, int axis, rap_error *error) {
    for (const char *const *name = data_axis_names(data, axis); *name; name++) {
        const int found = data_find(data, *name);
        if (found == NO_NAME)
            continue;
        const hid_t object = H5Oopen(file, dataset_path(data, found).text, H5P_DEFAULT);
        if (object < 0)
            return DATA_REFUSE(data, "'%s' is damaged, or is a link that leads nowhere", data->names[found]);
        /* Telling a mesh takes its values, and so its filters. One that is lacking is named later. */
        if (H5Iget_type(object) == H5I_DATASET)
            (void)field_check_filters(data, &(HdfField){.name = *name, .dataset = object}, NULL);
        hdf_release(object);
    }
    return RAP_OK;
}

/* A coordinate with one dimension goes before a mesh, which may be there for plotting only. */
static int find_axis(hid_t file, const InitialData *data, int axis) {
    int mesh = NO_NAME;
    for (const char *const *name = data_axis_names(data, axis); *name; name++) {
        const int found = data_find(data, *name);
        const int dimensions = box_dimensions(dataset_extent_named(file, data, found));
        if (dimensions == 1)
            return found;
        if (mesh == NO_NAME && dimensions > 1 && is_mesh(file, data, found))
            mesh = found;
    }
    return mesh;
}

rap_status axes_find(hid_t file, InitialData *data, rap_error *error) {
    for (int axis = 0; axis < DATA_AXES; axis++) {
        TRY(check_axis_names(file, data, axis, error));
        data->axes[axis] = find_axis(file, data, axis);
    }
    return RAP_OK;
}

/* Dimension scales, labels and meshes show what the shape of a square or a cube cannot. */
static bool lies_along(hid_t file, const InitialData *data, hid_t dataset, int axis, int dimension) {
    const unsigned index = (unsigned)(dataset_shape(dataset).rank - 1 - dimension);
    char label[NAME_BYTES] = "";
    (void)H5DSget_label(dataset, index, label, sizeof label);
    bool shown = false;
    for (const char *const *name = data_axis_names(data, axis); *name; name++)
        shown = shown || words_equal(label, *name);
    const hid_t scale = dataset_open(file, data, data->axes[axis]);
    if (scale >= 0 && box_dimensions(dataset_extent(scale)) == 1)
        shown = shown || H5DSis_attached(dataset, scale, index) > 0;
    else if (scale >= 0 && (axis == 0 || data->solid))
        shown = shown || mesh_dimension(scale) == dimension;
    hdf_release(scale);
    return shown;
}

/* The axis that had that dimension takes the one that becomes free. */
static void give_dimension(int order[DATA_AXES], int axis, int dimension) {
    for (int other = 0; other < DATA_AXES; other++)
        if (order[other] == dimension)
            order[other] = order[axis];
    order[axis] = dimension;
}

void axes_order(hid_t file, const InitialData *data, HdfField *field) {
    for (int axis = 0; axis < DATA_AXES; axis++)
        field->order[axis] = axis;
    const DataBox extent = dataset_extent(field->dataset);
    if (!data->solid && box_dimensions(extent) < 2) {
        give_dimension(field->order, 0, extent.count[0] == 1);
        return;
    }
    const int axes = data->solid ? 3 : 2;
    for (int axis = 0; axis < axes && dataset_shape(field->dataset).rank >= axes; axis++)
        for (int dimension = 0; dimension < axes; dimension++)
            if (dimension != axis && lies_along(file, data, field->dataset, axis, dimension))
                give_dimension(field->order, axis, dimension);
}

/* A coordinate may give the cells' centres or their edges. */
static rap_status read_coordinate(hid_t dataset, InitialData *data, int axis, rap_error *error) {
    HdfField stored = {.name = data->names[data->axes[axis]], .dataset = dataset};
    DataBox line = dataset_extent(dataset);
    if (box_dimensions(line) > 1) {
        const int along = mesh_dimension(dataset);
        if (along == MESH_UNREADABLE) {
            TRY(field_check_filters(data, &stored, error));
            return DATA_REFUSE(data, "the values of '%s' are damaged", stored.name);
        }
        for (int n = 0; n < DATA_AXES; n++)
            line.count[n] = n == along ? line.count[n] : 1;
    }
    const int64_t cells = data->cells[axis], count = box_cells(line);
    const char *fault = data->solid ? "does not have a value for each cell of (nz, ny, nx)"
                                    : "does not have a value for each cell of (ny, nx)";
    if (!dataset_holds_numbers(dataset)) {
        fault = "does not hold numbers";
    } else if (count == cells || count == cells + 1) {
        TRY(field_read_packing(data, &stored, error));
        TRY(field_check_filters(data, &stored, error));
        double *points = calloc((size_t)count, sizeof *points);
        if (!points)
            return DATA_NO_MEMORY;
        if (dataset_read(dataset, line, points) < 0) {
            free(points);
            return DATA_REFUSE(data, "the values of '%s' are damaged", stored.name);
        }
        for (int64_t n = 0; n < cells; n++)
            points[n] =
                (count > cells ? (points[n] + points[n + 1]) / 2 : points[n]) * stored.scale + stored.offset;
        if (data_take_points(data, axis, points) == 0)
            return RAP_OK;
        fault = "neither rises nor falls throughout";
    }
    if (data->options.interpolate)
        return DATA_REFUSE(data, "its coordinate '%s' %s", stored.name, fault);
    data_warn(data, "initial.file: its coordinate '%s' is ignored, because it %s", stored.name, fault);
    return RAP_OK;
}

rap_status axes_read(hid_t file, InitialData *data, rap_error *error) {
    for (int axis = 0; axis < DATA_AXES; axis++) {
        const hid_t dataset = dataset_open(file, data, data->axes[axis]);
        const rap_status status = dataset < 0 || dataset_is_bare_dimension(dataset)
                                      ? RAP_OK
                                      : read_coordinate(dataset, data, axis, error);
        hdf_release(dataset);
        TRY(status);
    }
    return RAP_OK;
}
