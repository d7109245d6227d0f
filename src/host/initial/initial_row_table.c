/* Hands the rows of a table to `initial.row`, and keeps what it returns. */
#include "initial/initial_row_table.h"

#include "initial/initial_row.h"
#include "initial/initial_sheet.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    InitialData *data;
    Sheet *sheet;
    bool marks[2]; /* a decimal point and a decimal comma were read */
    RowOutput first;
    int64_t rows;
    double *points;
} Reading;

static rap_status value_of(void *reader, int column, RowValue *value, rap_error *error) {
    Reading *reading = reader;
    const Entry entry = reading->sheet->row.entries[column];
    if (!sheet_number(entry, &value->number)) {
        *value = (RowValue){.text = entry.start, .length = entry.length};
        return RAP_OK;
    }
    for (int k = 0; k < 2; k++)
        reading->marks[k] = reading->marks[k] || memchr(entry.start, ".,"[k], (size_t)entry.length);
    if (reading->marks[0] && reading->marks[1])
        return FAIL(error, RAP_BAD_INPUT,
                    "the table has both decimal points and decimal commas; do not group thousands");
    return RAP_OK;
}

static rap_status read_row(Reading *reading, long line, rap_error *error) {
    InitialData *data = reading->data;
    Sheet *sheet = reading->sheet;
    if (sheet_split(sheet, line) != sheet->columns.name_count)
        return FAIL(error, RAP_BAD_INPUT, "it has %d values, but other rows have %d", sheet->row.count,
                    sheet->columns.name_count);
    const RowInput input = {&sheet->columns, value_of, reading, {line}};
    RowOutput output = {0};
    TRY(data->options.row(data->options.context, &input, &output, error));
    if (output.skipped)
        return RAP_OK;
    if (reading->rows == 0) {
        reading->first = output;
        TRY(row_interpret(data, output.given, true, error));
    }
    TRY(row_check(data, reading->first.given, &output, error));
    for (int n = 0; n < ROW_COORDINATES; n++)
        if (n != data->axes[0] && output.at[n] != reading->first.at[n])
            return FAIL(
                error, RAP_BAD_INPUT,
                "a table holds one dimension only, but a second coordinate, '%s', changes. Return nil "
                "for the rows off one line, or use an HDF5 file",
                data->names[n]);
    brick_store(&data->brick, reading->rows, output.state);
    reading->points[reading->rows++] = data->axes[0] == NO_NAME ? 0 : output.at[data->axes[0]];
    return RAP_OK;
}

/* A table of two dimensions, of which the function gives one coordinate, would pass for a staircase. */
static void warn_of_repeats(const Reading *reading) {
    int64_t repeats = 0;
    for (int64_t n = 2; n < reading->rows; n++)
        repeats += reading->points[n] == reading->points[n - 2];
    if (reading->data->axes[0] != NO_NAME && 3 * repeats >= reading->rows)
        data_warn(reading->data,
                  "initial.file: many rows share a coordinate, but a table holds one dimension only");
}

static rap_status read_rows(Reading *reading, rap_error *error) {
    InitialData *data = reading->data;
    const Sheet *sheet = reading->sheet;
    const size_t room = (size_t)(sheet->line_count - sheet->first);
    for (int n = 0; n <= MEMBERS; n++) {
        double **column = n < MEMBERS ? &data->brick.values[n] : &reading->points;
        *column = calloc(room, sizeof **column);
        if (!*column)
            return DATA_NO_MEMORY;
    }
    rap_error cause = {""};
    for (long line = sheet->first; line < sheet->line_count; line++)
        if (!line_is_comment(sheet->lines[line]) && read_row(reading, line, &cause) != RAP_OK)
            return FAIL(error, RAP_BAD_INPUT, "%.700s (in initial.row, at line %ld of %.250s)", cause.message,
                        line + 1, data->path);
    if (reading->rows == 0)
        return DATA_REFUSE(data, "%s", "initial.row returns nil for every row; is a 'return' missing?");
    for (int n = 0; n < sheet->columns.warning_count; n++)
        data_warn(data, "%s", sheet->columns.warnings[n]);
    warn_of_repeats(reading);
    double *points = reading->points;
    reading->points = NULL;
    return data_take_profile(data, reading->rows, points, error);
}

rap_status row_table_read(InitialData *data, char *text, rap_error *error) {
    Reading reading = {.data = data};
    rap_status status = sheet_open(data, text, &reading.sheet, error);
    if (status == RAP_OK)
        status = read_rows(&reading, error);
    free(reading.points);
    sheet_close(reading.sheet);
    return status;
}

void row_table_suggest(const InitialData *data, char *text, rap_error *error) {
    Sheet *sheet = NULL;
    if (sheet_open(data, text, &sheet, NULL) == RAP_OK && sheet->columns.name_count > 1)
        row_suggest(&sheet->columns, error);
    sheet_close(sheet);
}
