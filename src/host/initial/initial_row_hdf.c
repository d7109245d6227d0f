/* Hands the cells of an HDF5 file to `initial.row`. Only the datasets that it asks for are read. */
#include "initial/initial_row_hdf.h"

#include "initial/initial_axes.h"
#include "initial/initial_bricks.h"
#include "initial/initial_row.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A walk through a box, which is counted as the file counts. */
typedef struct {
    InitialHdf *file;
    DataBox box;
    int64_t index; /* within the box */
    RowInput input;
    double *values[MOST_NAMES];
} Walk;

static double point_in_file(const InitialData *data, int axis, int64_t index) {
    const Coordinate *coordinate = &data->coordinates[axis];
    return coordinate->points[coordinate->falls ? data->cells[axis] - 1 - index : index];
}

static rap_status value_of(void *reader, int column, RowValue *value, rap_error *error) {
    Walk *walk = reader;
    InitialData *source = walk->file->source;
    for (int axis = 0; axis < DATA_AXES; axis++)
        if (column == source->axes[axis] && source->coordinates[axis].points) {
            value->number = point_in_file(source, axis, walk->input.cell[axis]);
            return RAP_OK;
        }
    if (!walk->values[column]) {
        HdfField *field = &walk->file->fields[column];
        if (field->dataset <= 0)
            TRY(initial_hdf_open_field(walk->file, source, column, error));
        double *values = malloc((size_t)box_cells(walk->box) * sizeof *values);
        const rap_status status =
            values ? field_load(source, field, walk->box, values, error) : DATA_NO_MEMORY;
        if (status != RAP_OK) {
            free(values);
            return status;
        }
        walk->values[column] = values;
    }
    value->number = walk->values[column][walk->index];
    return RAP_OK;
}

/* Takes what `initial.row` gives for a cell. */
typedef rap_status (*Visit)(const Walk *walk, const RowOutput *output, void *context, rap_error *error);

static rap_status walk_box(InitialHdf *file, DataBox box, Visit visit, void *context, rap_error *error) {
    const InitialData *source = file->source;
    Walk walk = {.file = file, .box = box};
    walk.input = (RowInput){.columns = source, .value = value_of, .reader = &walk};
    int64_t *cell = walk.input.cell;
    rap_error cause = {""};
    rap_status status = RAP_OK;
    for (; status == RAP_OK && walk.index < box_cells(box); walk.index++) {
        for (int64_t axis = 0, rest = walk.index; axis < DATA_AXES; rest /= box.count[axis++])
            cell[axis] = box.start[axis] + rest % box.count[axis];
        RowOutput output = {0};
        status = source->options.row(source->options.context, &walk.input, &output, &cause);
        if (status == RAP_OK)
            status = output.skipped
                         ? FAIL(&cause, RAP_BAD_INPUT, "every cell needs a state; is a 'return' missing?")
                         : visit(&walk, &output, context, &cause);
    }
    for (int n = 0; n < MOST_NAMES; n++)
        free(walk.values[n]);
    if (status == RAP_OK)
        return RAP_OK;
    return FAIL(error, status,
                "%.650s (in initial.row, at the cell i = %" PRId64 ", j = %" PRId64 ", k = %" PRId64
                " of %.250s)",
                cause.message, cell[0], cell[1], cell[2], source->path);
}

static rap_status note_given(const Walk *walk, const RowOutput *output, void *context, rap_error *error) {
    (void)context;
    (void)error;
    walk->file->given = output->given;
    return RAP_OK;
}

typedef struct {
    const InitialData *data;
    int axis;
    double *points;
} Line;

static rap_status note_point(const Walk *walk, const RowOutput *output, void *context, rap_error *error) {
    const Line *line = context;
    line->points[walk->index] = output->at[line->data->axes[line->axis]];
    return row_check(line->data, walk->file->given, output, error);
}

/* From the first line of cells along an axis. */
static rap_status read_points(InitialHdf *file, InitialData *data, int axis, rap_error *error) {
    DataBox box = {.count = {1, 1, 1}};
    box.count[axis] = data->cells[axis];
    Line line = {data, axis, calloc((size_t)data->cells[axis], sizeof(double))};
    const rap_status status = line.points ? walk_box(file, box, note_point, &line, error) : DATA_NO_MEMORY;
    if (status != RAP_OK) {
        free(line.points);
        return status;
    }
    if (data_take_points(data, axis, line.points) != 0)
        return DATA_REFUSE(
            data, "the '%s' that initial.row gives neither rises nor falls along the %s dimension",
            data->names[data->axes[axis]], (const char *[]){"last", "last but one", "first"}[axis]);
    return RAP_OK;
}

