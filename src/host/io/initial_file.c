/* Reads initial data from an HDF5 file. */
#include "io/initial_file.h"

#include "io/lzf.h"
#include "settings/members.h"
#include "support/error.h"
#include "support/words.h"

#include <rapidity/solver.h>

#include <hdf5.h>
#include <hdf5_hl.h>

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { BAND_CELLS = 1 << 16, MAX_CACHE_BYTES = 1 << 30 };

typedef struct {
    char name[8]; /* as the file spells it; empty if the file lacks the field */
    hid_t dataset;
    /* xarray packs numbers by the CF conventions: value = stored * scale + offset, and `missing` marks gaps.
     */
    double scale, offset, missing;
    double *band;
} Field;

struct InitialFile {
    char *path;
    hid_t file;
    int64_t nx, ny; /* ny is 1 in 1D */
    bool two_dimensional;
    Field fields[MEMBERS];
    char stray_velocity[16]; /* a dataset that looks like a velocity but has none of our names */
    rap_block band;          /* the cells in memory */
};

#define REFUSE(format, ...)                                                                                  \
    FAIL(error, RAP_BAD_INPUT, "initial.file %.400s: " format, file->path, __VA_ARGS__)

static bool has(const InitialFile *file, int field) {
    return file->fields[field].name[0];
}

static int64_t smaller(int64_t a, int64_t b) {
    return a < b ? a : b;
}

/* v, u, vel or velocity, perhaps with a component: v_x, vel1, velocity_y. */
static bool looks_like_velocity(const char *name) {
    static const char *const stems[] = {"v", "u", "vel", "velocity"};
    char stem[16];
    if (!*name || snprintf(stem, sizeof stem, "%s", name) >= (int)sizeof stem)
        return false;
    for (size_t length = strlen(stem);
         length > 1 && !words_equal(stem, "velocity") && strchr("xyrzXYRZ12_", stem[length - 1]);)
        stem[--length] = '\0';
    for (size_t n = 0; n < sizeof stems / sizeof stems[0]; n++)
        if (words_equal(stem, stems[n]))
            return true;
    return false;
}

static herr_t note_link(hid_t group, const char *name, const H5L_info_t *info, void *context) {
    (void)group;
    (void)info;
    InitialFile *file = context;
    for (int n = 0; n < MEMBERS; n++)
        if (words_equal(name, member_name(n))) {
            if (!has(file, n) || strcmp(name, member_name(n)) == 0)
                (void)snprintf(file->fields[n].name, sizeof file->fields[n].name, "%s", name);
            return 0;
        }
    if (looks_like_velocity(name))
        (void)snprintf(file->stray_velocity, sizeof file->stray_velocity, "%s", name);
    return 0;
}

