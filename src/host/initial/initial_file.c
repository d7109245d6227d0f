/* Tells what kind of file holds the initial data, and gives its states cell by cell. */
#include "initial/initial_file.h"

#include "hdf/hdf.h"
#include "initial/initial_bricks.h"
#include "initial/initial_hdf.h"
#include "initial/initial_map.h"
#include "initial/initial_row_hdf.h"
#include "initial/initial_table.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_TABLE_MEBIBYTES = 256 };

struct InitialFile {
    char *path;
    InitialData data;
    InitialHdf hdf;
    /* To open the same HDF5 file again, whatever the working folder is by then. */
    char *full_path;
    struct stat about;
};

static rap_status refuse_foreign(const InitialData *data, const char *start, rap_error *error) {
    static const struct {
        const char *magic, *advice;
    } formats[] = {
        {"\x93NUMPY",
         "a NumPy .npy file, which holds one array without a name. In Python, write each field with "
         "h5py: with h5py.File('state.h5', 'a') as f: f['rho'] = numpy.load('rho.npy')"},
        {"PK\x03\x04", "a zip archive. Save a spreadsheet as CSV; convert a NumPy .npz file in Python: with "
                       "h5py.File('state.h5', 'w') as f: f.update(numpy.load('state.npz'))"},
        {"MATLAB 5",
         "a MATLAB .mat file older than version 7.3. In Python: m = scipy.io.loadmat('state.mat', "
         "squeeze_me=True), and then with h5py.File('state.h5', 'w') as f: f.update(rho=m['rho'], "
         "p=m['p'])"},
        {"CDF\x01", NULL},
        {"CDF\x02", NULL},
        {"CDF\x05", "a netCDF-3 file. Convert it with nccopy -k nc4 old.nc new.nc, or in Python with "
                    "xarray.open_dataset('old.nc').to_netcdf('new.nc', engine='h5netcdf')"},
        {"\x1F\x8B", "compressed with gzip; unpack it with gunzip"}};
    bool found = false; /* a format without advice shares the next one's */
    for (size_t n = 0; n < sizeof formats / sizeof formats[0]; n++) {
        found = found || strncmp(start, formats[n].magic, strlen(formats[n].magic)) == 0;
        if (found && formats[n].advice)
            return DATA_REFUSE(data, "it is %s", formats[n].advice);
    }
    return RAP_OK;
}

static rap_status read_table(InitialData *data, FILE *stream, size_t size, rap_error *error) {
    char start[16] = "";
    (void)!fread(start, 1, sizeof start - 1, stream);
    TRY(refuse_foreign(data, start, error));
    if (size > (size_t)MOST_TABLE_MEBIBYTES << 20)
        return DATA_REFUSE(data, "it is not an HDF5 file, and the limit for a table is %d MiB",
                           MOST_TABLE_MEBIBYTES);
    char *bytes = malloc(size + 1);
    if (!bytes)
        return DATA_NO_MEMORY;
    const rap_status status = fseek(stream, 0, SEEK_SET) == 0 && fread(bytes, 1, size, stream) == size
                                  ? table_read(data, bytes, size, error)
                                  : DATA_REFUSE(data, "%s", "it cannot be read to its end");
    free(bytes);
    return status;
}

static rap_status reopen(InitialFile *file, rap_error *error) {
    const struct stat *then = &file->about;
    struct stat now;
    if (stat(file->full_path, &now) != 0 || now.st_size != then->st_size ||
        now.st_mtim.tv_sec != then->st_mtim.tv_sec || now.st_mtim.tv_nsec != then->st_mtim.tv_nsec)
        return DATA_REFUSE(&file->data, "%s", "it was changed or removed after the case was loaded");
    return initial_hdf_reopen(&file->hdf, &file->data, file->full_path, error);
}

static void close_hdf(InitialFile *file) {
    hdf_lock();
    H5E_BEGIN_TRY initial_hdf_close(&file->hdf);
    H5E_END_TRY
    hdf_unlock();
}

/* The file stays open, with its cache of chunks, only while a pass through its bricks is under way. */
static rap_status load_brick(void *reader, Brick *brick, rap_error *error) {
    InitialFile *file = reader;
    rap_status status = RAP_OK;
    hdf_lock();
    H5E_BEGIN_TRY {
        status = file->hdf.id > 0 ? RAP_OK : reopen(file, error);
        if (status == RAP_OK)
            status = file->hdf.source ? row_hdf_load(&file->hdf, &file->data, brick, error)
                                      : initial_hdf_load(&file->hdf, &file->data, brick, error);
    }
    H5E_END_TRY
    hdf_unlock();
    if (status != RAP_OK || memcmp(brick->box.count, file->data.cells, sizeof brick->box.count) == 0)
        close_hdf(file);
    return status;
}

static rap_status read_hdf(InitialFile *file, rap_error *error) {
    InitialData *data = &file->data;
    file->full_path = realpath(file->path, NULL);
    if (!file->full_path)
        return DATA_REFUSE(data, "%s", strerror(errno));
    data->load = load_brick;
    data->reader = file;
    TRY(data->options.row ? row_hdf_open(&file->hdf, data, error)
                          : initial_hdf_open(&file->hdf, data, error));
    return map_check(data, error);
}

