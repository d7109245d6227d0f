/* Reads initial data from an HDF5 file. */
#include "initial/initial_hdf.h"

#include "frames/frame.h"
#include "hdf/hdf.h"
#include "initial/initial_axes.h"
#include "initial/initial_bricks.h"
#include "initial/initial_row.h"
#include "initial/initial_unused.h"
#include "settings/grid.h"
#include "snapshots/format.h"
#include "snapshots/snapshot.h"
#include "support/words.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { MOST_CELLS = 1 << 30 };

typedef struct {
    InitialData *data;
    const char *home;
    bool coordinates; /* only those, and only if their names are new */
} Listing;

static herr_t note_link(hid_t group, const char *name, const H5L_info_t *info, void *context) {
    (void)group;
    (void)info;
    const Listing *listing = context;
    InitialData *data = listing->data;
    if (listing->coordinates &&
        ((row_coordinate(name) == NO_NAME && !words_equal(name, "x3")) || data_find(data, name) != NO_NAME))
        return 0;
    /* The last places are kept for short names, as all that we read are. */
    if (data->name_count < (strlen(name) <= strlen("tracer") ? MOST_NAMES : MOST_NAMES / 2)) {
        data->homes[data->name_count] = listing->home;
        (void)snprintf(data->names[data->name_count++], NAME_BYTES, "%s", name);
    }
    return 0;
}

static bool list_group(hid_t file, InitialData *data, const char *home, bool coordinates) {
    return H5Literate_by_name(file, home ? home : "/", H5_INDEX_NAME, H5_ITER_INC, NULL, note_link,
                              &(Listing){data, home, coordinates}, H5P_DEFAULT) >= 0;
}