static rap_status find_fields(InitialFile *file, rap_error *error) {
    if (H5Literate(file->file, H5_INDEX_NAME, H5_ITER_INC, NULL, note_link, file) < 0)
        return REFUSE("%s", "the file is damaged");
    for (int n = MEMBER_RHO; n <= MEMBER_P; n++)
        if (!has(file, n))
            return REFUSE("there is no dataset '%s' at its root", member_name(n));
    const bool velocity = has(file, MEMBER_VX) || has(file, MEMBER_VY),
               four_velocity = has(file, MEMBER_UX) || has(file, MEMBER_UY);
    if (velocity && four_velocity)
        return REFUSE("%s", "it may hold the velocity vx, vy or the four-velocity ux, uy, not both");
    if (!velocity && !four_velocity && file->stray_velocity[0])
        return REFUSE(
            "'%s' would be ignored; name the velocity 'vx' and 'vy', or the four-velocity 'ux' and 'uy'",
            file->stray_velocity);
    return RAP_OK;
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

static rap_status check_shape(const InitialFile *file, const Field *field, rap_error *error) {
    const hsize_t nx = (hsize_t)file->nx, ny = (hsize_t)file->ny;
    const Shape found = shape_of(field->dataset);
    const Shape wanted = file->two_dimensional ? (Shape){2, {ny, nx}} : (Shape){1, {nx}};
    if ((found.rank == 2 && found.sizes[0] == ny && found.sizes[1] == nx) ||
        (found.rank == 1 && ny == 1 && found.sizes[0] == nx))
        return RAP_OK;
    const bool transposed = found.rank == 2 && found.sizes[0] == nx && found.sizes[1] == ny;
    return REFUSE("'%s' has the shape (%s), but the grid needs %s = (%s)%s", field->name,
                  shape_text(&found).text, file->two_dimensional ? "(ny, nx)" : "(nx)",
                  shape_text(&wanted).text, transposed ? "; transpose it" : "");
}

static herr_t read_block(hid_t dataset, rap_block block, double *values) {
    const hsize_t start[2] = {(hsize_t)block.j0, (hsize_t)block.i0},
                  count[2] = {(hsize_t)block.ny, (hsize_t)block.nx};
    const hid_t space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_ndims(space), skipped = rank == 1;
    const hid_t memory = H5Screate_simple(2 - skipped, count + skipped, NULL);
    herr_t status = rank == 1 || rank == 2 ? H5Sselect_hyperslab(space, H5S_SELECT_SET, start + skipped, NULL,
                                                                 count + skipped, NULL)
                                           : -1;
    if (status >= 0)
        status = H5Dread(dataset, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, values);
    (void)H5Sclose(memory);
    (void)H5Sclose(space);
    return status;
}

/* Named dimensions show what the shape cannot: a square array that is transposed, or an axis that is flipped.
 */
static rap_status check_axis(const InitialFile *file, const Field *field, const char *axis, unsigned position,
                             rap_error *error) {
    const hid_t scale = H5Dopen2(file->file, axis, H5P_DEFAULT);
    if (scale < 0)
        return RAP_OK;
    const bool transposed = file->two_dimensional && H5DSis_attached(field->dataset, scale, 1 - position) > 0;
    double first[2] = {0, 0};
    const bool falls = shape_of(scale).rank == 1 && read_block(scale, (rap_block){0, 0, 2, 1}, first) >= 0 &&
                       first[1] < first[0];
    (void)H5Dclose(scale);
    if (transposed)
        return REFUSE("'%s' has the dimensions (x, y), but the grid needs (y, x); transpose it", field->name);
    return falls ? REFUSE("its coordinate '%s' falls; sort the data so that it rises", axis) : RAP_OK;
}

static double attribute_or(hid_t dataset, const char *name, double otherwise) {
    if (H5Aexists(dataset, name) <= 0)
        return otherwise;
    const hid_t attribute = H5Aopen(dataset, name, H5P_DEFAULT), space = H5Aget_space(attribute);
    double value = 0;
    const bool read =
        H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, H5T_NATIVE_DOUBLE, &value) >= 0;
    (void)H5Sclose(space);
    (void)H5Aclose(attribute);
    return read ? value : otherwise;
}

static rap_status check_filters(const InitialFile *file, const Field *field, hid_t creation,
                                rap_error *error) {
    for (int n = 0; n < H5Pget_nfilters(creation); n++) {
        char name[64] = "";
        const H5Z_filter_t filter =
            H5Pget_filter2(creation, (unsigned)n, NULL, NULL, NULL, sizeof name, name, NULL);
        if (H5Zfilter_avail(filter) <= 0 && !lzf_provide(filter))
            return REFUSE("'%s' is compressed with filter %d (%s), which this HDF5 library lacks; use gzip",
                          field->name, filter, name);
    }
    return RAP_OK;
}

/* Opens the dataset again with a cache for one row of chunks, so that each chunk is decompressed once. */
static void fit_cache(const InitialFile *file, Field *field, hid_t creation, size_t value_bytes) {
    hsize_t chunk[2] = {1, 1};
    const int rank = H5Pget_layout(creation) == H5D_CHUNKED ? H5Pget_chunk(creation, 2, chunk) : 0;
    if (rank < 1 || rank > 2)
        return;
    const double width = (double)chunk[rank - 1];
    const double cells = rank == 2 ? (double)chunk[0] * ((double)file->nx + width) : width;
    const hid_t access = H5Pcreate(H5P_DATASET_ACCESS);
    (void)H5Pset_chunk_cache(access, 4093, (size_t)fmin(cells * (double)value_bytes, MAX_CACHE_BYTES), 1);
    (void)H5Dclose(field->dataset);
    field->dataset = H5Dopen2(file->file, field->name, access);
    (void)H5Pclose(access);
}

