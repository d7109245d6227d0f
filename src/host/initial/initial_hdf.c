/* Reads initial data from an HDF5 file. */
#include "initial/initial_hdf.h"

#include "frames/frame.h"
#include "hdf/array.h"
#include "hdf/lzf.h"
#include "initial/initial_unused.h"
#include "snapshots/format.h"
#include "snapshots/snapshot.h"
#include "support/words.h"

#include <hdf5_hl.h>

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BAND_CELLS = 1 << 16, MAX_CACHE_BYTES = 1 << 30, MOST_CELLS = 1 << 30 };

static int64_t lesser(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static herr_t note_link(hid_t group, const char *name, const H5L_info_t *info, void *context) {
    (void)group;
    (void)info;
    InitialData *data = context;
    /* The last places are kept for short names, as all that we read are. */
    if (data->name_count < (strlen(name) <= strlen("tracer") ? MOST_NAMES : MOST_NAMES / 2))
        (void)snprintf(data->names[data->name_count++], NAME_BYTES, "%s", name);
    return 0;
}

typedef struct {
    int rank;
    hsize_t sizes[H5S_MAX_RANK];
} Shape;

static Shape shape_of(hid_t dataset) {
    Shape shape = {0};
    const hid_t space = H5Dget_space(dataset);
    shape.rank = H5Sget_simple_extent_dims(space, shape.sizes, NULL);
    (void)H5Sclose(space);
    return shape;
}

typedef struct {
    char text[128];
} ShapeText;

static ShapeText shape_text(const Shape *shape) {
    ShapeText shown = {""};
    for (int n = 0; n < shape->rank; n++) {
        const size_t used = strlen(shown.text);
        (void)snprintf(shown.text + used, sizeof shown.text - used, "%s%" PRIu64, n ? ", " : "",
                       (uint64_t)shape->sizes[n]);
    }
    return shown;
}

/* The last two dimensions. It is empty if another is longer than 1. */
static rap_block plane_of(hid_t dataset) {
    const Shape shape = shape_of(dataset);
    bool flat = shape.rank > 0;
    for (int n = 0; n < shape.rank - 2; n++)
        flat = flat && shape.sizes[n] == 1;
    if (!flat)
        return (rap_block){0};
    return (rap_block){
        0, 0, (int64_t)shape.sizes[shape.rank - 1], shape.rank > 1 ? (int64_t)shape.sizes[shape.rank - 2] : 1,
        0, 1};
}

static rap_block swapped(rap_block block) {
    return (rap_block){block.j0, block.i0, block.ny, block.nx, 0, 1};
}

static herr_t read_block(hid_t dataset, rap_block block, double *values) {
    hsize_t start[H5S_MAX_RANK] = {0}, count[H5S_MAX_RANK];
    const int rank = shape_of(dataset).rank;
    for (int n = 0; n < rank; n++) {
        start[n] = (hsize_t)(n == rank - 1 ? block.i0 : n == rank - 2 ? block.j0 : 0);
        count[n] = (hsize_t)(n == rank - 1 ? block.nx : n == rank - 2 ? block.ny : 1);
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

static rap_status read_packing(const InitialData *data, HdfField *field, rap_error *error) {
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
static bool holds_numbers(hid_t dataset) {
    const hid_t type = H5Dget_type(dataset);
    const H5T_class_t kind = H5Tget_class(type);
    (void)H5Tclose(type);
    return kind == H5T_FLOAT || kind == H5T_INTEGER || kind == H5T_ENUM;
}

static rap_status check_filters(const InitialData *data, const HdfField *field, rap_error *error) {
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

/* Opens the dataset again with a cache for one row of chunks, so that each chunk is decompressed once. */
static void fit_cache(hid_t file, HdfField *field, int64_t nx) {
    const hid_t creation = H5Dget_create_plist(field->dataset), type = H5Dget_type(field->dataset);
    const size_t value_bytes = H5Tget_size(type);
    hsize_t chunk[H5S_MAX_RANK] = {0};
    const int rank = H5Pget_layout(creation) == H5D_CHUNKED ? H5Pget_chunk(creation, H5S_MAX_RANK, chunk) : 0;
    (void)H5Tclose(type);
    (void)H5Pclose(creation);
    if (rank < 1)
        return;
    const double cells = rank > 1 ? (double)chunk[rank - 2 + field->transposed] *
                                        ((double)nx + (double)chunk[rank - 1 - field->transposed])
                                  : (double)chunk[0];
    const hid_t access = H5Pcreate(H5P_DATASET_ACCESS);
    (void)H5Pset_chunk_cache(access, 4093, (size_t)fmin(cells * (double)value_bytes, MAX_CACHE_BYTES), 1);
    (void)H5Dclose(field->dataset);
    field->dataset = H5Dopen2(file, field->name, access);
    (void)H5Pclose(access);
}

/* Its dataset, or a negative number. */
static hid_t open_named(hid_t file, const InitialData *data, int name) {
    return name == NO_NAME ? -1 : H5Dopen2(file, data->names[name], H5P_DEFAULT);
}

static rap_block plane_named(hid_t file, const InitialData *data, int name) {
    const hid_t dataset = open_named(file, data, name);
    const rap_block plane = dataset < 0 ? (rap_block){0} : plane_of(dataset);
    hdf_release(dataset);
    return plane;
}

static bool is_line(rap_block plane) {
    return plane.nx == 1 || plane.ny == 1;
}

typedef enum { MESH_NONE, MESH_BY_COLUMN, MESH_BY_ROW, MESH_UNREADABLE } MeshKind;

/* A coordinate's mesh changes along one dimension only, unlike a field, or x = r sin(theta) on a polar grid.
 */
static MeshKind mesh_kind(hid_t dataset) {
    const rap_block plane = plane_of(dataset);
    double at[3][3] = {{0}}, change[2] = {0, 0}; /* the ends and the middle of each dimension */
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++) {
            const rap_block cell = {i * (plane.nx - 1) / 2, j * (plane.ny - 1) / 2, 1, 1, 0, 1};
            if (read_block(dataset, cell, &at[j][i]) < 0)
                return holds_numbers(dataset) ? MESH_UNREADABLE : MESH_NONE;
            change[0] += fabs(at[j][i] - at[j][0]);
            change[1] += fabs(at[j][i] - at[0][i]);
        }
    const double rounding = 1e-4; /* of a mesh that was computed in single precision */
    if (change[1] < rounding * change[0])
        return MESH_BY_COLUMN;
    return change[0] < rounding * change[1] ? MESH_BY_ROW : MESH_NONE;
}

static bool is_mesh(hid_t file, const InitialData *data, int name) {
    const hid_t dataset = open_named(file, data, name);
    const bool mesh = dataset >= 0 && mesh_kind(dataset) != MESH_NONE;
    hdf_release(dataset);
    return mesh;
}

/* What has a coordinate's name but cannot be opened must not pass for a coordinate that was left out. */
static rap_status check_axis_names(hid_t file, const InitialData *data, int axis, rap_error *error) {
    for (const char *const *name = data_axis_names(data, axis); *name; name++) {
        const int found = data_find(data, *name);
        if (found == NO_NAME)
            continue;
        const hid_t object = H5Oopen(file, data->names[found], H5P_DEFAULT);
        if (object < 0)
            return DATA_REFUSE(data, "'%s' is damaged, or is a link that leads nowhere", data->names[found]);
        /* Telling a mesh takes its values, and so its filters. One that is lacking is named later. */
        if (H5Iget_type(object) == H5I_DATASET)
            (void)check_filters(data, &(HdfField){.name = *name, .dataset = object}, NULL);
        hdf_release(object);
    }
    return RAP_OK;
}

/* A coordinate with one dimension goes before a mesh, which may be there for plotting only. */
static int find_axis(hid_t file, const InitialData *data, int axis) {
    int mesh = NO_NAME;
    for (const char *const *name = data_axis_names(data, axis); *name; name++) {
        const int found = data_find(data, *name);
        const rap_block plane = plane_named(file, data, found);
        if (is_line(plane) && (plane.nx > 1 || plane.ny > 1))
            return found;
        if (mesh == NO_NAME && plane.nx > 1 && plane.ny > 1 && is_mesh(file, data, found))
            mesh = found;
    }
    return mesh;
}

/* Dimension scales, labels and meshes show what the shape of a square array cannot. */
static bool is_transposed(hid_t file, const InitialData *data, hid_t dataset) {
    const int rank = shape_of(dataset).rank;
    const rap_block plane = plane_of(dataset);
    if (rank < 2 || is_line(plane))
        return plane.nx == 1 && data->grid->grid.nx != 1;
    bool transposed = false;
    for (int axis = 0; axis < 2; axis++) {
        const unsigned wrong = (unsigned)(rank - 2 + axis);
        char label[NAME_BYTES] = "";
        (void)H5DSget_label(dataset, wrong, label, sizeof label);
        for (const char *const *name = data_axis_names(data, axis); *name; name++)
            transposed = transposed || words_equal(label, *name);
        const hid_t scale = open_named(file, data, data->axes[axis]);
        if (scale >= 0 && is_line(plane_of(scale)))
            transposed = transposed || H5DSis_attached(dataset, scale, wrong) > 0;
        else if (scale >= 0 && axis == 0)
            transposed = transposed || mesh_kind(scale) == MESH_BY_ROW;
        hdf_release(scale);
    }
    return transposed;
}

static rap_status check_shape(InitialData *data, const HdfField *field, rap_error *error) {
    const rap_block stored = plane_of(field->dataset), plane = field->transposed ? swapped(stored) : stored;
    const Shape found = shape_of(field->dataset);
    if (plane.nx < 1 || plane.ny < 1)
        return DATA_REFUSE(data, "'%s' has the shape (%s); save one slice of it, as (ny, nx) or (nx)",
                           field->name, shape_text(&found).text);
    if (data->options.interpolate && !data->cells[0]) {
        if ((double)plane.nx * (double)plane.ny > MOST_CELLS)
            return DATA_REFUSE(data, "'%s' has more than the %d cells that can be interpolated", field->name,
                               MOST_CELLS);
        data->cells[0] = plane.nx;
        data->cells[1] = plane.ny;
    }
    if (plane.nx == data->cells[0] && plane.ny == data->cells[1])
        return RAP_OK;
    const hsize_t nx = (hsize_t)data->cells[0], ny = (hsize_t)data->cells[1];
    const Shape wanted = ny > 1 ? (Shape){2, {ny, nx}} : (Shape){1, {nx}};
    return DATA_REFUSE(data, "'%s' has the shape (%s), but %s %s = (%s)%s", field->name,
                       shape_text(&found).text, data->options.interpolate ? "'rho' has" : "the grid needs",
                       ny > 1 ? "(ny, nx)" : "(nx)", shape_text(&wanted).text,
                       plane.nx == data->cells[1] && plane.ny == data->cells[0] ? "; transpose it"
                       : data->options.interpolate                              ? ""
                                                   : "; to resample it, add interpolate = true to initial");
}

static rap_status open_field(hid_t file, InitialData *data, HdfField *field, rap_error *error) {
    field->dataset = H5Dopen2(file, field->name, H5P_DEFAULT);
    if (field->dataset < 0)
        return DATA_REFUSE(data, "'%s' is not a dataset, or is damaged", field->name);
    if (!holds_numbers(field->dataset))
        return DATA_REFUSE(data, "'%s' must hold real numbers or integers", field->name);
    field->transposed = is_transposed(file, data, field->dataset);
    TRY(check_shape(data, field, error));
    TRY(read_packing(data, field, error));
    TRY(check_filters(data, field, error));
    fit_cache(file, field, data->cells[0]);
    return RAP_OK;
}

/* netCDF writes a dataset even for a dimension that has no coordinate. */
static bool is_bare_dimension(hid_t dataset) {
    char name[128] = "";
    return H5DSis_scale(dataset) > 0 && H5DSget_scale_name(dataset, name, sizeof name) > 0 &&
           strstr(name, "not a netCDF variable");
}

/* A coordinate may give the cells' centres or their edges. */
static rap_status read_coordinate(hid_t dataset, InitialData *data, int axis, rap_error *error) {
    HdfField stored = {.name = data->names[data->axes[axis]], .dataset = dataset};
    rap_block line = plane_of(dataset);
    if (!is_line(line)) {
        const MeshKind kind = mesh_kind(dataset);
        if (kind == MESH_UNREADABLE) {
            TRY(check_filters(data, &stored, error));
            return DATA_REFUSE(data, "the values of '%s' are damaged", stored.name);
        }
        line =
            kind == MESH_BY_ROW ? (rap_block){0, 0, 1, line.ny, 0, 1} : (rap_block){0, 0, line.nx, 1, 0, 1};
    }
    const int64_t cells = data->cells[axis], count = line.nx * line.ny;
    const char *fault = "does not have a value for each cell of (ny, nx)";
    if (!holds_numbers(dataset)) {
        fault = "does not hold numbers";
    } else if (count == cells || count == cells + 1) {
        TRY(read_packing(data, &stored, error));
        TRY(check_filters(data, &stored, error));
        double *points = calloc((size_t)count, sizeof *points);
        if (!points)
            return DATA_NO_MEMORY;
        if (read_block(dataset, line, points) < 0) {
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

static bool vanishes(hid_t file, const InitialData *data, int name) {
    const rap_block plane = plane_named(file, data, name);
    const hid_t dataset = open_named(file, data, name);
    double *values = malloc(BAND_CELLS * sizeof *values);
    double offset = 0;
    bool zero = values && plane.nx > 0 && plane.ny > 0 && read_attribute(dataset, "add_offset", &offset) &&
                offset == 0;
    for (int64_t n = 0; zero && n < block_piece_count(plane, BAND_CELLS); n++) {
        const rap_block piece = block_piece(plane, BAND_CELLS, n);
        zero = read_block(dataset, piece, values) >= 0;
        for (int64_t k = 0; zero && k < piece.nx * piece.ny; k++)
            zero = values[k] == 0;
    }
    free(values);
    hdf_release(dataset);
    return zero;
}

/* A group or an array of any shape may hold a velocity; a single number is a time or a parameter. */
static bool may_be_field(hid_t file, const InitialData *data, int name) {
    const hid_t dataset = open_named(file, data, name);
    if (dataset < 0)
        return true;
    const rap_block plane = plane_of(dataset);
    const bool may =
        shape_of(dataset).rank > 0 && !(plane.nx == 1 && plane.ny == 1) && !is_bare_dimension(dataset);
    hdf_release(dataset);
    return may && !vanishes(file, data, name);
}

static bool is_frame_field(const char *name) {
    bool found = false;
    for (int field = 0; field < FRAME_FIELDS; field++)
        found = found || strcmp(name, frame_field_name(field)) == 0;
    return found;
}

static void warn_of_unused(hid_t file, InitialData *data) {
    if (!unused_matters(data))
        return;
    const bool frame = H5Aexists_by_name(file, FORMAT_FRAME, "lineage", H5P_DEFAULT) > 0;
    bool nonzero[MOST_NAMES] = {0};
    for (int n = 0; n < data->name_count; n++)
        nonzero[n] =
            frame ? is_frame_field(data->names[n]) : !data_reads(data, n) && may_be_field(file, data, n);
    unused_warn(data, nonzero, frame);
}

/* Our own files say what their coordinates mean. A copy through xarray has our attributes, but not our
 * groups.
 */
static rap_status take_geometry(hid_t file, InitialData *data, rap_error *error) {
    if (data->options.has_geometry)
        return RAP_OK;
    const htri_t versioned = H5Aexists(file, FORMAT_VERSION),
                 is_frame = H5Lexists(file, FORMAT_FRAME, H5P_DEFAULT),
                 is_snapshot = H5Lexists(file, FORMAT_RESUME, H5P_DEFAULT);
    if (versioned < 0 || is_frame < 0 || is_snapshot < 0)
        return DATA_REFUSE(data, "%s", "the file is damaged");
    if (!versioned || !(is_frame || is_snapshot))
        return RAP_OK;
    SnapshotHeader header;
    FrameHeader frame;
    rap_error cause = {"the frame's header is damaged"};
    if (is_frame ? !frame_read_header(data->path, &frame)
                 : snapshot_read_header(data->path, &header, NULL, &cause) != RAP_OK)
        return DATA_REFUSE(data, "its geometry cannot be read, so give initial.geometry: %.500s",
                           cause.message);
    data->options.has_geometry = true;
    data->options.geometry = is_frame ? (rap_geometry)frame.geometry : header.settings.grid.geometry;
    return RAP_OK;
}

rap_status initial_hdf_open(InitialHdf *file, InitialData *data, rap_error *error) {
    file->id = hdf_open_plain(data->path);
    if (file->id < 0)
        return DATA_REFUSE(data, "%s", "it is damaged, or still open in the program that writes it");
    if (H5Literate(file->id, H5_INDEX_NAME, H5_ITER_INC, NULL, note_link, data) < 0)
        return DATA_REFUSE(data, "%s", "the file is damaged");
    TRY(take_geometry(file->id, data, error));
    for (int n = MEMBER_RHO; n <= MEMBER_P; n++)
        if (data_find(data, member_name(n)) == NO_NAME)
            return DATA_REFUSE(data, "there is no dataset '%s' at its root, which holds %s", member_name(n),
                               data_names(data).text);
    for (int axis = 0; axis < 2; axis++) {
        TRY(check_axis_names(file->id, data, axis, error));
        data->axes[axis] = find_axis(file->id, data, axis);
    }
    TRY(data_interpret(data, is_line(plane_named(file->id, data, data_find(data, "rho"))), error));
    if (!data->options.interpolate) {
        data->cells[0] = data->grid->grid.nx;
        data->cells[1] = data->grid->grid.ny ? data->grid->grid.ny : 1;
    }
    for (int n = 0; n < MEMBERS; n++)
        if (data->fields[n] != NO_NAME) {
            file->fields[n].name = data->names[data->fields[n]];
            TRY(open_field(file->id, data, &file->fields[n], error));
        }
    for (int axis = 0; axis < 2; axis++) {
        const hid_t dataset = open_named(file->id, data, data->axes[axis]);
        const rap_status status =
            dataset < 0 || is_bare_dimension(dataset) ? RAP_OK : read_coordinate(dataset, data, axis, error);
        hdf_release(dataset);
        TRY(status);
    }
    warn_of_unused(file->id, data);
    for (int n = 0; n < data->name_count; n++)
        if (data->ignored[n] && !vanishes(file->id, data, n))
            data_warn_ignored(data, n);
    return RAP_OK;
}

void initial_hdf_close(InitialHdf *file) {
    for (int n = 0; n < MEMBERS; n++) {
        if (file->fields[n].dataset > 0)
            (void)H5Dclose(file->fields[n].dataset);
        file->fields[n].dataset = H5I_INVALID_HID;
    }
    if (file->id > 0)
        (void)H5Fclose(file->id);
    file->id = H5I_INVALID_HID;
}

rap_status initial_hdf_reopen(InitialHdf *file, const InitialData *data, const char *path, rap_error *error) {
    file->id = hdf_open_plain(path);
    for (int n = 0; n < MEMBERS; n++) {
        if (data->fields[n] == NO_NAME)
            continue;
        file->fields[n].dataset = open_named(file->id, data, data->fields[n]);
        if (file->fields[n].dataset < 0)
            return DATA_REFUSE(data, "%s", "it cannot be opened again");
        fit_cache(file->id, &file->fields[n], data->cells[0]);
    }
    return RAP_OK;
}

static double unpacked(const HdfField *field, double stored) {
    if (stored == field->missing)
        return NAN;
    return field->offset == 0 ? stored * field->scale : stored * field->scale + field->offset;
}

static rap_status load_field(const HdfField *field, const InitialData *data, rap_block band, double *values,
                             rap_error *error) {
    double *stored = field->transposed ? malloc((size_t)(band.nx * band.ny) * sizeof *stored) : values;
    if (!stored)
        return DATA_NO_MEMORY;
    const bool read = read_block(field->dataset, field->transposed ? swapped(band) : band, stored) >= 0;
    for (int64_t n = 0; read && n < band.nx * band.ny; n++)
        values[n] = unpacked(field, stored[field->transposed ? n % band.nx * band.ny + n / band.nx : n]);
    if (stored != values)
        free(stored);
    return read ? RAP_OK : DATA_REFUSE(data, "the values of '%s' are damaged", field->name);
}

rap_status initial_hdf_load(const InitialHdf *file, InitialData *data, int64_t i, int64_t j,
                            rap_error *error) {
    const int64_t nx = data->cells[0], ny = data->cells[1];
    const int64_t room = data->options.interpolate ? nx * ny : BAND_CELLS;
    const int64_t width = lesser(nx, room), height = room / width, i0 = i - i % width, j0 = j - j % height;
    const rap_block band = {i0, j0, lesser(width, nx - i0), lesser(height, ny - j0), 0, 1};
    data->band = (rap_block){0};
    for (int n = 0; n < MEMBERS; n++) {
        if (data->fields[n] == NO_NAME)
            continue;
        if (!data->values[n])
            data->values[n] = malloc((size_t)room * sizeof(double));
        if (!data->values[n])
            return DATA_NO_MEMORY;
        TRY(load_field(&file->fields[n], data, band, data->values[n], error));
    }
    data->band = band;
    return RAP_OK;
}
