/* Initial data as its readers find it, and what its datasets or columns mean. */
#ifndef RAPIDITY_INITIAL_INITIAL_DATA_H
#define RAPIDITY_INITIAL_INITIAL_DATA_H

#include "initial/initial_options.h"
#include "settings/members.h"
#include "support/error.h"

#include <rapidity/solver.h>

enum { MOST_NAMES = 512, NAME_BYTES = 64, NO_NAME = -1, MOST_DATA_WARNINGS = 8 };

typedef struct {
    char name[NAME_BYTES];
    double *points; /* rising; NULL if the file has none that can be used */
    bool falls;     /* in the file */
    bool ends[2];   /* whether `initial.outside` holds below the first point, and above the last */
} Coordinate;

typedef struct {
    int64_t start[DATA_AXES], count[DATA_AXES];
} DataBox;

static inline int64_t box_cells(DataBox box) {
    return box.count[0] * box.count[1] * box.count[2];
}

/* A part of the file in memory. */
typedef struct {
    DataBox box;             /* counted along the rising coordinates; empty until it is loaded */
    double *values[MEMBERS]; /* row by row, in the directions that the file's coordinates take */
} Brick;

typedef struct InitialData {
    const char *path;
    const rap_settings *grid; /* of the case */
    InitialOptions options;

    char names[MOST_NAMES][NAME_BYTES];
    const char *homes[MOST_NAMES]; /* the HDF5 group of each; NULL for the root */
    int name_count;
    int fields[MEMBERS], axes[DATA_AXES]; /* indices of `names`, or NO_NAME */
    bool ignored[MOST_NAMES];             /* velocities that have no place in a state */

    rap_geometry geometry; /* in which the coordinates are meant */
    bool along_y;          /* a profile whose one coordinate is y, z or theta */
    bool solid;            /* arrays of three dimensions, for a 3D grid */
    int64_t cells[DATA_AXES];
    Coordinate coordinates[DATA_AXES];

    Brick brick;       /* of data that are not solid */
    Brick (*pairs)[2]; /* of solid data: for each band of rows, the two bricks last used */
    int64_t pair_count;
    int64_t brick_size[DATA_AXES];
    /* Fills in the values of a brick's box. A table needs none, since `brick` holds all of it. */
    rap_status (*load)(void *reader, Brick *brick, rap_error *error);
    void *reader;

    char warnings[MOST_DATA_WARNINGS][INITIAL_WARNING_BYTES];
    int warning_count;
} InitialData;

#define DATA_REFUSE(data, format, ...)                                                                       \
    FAIL(error, RAP_BAD_INPUT, "initial.file %.300s: " format, (data)->path, __VA_ARGS__)
#define DATA_NO_MEMORY FAIL(error, RAP_NO_MEMORY, "no memory to read initial.file")

void data_warn(InitialData *data, const char *format, ...) __attribute__((format(printf, 2, 3)));
void data_free(InitialData *data);
/* Into a brick that has room for every member. */
void brick_store(Brick *brick, int64_t index, rap_state state);
/* A box along the rising coordinates, as the file counts it. */
DataBox data_box_in_file(const InitialData *data, DataBox box);

typedef struct {
    char text[256];
} NameList;

NameList data_names(const InitialData *data);
NameList data_some_names(const InitialData *data, const bool chosen[MOST_NAMES]);
/* Whether a name is that of a field or a coordinate. */
bool data_reads(const InitialData *data, int name);
/* The index of a name in any letter case, or NO_NAME. */
int data_find(const InitialData *data, const char *name);
/* The names of an axis, the likeliest on this grid first. They end in NULL. */
const char *const *data_axis_names(const InitialData *data, int axis);

/* Settles `axes` by their names alone. */
void data_find_axes(InitialData *data);
/* The part of `data_interpret` that settles `geometry`, and which of `axes` count. */
rap_status data_place_axes(InitialData *data, bool profile, rap_error *error);
/* Given `names`, `axes` and whether the data have one dimension, settles `geometry`, `fields`, `ignored`. */
rap_status data_interpret(InitialData *data, bool profile, rap_error *error);
/* Whether the data give the velocity or the four-velocity along one of their axes. */
bool data_has_component(const InitialData *data, int axis);
/* A run of one or two dimensions is spared a third velocity that is zero throughout. This is the field to
 * test, and to set to NO_NAME if so; or NULL. */
int *data_optional_field(InitialData *data);
/* Whether the coordinate of an axis is named so. */
bool data_axis_starts(const InitialData *data, int axis, char letter);
/* Of an ignored velocity that the reader has found not to vanish: refuses a third one, and warns of others.
 */
rap_status data_report_ignored(InitialData *data, int name, rap_error *error);
/* Takes over `points`, and makes them rise. Returns the index of the first one out of order, or else 0. */
int64_t data_take_points(InitialData *data, int axis, double *points);
/* Completes a table whose rows are in `brick`. Takes over `points`. */
rap_status data_take_profile(InitialData *data, int64_t rows, double *points, rap_error *error);
/* For data that lack a coordinate by which to interpolate. */
rap_status data_refuse_coordinate(const InitialData *data, int axis, rap_error *error);

#endif