static rap_status open_field(const InitialFile *file, Field *field, rap_error *error) {
    field->dataset = H5Dopen2(file->file, field->name, H5P_DEFAULT);
    if (field->dataset < 0)
        return REFUSE("'%s' is not a dataset, or is damaged", field->name);
    const hid_t type = H5Dget_type(field->dataset);
    const H5T_class_t kind = H5Tget_class(type);
    const size_t value_bytes = H5Tget_size(type);
    (void)H5Tclose(type);
    /* h5py writes booleans, such as a mask for the tracer, as an enumeration. */
    if (kind != H5T_FLOAT && kind != H5T_INTEGER && kind != H5T_ENUM)
        return REFUSE("'%s' must hold real numbers or integers", field->name);
    TRY(check_shape(file, field, error));
    TRY(check_axis(file, field, "x", 1, error));
    if (file->two_dimensional)
        TRY(check_axis(file, field, "y", 0, error));
    field->scale = attribute_or(field->dataset, "scale_factor", 1);
    field->offset = attribute_or(field->dataset, "add_offset", 0);
    field->missing = attribute_or(field->dataset, "_FillValue", NAN);
    const hid_t creation = H5Dget_create_plist(field->dataset);
    const rap_status status = check_filters(file, field, creation, error);
    fit_cache(file, field, creation, value_bytes);
    (void)H5Pclose(creation);
    TRY(status);
    field->band = malloc(BAND_CELLS * sizeof *field->band);
    return field->band ? RAP_OK : FAIL(error, RAP_NO_MEMORY, "no memory to read initial.file");
}

static rap_status open_all(InitialFile *file, rap_error *error) {
    struct stat about;
    if (stat(file->path, &about) != 0)
        return REFUSE("%s", strerror(errno));
    if (S_ISREG(about.st_mode))
        file->file = H5Fopen(file->path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file->file <= 0 && S_ISREG(about.st_mode) && H5Fis_hdf5(file->path) > 0)
        return REFUSE("%s", "it is damaged, or still open in the program that writes it");
    if (file->file <= 0)
        return REFUSE("%s", "it cannot be read as an HDF5 or netCDF-4 file");
    TRY(find_fields(file, error));
    for (int n = 0; n < MEMBERS; n++)
        if (has(file, n))
            TRY(open_field(file, &file->fields[n], error));
    return RAP_OK;
}

rap_status initial_file_open(const char *path, const rap_settings *settings, InitialFile **file,
                             rap_error *error) {
    InitialFile *made = *file = calloc(1, sizeof *made);
    if (made)
        made->path = strdup(path);
    if (!made || !made->path)
        return FAIL(error, RAP_NO_MEMORY, "no memory to open initial.file");
    made->two_dimensional = settings->grid.ny;
    made->nx = settings->grid.nx;
    made->ny = made->two_dimensional ? settings->grid.ny : 1;
    rap_status status = RAP_OK;
    H5E_BEGIN_TRY status = open_all(made, error);
    H5E_END_TRY
    return status;
}

void initial_file_close(InitialFile *file) {
    if (!file)
        return;
    H5E_BEGIN_TRY
    for (int n = 0; n < MEMBERS; n++) {
        if (file->fields[n].dataset > 0)
            (void)H5Dclose(file->fields[n].dataset);
        free(file->fields[n].band);
    }
    if (file->file > 0)
        (void)H5Fclose(file->file);
    H5E_END_TRY
    free(file->path);
    free(file);
}

bool initial_file_has_tracer(const InitialFile *file) {
    return has(file, MEMBER_TRACER);
}

static rap_status load_band(InitialFile *file, int64_t i, int64_t j, rap_error *error) {
    const int64_t width = smaller(file->nx, BAND_CELLS), height = BAND_CELLS / width;
    const int64_t i0 = i - i % width, j0 = j - j % height;
    const rap_block band = {i0, j0, smaller(width, file->nx - i0), smaller(height, file->ny - j0)};
    file->band = (rap_block){0};
    for (int n = 0; n < MEMBERS; n++)
        if (has(file, n) && read_block(file->fields[n].dataset, band, file->fields[n].band) < 0)
            return REFUSE("the values of '%s' are damaged", file->fields[n].name);
    file->band = band;
    return RAP_OK;
}

static double value_at(const Field *field, int64_t index) {
    if (!field->band)
        return 0;
    const double stored = field->band[index];
    if (stored == field->missing)
        return NAN;
    return field->offset == 0 ? stored * field->scale : stored * field->scale + field->offset;
}

rap_status initial_file_read(InitialFile *file, int64_t i, int64_t j, rap_state *state, rap_error *error) {
    i = i < 0 ? 0 : smaller(i, file->nx - 1);
    j = j < 0 ? 0 : smaller(j, file->ny - 1);
    const rap_block *band = &file->band;
    if (i < band->i0 || i >= band->i0 + band->nx || j < band->j0 || j >= band->j0 + band->ny) {
        rap_status status = RAP_OK;
        H5E_BEGIN_TRY status = load_band(file, i, j, error);
        H5E_END_TRY
        TRY(status);
    }
    double values[MEMBERS];
    for (int n = 0; n < MEMBERS; n++)
        values[n] = value_at(&file->fields[n], (j - band->j0) * band->nx + i - band->i0);
    *state = state_of_members(values);
    return RAP_OK;
}
