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
} Coordinate;

typedef struct {
    const char *path;
    const rap_settings *grid; /* of the case */
    InitialOptions options;

    char names[MOST_NAMES][NAME_BYTES];
    int name_count;
    int fields[MEMBERS], axes[2]; /* indices of `names`, or NO_NAME */
    bool ignored[MOST_NAMES];     /* velocities that have no place in a state */

    rap_geometry geometry; /* in which the coordinates are meant */
    bool along_y;          /* a profile whose one coordinate is y, z or theta */
    int64_t cells[2];
    Coordinate coordinates[2];
    rap_block band; /* the cells that `values` hold */
    double *values[MEMBERS];

    char warnings[MOST_DATA_WARNINGS][INITIAL_WARNING_BYTES];
    int warning_count;
} InitialData;

#define DATA_REFUSE(data, format, ...)                                                                       \
    FAIL(error, RAP_BAD_INPUT, "initial.file %.300s: " format, (data)->path, __VA_ARGS__)
#define DATA_NO_MEMORY FAIL(error, RAP_NO_MEMORY, "no memory to read initial.file")

void data_warn(InitialData *data, const char *format, ...) __attribute__((format(printf, 2, 3)));
void data_free(InitialData *data);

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

/* Given `names`, `axes` and whether the data have one dimension, settles `geometry`, `fields`, `ignored`. */
rap_status data_interpret(InitialData *data, bool profile, rap_error *error);
/* Warns of an ignored velocity, which the reader has found not to vanish. */
void data_warn_ignored(InitialData *data, int name);
/* Takes over `points`, and makes them rise. Returns the index of the first one out of order, or else 0. */
int64_t data_take_points(InitialData *data, int axis, double *points);

#endif
