/* A rank asks for its cells row by row and plane by plane. It keeps bricks only for the bands of rows that it
 * needs, and for the one or two planes that it is at, so that a pass reads each brick once. */
#include "initial/initial_bricks.h"

#include <stdlib.h>

/* Where z is not the slowest dimension, reading a plane means going through the whole array. Deep bricks
 * bound the number of times that this is done. */
enum { DEEP_LAYERS = 16 };

static int64_t lesser(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static int64_t parts(int64_t whole, int64_t part) {
    return (whole + part - 1) / part;
}

rap_status bricks_plan(InitialData *data, bool deep, rap_error *error) {
    const int64_t *cells = data->cells;
    int64_t *size = data->brick_size;
    /* Interpolation may go through data of one or two dimensions in any order. */
    const int64_t room = data->options.interpolate && !data->solid ? cells[0] * cells[1] : BRICK_CELLS;
    size[2] = deep ? parts(cells[2], DEEP_LAYERS) : 1;
    size[0] = lesser(cells[0], room);
    size[1] = lesser(cells[1], parts(room / size[0], size[2]));
    if (!data->solid)
        return RAP_OK;
    const int64_t count = parts(cells[0], size[0]) * parts(cells[1], size[1]);
    data->pairs = calloc((size_t)count, sizeof *data->pairs);
    if (!data->pairs)
        return DATA_NO_MEMORY;
    data->pair_count = count;
    return RAP_OK;
}

static bool holds(const Brick *brick, const int64_t cell[DATA_AXES]) {
    for (int axis = 0; axis < DATA_AXES; axis++)
        if (cell[axis] < brick->box.start[axis] ||
            cell[axis] >= brick->box.start[axis] + brick->box.count[axis])
            return false;
    return true;
}

/* The brick that holds a cell, or else the one to load it into. The first of a pair was used last. */
static Brick *brick_for(InitialData *data, const int64_t cell[DATA_AXES]) {
    if (!data->solid)
        return &data->brick;
    const int64_t *size = data->brick_size;
    Brick *pair = data->pairs[cell[1] / size[1] * parts(data->cells[0], size[0]) + cell[0] / size[0]];
    if (data->options.interpolate && !holds(pair, cell)) {
        const Brick last = pair[0];
        pair[0] = pair[1];
        pair[1] = last;
    }
    return pair;
}

static rap_status load(InitialData *data, const int64_t cell[DATA_AXES], Brick *brick, rap_error *error) {
    const int64_t *size = data->brick_size;
    for (int n = 0; n < MEMBERS; n++) {
        if (data->fields[n] == NO_NAME || brick->values[n])
            continue;
        brick->values[n] = malloc((size_t)(size[0] * size[1] * size[2]) * sizeof(double));
        if (!brick->values[n])
            return DATA_NO_MEMORY;
    }
    for (int axis = 0; axis < DATA_AXES; axis++) {
        brick->box.start[axis] = cell[axis] - cell[axis] % size[axis];
        brick->box.count[axis] = lesser(size[axis], data->cells[axis] - brick->box.start[axis]);
    }
    const rap_status status = data->load(data->reader, brick, error);
    if (status != RAP_OK)
        brick->box = (DataBox){0};
    return status;
}

rap_status bricks_state(InitialData *data, const int64_t cell[DATA_AXES], rap_state *state,
                        rap_error *error) {
    Brick *brick = brick_for(data, cell);
    if (!holds(brick, cell))
        TRY(load(data, cell, brick, error));
    int64_t index = 0;
    for (int axis = DATA_AXES - 1; axis >= 0; axis--) {
        const int64_t count = brick->box.count[axis], within = cell[axis] - brick->box.start[axis];
        index = index * count + (data->coordinates[axis].falls ? count - 1 - within : within);
    }
    double values[MEMBERS];
    for (int n = 0; n < MEMBERS; n++)
        values[n] = brick->values[n] ? brick->values[n][index] : 0;
    *state = state_of_members(values);
    return RAP_OK;
}