/* Whether it is an HDF5 file at all; if so, `status` says how opening it went. */
static bool open_hdf(InitialFile *file, rap_status *status, rap_error *error) {
    bool is_hdf = false;
    hdf_lock();
    H5E_BEGIN_TRY {
        is_hdf = H5Fis_hdf5(file->path) > 0;
        *status = is_hdf ? read_hdf(file, error) : RAP_OK;
        if (*status != RAP_OK)
            initial_hdf_close(&file->hdf);
    }
    H5E_END_TRY
    hdf_unlock();
    return is_hdf;
}

static rap_status open_any(InitialFile *file, rap_error *error) {
    InitialData *data = &file->data;
    struct stat about;
    if (stat(file->path, &about) != 0)
        return DATA_REFUSE(data, "%s", strerror(errno));
    if (!S_ISREG(about.st_mode))
        return DATA_REFUSE(data, "%s",
                           S_ISDIR(about.st_mode) ? "it is a folder; name a file in it"
                                                  : "it is not a regular file");
    file->about = about;
    rap_status status = RAP_OK;
    if (open_hdf(file, &status, error)) {
        TRY(status);
        /* Data that one brick holds are read at once. */
        rap_state first;
        return data->options.interpolate && !data->solid
                   ? bricks_state(data, (int64_t[DATA_AXES]){0}, &first, error)
                   : RAP_OK;
    }
    if (data->options.group)
        return DATA_REFUSE(data, "%s", "it is not an HDF5 file, so initial.group does not apply");
    FILE *stream = fopen(file->path, "rbe");
    if (!stream)
        return DATA_REFUSE(data, "%s", strerror(errno));
    status = read_table(data, stream, (size_t)about.st_size, error);
    (void)fclose(stream);
    TRY(status);
    return map_check(data, error);
}

rap_status initial_file_open(const char *path, const rap_settings *settings, InitialOptions options,
                             InitialFile **file, rap_error *error) {
    InitialFile *made = *file = calloc(1, sizeof *made);
    if (made)
        made->path = strdup(path);
    if (!made || !made->path)
        return DATA_NO_MEMORY;
    made->data.path = made->path;
    made->data.grid = settings;
    made->data.options = options;
    return open_any(made, error);
}

void initial_file_close(InitialFile *file) {
    if (!file)
        return;
    close_hdf(file);
    if (file->hdf.source)
        data_free(file->hdf.source);
    free(file->hdf.source);
    free(file->full_path);
    data_free(&file->data);
    free(file->path);
    free(file);
}

bool initial_file_has_tracer(const InitialFile *file) {
    return !file->data.options.row && file->data.fields[MEMBER_TRACER] != NO_NAME;
}

bool initial_file_has_vz(const InitialFile *file) {
    return !file->data.options.row && data_has_component(&file->data, 2);
}

const char *initial_file_warning(const InitialFile *file, int index) {
    return index < file->data.warning_count ? file->data.warnings[index] : NULL;
}

static int64_t nearest(int64_t index, int64_t cells) {
    return index < 0 || cells == 0 ? 0 : index < cells ? index : cells - 1;
}

/* Finds the cell of the grid that is nearest to a point's. Returns whether it is the last of a pass through
 * the grid, or along one of its sides. */
static bool find_cell(const InitialData *data, rap_point at, int64_t cell[DATA_AXES]) {
    const int64_t asked[DATA_AXES] = {at.i, at.j, at.k},
                  cells[DATA_AXES] = {data->grid->grid.nx, data->grid->grid.ny, data->grid->grid.nz};
    bool last = true;
    for (int axis = 0; axis < DATA_AXES; axis++) {
        cell[axis] = nearest(asked[axis], cells[axis]);
        last = last && (asked[axis] < 0 || asked[axis] >= cells[axis] - 1);
    }
    return last;
}

bool initial_file_covers(InitialFile *file, rap_point at) {
    const InitialData *data = &file->data;
    if (!data->options.has_outside)
        return true;
    int64_t cell[DATA_AXES];
    const bool last = find_cell(data, at, cell);
    const bool covered = map_covers(data, rap_grid_point_3d(data->grid, cell[0], cell[1], cell[2]));
    if (last && !covered && file->hdf.id > 0)
        close_hdf(file);
    return covered;
}

rap_status initial_file_read(InitialFile *file, rap_point at, rap_state *state, rap_error *error) {
    InitialData *data = &file->data;
    int64_t cell[DATA_AXES];
    const bool last = find_cell(data, at, cell);
    const rap_status status =
        data->options.interpolate
            ? map_interpolate(data, rap_grid_point_3d(data->grid, cell[0], cell[1], cell[2]), state, error)
            : bricks_state(data, cell, state, error);
    if ((last || status != RAP_OK) && file->hdf.id > 0)
        close_hdf(file);
    return status;
}
