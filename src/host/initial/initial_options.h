/* What a case says about its file of initial data, and the room for a warning in return. */
#ifndef RAPIDITY_INITIAL_INITIAL_OPTIONS_H
#define RAPIDITY_INITIAL_INITIAL_OPTIONS_H

#include <rapidity/problem.h>

enum { INITIAL_WARNING_BYTES = 512, MOST_GROUP_BYTES = 512, DATA_AXES = 3, ROW_COORDINATES = 8 };

/* A number, or else the text that stands in its place. */
typedef struct {
    double number;
    const char *text;
    int length;
} RowValue;

/* One row of a table, or one cell of an HDF5 file. Columns are counted from 0. */
typedef struct {
    const struct InitialData *columns;
    rap_status (*value)(void *reader, int column, RowValue *value, rap_error *error);
    void *reader;
    int64_t cell[DATA_AXES];
} RowInput;

typedef struct {
    bool skipped;
    rap_state state;
    unsigned given; /* a bit for each coordinate, in the order of `row_coordinate` */
    double at[ROW_COORDINATES];
} RowOutput;

typedef struct {
    bool interpolate;
    bool has_geometry;
    rap_geometry geometry; /* in which the file's coordinates are meant */
    bool has_outside;
    const char *group; /* or NULL; it must outlive the file, as must `context` */
    rap_status (*row)(void *context, const RowInput *input, RowOutput *output, rap_error *error);
    void *context;
} InitialOptions;

#endif