/* Where the row gives no coordinates, the file's own hold. */
static rap_status copy_coordinates(const InitialData *source, InitialData *data, rap_error *error) {
    memcpy(data->names, source->names, sizeof data->names);
    memcpy(data->axes, source->axes, sizeof data->axes);
    data->name_count = source->name_count;
    data->geometry = source->geometry;
    data->along_y = source->along_y;
    for (int n = 0; n < source->warning_count; n++)
        data_warn(data, "%s", source->warnings[n]);
    for (int axis = 0; axis < DATA_AXES; axis++) {
        if (!source->coordinates[axis].points)
            continue;
        const size_t bytes = (size_t)source->cells[axis] * sizeof(double);
        data->coordinates[axis] = source->coordinates[axis];
        data->coordinates[axis].points = malloc(bytes);
        if (!data->coordinates[axis].points)
            return DATA_NO_MEMORY;
        memcpy(data->coordinates[axis].points, source->coordinates[axis].points, bytes);
    }
    return RAP_OK;
}

/* A dataset with the shape of the fields: the commonest of those with the most dimensions. */
static int find_model(hid_t file, const InitialData *source) {
    DataBox extents[MOST_NAMES];
    for (int n = 0; n < source->name_count; n++)
        extents[n] =
            source->homes[n] == source->options.group ? dataset_extent_named(file, source, n) : (DataBox){0};
    int model = NO_NAME, best = 0;
    for (int n = 0; n < source->name_count; n++) {
        int score = MOST_NAMES * box_dimensions(extents[n]);
        for (int k = 0; k < source->name_count && score > 0; k++)
            score += memcmp(&extents[k], &extents[n], sizeof extents[n]) == 0;
        if (score > best) {
            best = score;
            model = n;
        }
    }
    return model;
}

rap_status row_hdf_open(InitialHdf *file, InitialData *data, rap_error *error) {
    InitialData *source = file->source = malloc(sizeof *source);
    if (!source)
        return DATA_NO_MEMORY;
    *source = *data;
    TRY(initial_hdf_list(file, source, error));
    const int model = find_model(file->id, source);
    if (model == NO_NAME)
        return DATA_REFUSE(data, "there is no array among %s; if that is a group, name it in initial.group",
                           data_names(source).text);
    bool profile = false;
    TRY(initial_hdf_find_axes(file, source, model, &profile, error));
    TRY(data_place_axes(source, profile, error));
    TRY(initial_hdf_open_field(file, source, model, error));
    TRY(axes_read(file->id, source, error));

    data->options = source->options;
    data->solid = source->solid;
    memcpy(data->cells, source->cells, sizeof data->cells);
    TRY(walk_box(file, (DataBox){.count = {1, 1, 1}}, note_given, NULL, error));
    TRY(row_interpret(data, file->given, profile, error));
    if (!file->given)
        TRY(copy_coordinates(source, data, error));
    for (int axis = 0; axis < DATA_AXES && file->given; axis++)
        if (data->axes[axis] != NO_NAME && data->cells[axis] > 1)
            TRY(read_points(file, data, axis, error));
    return bricks_plan(data, file->fields[model].order[2] != 2, error);
}

typedef struct {
    const InitialData *data;
    Brick *brick;
} Filling;

static rap_status store(const Walk *walk, const RowOutput *output, void *context, rap_error *error) {
    const Filling *filling = context;
    const InitialData *data = filling->data;
    TRY(row_check(data, walk->file->given, output, error));
    for (int axis = 0; axis < DATA_AXES && output->given; axis++) {
        const double *points = data->coordinates[axis].points;
        if (points &&
            !(fabs(output->at[data->axes[axis]] - point_in_file(data, axis, walk->input.cell[axis])) <=
              MESH_ROUNDING * (points[data->cells[axis] - 1] - points[0])))
            return FAIL(error, RAP_BAD_INPUT, "the coordinate '%s' must change along one dimension only",
                        data->coordinates[axis].name);
    }
    brick_store(filling->brick, walk->index, output->state);
    return RAP_OK;
}

rap_status row_hdf_load(InitialHdf *file, const InitialData *data, Brick *brick, rap_error *error) {
    return walk_box(file, data_box_in_file(data, brick->box), store, &(Filling){data, brick}, error);
}