/* Says what the nearest group above the missing one holds. */
static rap_status refuse_group(hid_t file, InitialData *data, rap_error *error) {
    char above[MOST_GROUP_BYTES];
    (void)snprintf(above, sizeof above, "%s", data->options.group);
    do {
        char *slash = strrchr(above, '/');
        *(slash ? slash : above) = '\0';
        data->name_count = 0;
    } while (!list_group(file, data, *above ? above : NULL, false) && *above);
    memset((void *)data->homes, 0, sizeof data->homes);
    return DATA_REFUSE(data, "it has no group '%.150s'; '%.150s' holds %s", data->options.group,
                       *above ? above : "/", data_names(data).text);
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

static const char *const SHAPE_NAMES[DATA_AXES] = {"(nx)", "(ny, nx)", "(nz, ny, nx)"};

static rap_status refuse_shape(const InitialData *data, const HdfField *field, const int64_t cells[DATA_AXES],
                               rap_error *error) {
    const Shape found = dataset_shape(field->dataset);
    Shape wanted = {.rank = data->cells[2] > 1 ? 3 : data->cells[1] > 1 ? 2 : 1};
    bool reversed = true;
    for (int axis = 0; axis < wanted.rank; axis++) {
        wanted.sizes[wanted.rank - 1 - axis] = (hsize_t)data->cells[axis];
        reversed = reversed && cells[wanted.rank - 1 - axis] == data->cells[axis];
    }
    return DATA_REFUSE(data, "'%s' has the shape (%s), but %s %s = (%s)%s", field->name,
                       shape_text(&found).text, data->options.interpolate ? "'rho' has" : "the grid needs",
                       SHAPE_NAMES[wanted.rank - 1], shape_text(&wanted).text,
                       reversed && wanted.rank > 1 ? "; transpose it"
                       : data->options.interpolate ? ""
                                                   : "; to resample it, add interpolate = true to initial");
}

static rap_status check_shape(InitialData *data, const HdfField *field, rap_error *error) {
    const DataBox extent = dataset_extent(field->dataset);
    const Shape found = dataset_shape(field->dataset);
    if (extent.count[0] < 1 || (extent.count[2] > 1 && !data->grid->grid.nz))
        return DATA_REFUSE(data, "'%s' has the shape (%s); save one slice of it, as %s", field->name,
                           shape_text(&found).text,
                           data->grid->grid.nz ? SHAPE_NAMES[2] : "(ny, nx) or (nx)");
    int64_t cells[DATA_AXES];
    for (int axis = 0; axis < DATA_AXES; axis++)
        cells[axis] = extent.count[field->order[axis]];
    if (data->options.interpolate && !data->cells[0]) {
        if ((double)cells[0] * (double)cells[1] > MOST_CELLS || cells[2] > MOST_CELLS)
            return DATA_REFUSE(data, "'%s' has more than the %d cells that can be interpolated%s",
                               field->name, MOST_CELLS, data->solid ? ", in a plane or along z" : "");
        memcpy(data->cells, cells, sizeof cells);
    }
    return memcmp(cells, data->cells, sizeof cells) == 0 ? RAP_OK : refuse_shape(data, field, cells, error);
}

static rap_status check_field(hid_t file, InitialData *data, HdfField *field, rap_error *error) {
    if (field->dataset < 0)
        return DATA_REFUSE(data, "'%s' is not a dataset, or is damaged", field->name);
    if (!dataset_holds_numbers(field->dataset))
        return DATA_REFUSE(data, "'%s' must hold real numbers or integers", field->name);
    axes_order(file, data, field);
    TRY(check_shape(data, field, error));
    TRY(field_read_packing(data, field, error));
    TRY(field_check_filters(data, field, error));
    field_fit_cache(file, data, field);
    return RAP_OK;
}

rap_status initial_hdf_open_field(InitialHdf *file, InitialData *data, int name, rap_error *error) {
    HdfField *field = &file->fields[name];
    *field =
        (HdfField){.name = data->names[name], .index = name, .dataset = dataset_open(file->id, data, name)};
    const rap_status status = check_field(file->id, data, field, error);
    if (status != RAP_OK) {
        hdf_release(field->dataset);
        *field = (HdfField){0};
    }
    return status;
}

/* A group or an array of any shape may hold a velocity; a single number is a time or a parameter. */
static bool may_be_field(hid_t file, const InitialData *data, int name) {
    const hid_t dataset = dataset_open(file, data, name);
    if (dataset < 0)
        return true;
    const bool may = dataset_shape(dataset).rank > 0 && box_dimensions(dataset_extent(dataset)) != 0 &&
                     !dataset_is_bare_dimension(dataset);
    hdf_release(dataset);
    return may && !dataset_vanishes(file, data, name);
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

rap_status initial_hdf_list(InitialHdf *file, InitialData *data, rap_error *error) {
    file->id = hdf_open_plain(data->path);
    if (file->id < 0)
        return DATA_REFUSE(data, "%s", "it is damaged, or still open in the program that writes it");
    const char *group = data->options.group;
    if (!list_group(file->id, data, group, false))
        return group ? refuse_group(file->id, data, error) : DATA_REFUSE(data, "%s", "the file is damaged");
    /* The groups of several times share their coordinates. PLUTO has a group for them. */
    if (group && !list_group(file->id, data, NULL, true))
        return DATA_REFUSE(data, "%s", "the file is damaged");
    if (group)
        (void)list_group(file->id, data, "cell_coords", true);
    return take_geometry(file->id, data, error);
}

rap_status initial_hdf_find_axes(const InitialHdf *file, InitialData *data, int model, bool *profile,
                                 rap_error *error) {
    const DataBox extent = dataset_extent_named(file->id, data, model);
    data->solid = data->grid->grid.nz && extent.count[2] > 1;
    *profile = !data->solid && (extent.count[0] == 1 || extent.count[1] == 1);
    for (int axis = 0; axis < DATA_AXES && !data->options.interpolate; axis++)
        data->cells[axis] = grid_axis(data->grid, axis).cells;
    return axes_find(file->id, data, error);
}

static rap_status refuse_missing(hid_t file, const InitialData *data, const char *name, rap_error *error) {
    bool arrays = false;
    for (int n = 0; n < data->name_count; n++)
        arrays = arrays || (data->homes[n] == data->options.group &&
                            box_dimensions(dataset_extent_named(file, data, n)) > 0);
    const rap_status status =
        DATA_REFUSE(data, "there is no dataset '%s' %s, which holds %s%s", name,
                    data->options.group ? "in initial.group" : "at its root", data_names(data).text,
                    arrays ? "" : ". If the fields are in a group, give its path as initial.group");
    if (arrays)
        row_suggest(data, error);
    return status;
}

rap_status initial_hdf_open(InitialHdf *file, InitialData *data, rap_error *error) {
    TRY(initial_hdf_list(file, data, error));
    for (int n = MEMBER_RHO; n <= MEMBER_P; n++)
        if (data_find(data, member_name(n)) == NO_NAME)
            return refuse_missing(file->id, data, member_name(n), error);
    bool profile = false;
    TRY(initial_hdf_find_axes(file, data, data_find(data, "rho"), &profile, error));
    TRY(data_interpret(data, profile, error));
    int *optional = data_optional_field(data);
    if (optional && dataset_vanishes(file->id, data, *optional))
        *optional = NO_NAME;
    bool deep = false;
    for (int n = 0; n < MEMBERS; n++)
        if (data->fields[n] != NO_NAME) {
            TRY(initial_hdf_open_field(file, data, data->fields[n], error));
            deep = deep || file->fields[data->fields[n]].order[2] != 2;
        }
    TRY(axes_read(file->id, data, error));
    warn_of_unused(file->id, data);
    for (int n = 0; n < data->name_count; n++)
        if (data->ignored[n] && !dataset_vanishes(file->id, data, n))
            TRY(data_report_ignored(data, n, error));
    return bricks_plan(data, deep, error);
}

void initial_hdf_close(InitialHdf *file) {
    for (int n = 0; n < MOST_NAMES; n++) {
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
    data = file->source ? file->source : data;
    for (int n = 0; n < data->name_count; n++) {
        if (!file->fields[n].name)
            continue;
        file->fields[n].dataset = dataset_open(file->id, data, n);
        if (file->fields[n].dataset < 0)
            return DATA_REFUSE(data, "%s", "it cannot be opened again");
        field_fit_cache(file->id, data, &file->fields[n]);
    }
    return RAP_OK;
}

rap_status initial_hdf_load(const InitialHdf *file, const InitialData *data, Brick *brick, rap_error *error) {
    for (int n = 0; n < MEMBERS; n++)
        if (data->fields[n] != NO_NAME)
            TRY(field_load(data, &file->fields[data->fields[n]], data_box_in_file(data, brick->box),
                           brick->values[n], error));
    return RAP_OK;
}
