/* Finds a table's header, separator and decimal mark, and reads its rows. */
#include "io/initial_table.h"

#include "support/encoding.h"
#include "support/numbers.h"
#include "support/words.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t"

typedef struct {
    const char *start;
    int length;
} Entry;

typedef struct {
    Entry entries[MOST_NAMES];
    int count;  /* which can exceed the room for them */
    int filled; /* the count without the empty ones at the end */
} Row;

typedef struct {
    InitialData *data;
    Row row;
    char separator;     /* a space stands for any run of blanks */
    long header, line;  /* counted from 1 */
    long mark_lines[2]; /* the last with a decimal point, and with a decimal comma */
    int64_t rows, room;
    double *points;
    bool moves[MOST_NAMES];
} Table;

static void split(const char *line, char separator, Row *row) {
    row->count = row->filled = 0;
    for (const char *at = line;; at++) {
        at += strspn(at, separator == '\t' ? " " : BLANKS);
        const char *start = at, *quote = *at == '"' ? strchr(at + 1, '"') : NULL;
        at = quote ? quote : at;
        at += strcspn(at, separator == ' ' ? BLANKS : (char[]){separator, '\0'});
        const char *end = at;
        while (start < end && strchr(BLANKS "\"'", *start))
            start++;
        while (start < end && strchr(BLANKS "\"'", end[-1]))
            end--;
        if (row->count < MOST_NAMES)
            row->entries[row->count] = (Entry){start, (int)(end - start)};
        row->count++;
        row->filled = end > start ? row->count : row->filled;
        if (!*at)
            break;
    }
    if (separator == ' ')
        row->count = row->filled;
}

/* Takes a decimal comma, and Fortran's exponent D. */
static bool entry_number(Entry entry, double *value) {
    char text[128];
    if (entry.length == 0 || entry.length >= (int)sizeof text || entry.start[entry.length - 1] == ',')
        return false;
    for (int n = 0; n < entry.length; n++) {
        const char letter = letter_lower(entry.start[n]);
        if (!strchr("0123456789+-.,ed", letter))
            return false;
        text[n] = (char)(letter == ',' ? '.' : letter == 'd' ? 'e' : letter);
    }
    text[entry.length] = '\0';
    const char *rest = text;
    return number_scan(&rest, value) && !*rest && isfinite(*value);
}

/* Typeset minus signs and spaces become plain ones. */
static void make_plain(char *text) {
    char *out = text;
    while (*text) {
        uint32_t code = 0;
        const size_t length = encoding_next(text, &code);
        if (code == 0x2212 || code == 0x2013)
            *out++ = '-';
        else if (code == 0xA0 || code == 0x2009 || code == 0x202F)
            *out++ = ' ';
        else
            out = (char *)memmove(out, text, length) + length;
        text += length;
    }
    *out = '\0';
}

static void blank_units(char *line) {
    for (char *open = line; (open = strpbrk(open, "(["));) {
        const char *close = strchr(open, *open == '(' ? ')' : ']');
        if (!close)
            return;
        memset(open, ' ', (size_t)(close - open) + 1);
    }
}

static void take_names(Table *table, char separator) {
    static const char *const others[][2] = {{"density", "rho"}, {"dens", "rho"}, {"\xCF\x81", "rho"},
                                            {"pressure", "p"},  {"pres", "p"},   {"press", "p"},
                                            {"prs", "p"}};
    InitialData *data = table->data;
    data->name_count = 0;
    for (int n = 0; n < table->row.filled && n < MOST_NAMES; n++) {
        const Entry entry = table->row.entries[n];
        if (n > 0 && entry.length == 0 && separator == '\t')
            continue;
        char *name = data->names[data->name_count++];
        (void)snprintf(name, NAME_BYTES, "%.*s", entry.length, entry.start);
        for (size_t k = 0; k < sizeof others / sizeof others[0]; k++)
            if (words_equal(name, others[k][0]))
                (void)snprintf(name, NAME_BYTES, "%s", others[k][1]);
    }
}

/* The separator with which a line names rho and p, or 0. */
static char read_header(Table *table, const char *line) {
    line += strspn(line + strspn(line, " "), "#%!/") + strspn(line, " ");
    for (const char *separator = ";,|\t "; *separator; separator++) {
        split(line, *separator, &table->row);
        take_names(table, *separator);
        if (data_find(table->data, "rho") != NO_NAME && data_find(table->data, "p") != NO_NAME)
            return *separator;
    }
    return 0;
}

/* A spreadsheet's #N/A, #DIV/0! or #NAME? stands for a value, and starts no comment. */
static bool is_failed_formula(const char *at) {
    const size_t length = *at == '#' ? strspn(at + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0") : 0;
    return length > 1 && (at[length + 1] == '!' || at[length + 1] == '?' || strncmp(at, "#N/A", 4) == 0 ||
                          strncmp(at, "#NV", 3) == 0);
}

static bool is_comment(const char *line) {
    line += strspn(line, BLANKS ";,|\"");
    return !*line || (strchr("#%!", *line) && !is_failed_formula(line));
}

static void cut_comment(char *line) {
    for (char *at = line; (at = strchr(at, '#')); at++)
        if (!is_failed_formula(at)) {
            *at = '\0';
            return;
        }
}

/* Whether a third of a line are numbers, unlike a title, a header or a row of units. Below a header one
 * number is enough, so that a first row with gaps is not passed over. */
static bool holds_numbers(const char *line, bool below_header) {
    int balance = 0;
    for (const char *at = line;
         *(at += strspn(at, BLANKS ";,|\"'")) && (*at != '#' || is_failed_formula(at));) {
        const Entry entry = {at, (int)strcspn(at, BLANKS ";,|\"'")};
        double value = 0;
        balance += entry_number(entry, &value) ? 2 : below_header ? 0 : -1;
        at += entry.length;
    }
    return balance > 0;
}

static bool is_read(const InitialData *data, int column) {
    bool read = column == data->axes[0];
    for (int n = 0; n < MEMBERS; n++)
        read = read || column == data->fields[n];
    return read;
}

static rap_status interpret_header(Table *table, rap_error *error) {
    InitialData *data = table->data;
    for (int axis = 0; axis < 2; axis++) {
        data->axes[axis] = NO_NAME;
        for (const char *const *name = data_axis_names(data, axis); *name && data->axes[axis] < 0; name++)
            data->axes[axis] = data_find(data, *name);
    }
    TRY(data_interpret(data, true, error));
    for (int n = 0; n < data->name_count; n++)
        for (int k = 0; k < data->name_count && is_read(data, n); k++)
            if (k != n && words_equal(data->names[k], data->names[n]))
                return DATA_REFUSE(data, "line %ld names two columns '%s'", table->header, data->names[n]);
    return RAP_OK;
}

static rap_status read_numbers(Table *table, const char *line, char separator, double values[MOST_NAMES],
                               rap_error *error) {
    const InitialData *data = table->data;
    const Row *row = &table->row;
    split(line, separator, &table->row);
    if (row->filled > data->name_count || row->count < data->name_count)
        return DATA_REFUSE(data, "line %ld has %d values, but line %ld names %d columns: %s%s", table->line,
                           row->filled, table->header, data->name_count, data_names(data).text,
                           separator == ',' && row->filled > data->name_count
                               ? "; with decimal commas, separate the columns by semicolons"
                               : "");
    for (int n = 0; n < data->name_count; n++) {
        const Entry entry = row->entries[n];
        if (!is_read(data, n) && !data->ignored[n])
            continue;
        if (entry_number(entry, &values[n]))
            continue;
        values[n] = NAN;
        if (is_read(data, n))
            return DATA_REFUSE(data, "line %ld has '%.*s' for '%s', which is not a finite number",
                               table->line, entry.length < 40 ? entry.length : 40, entry.start,
                               data->names[n]);
    }
    return RAP_OK;
}

/* With both marks in a table, one of them may group thousands. */
static rap_status check_marks(Table *table, rap_error *error) {
    for (int n = 0; n < table->data->name_count; n++)
        for (int k = 0; k < 2 && is_read(table->data, n); k++)
            if (memchr(table->row.entries[n].start, ".,"[k], (size_t)table -> row.entries[n].length))
                table->mark_lines[k] = table->line;
    if (table->mark_lines[0] && table->mark_lines[1])
        return DATA_REFUSE(table->data,
                           "line %ld has a decimal point and line %ld a decimal comma; use one of them, and "
                           "do not group thousands",
                           table->mark_lines[0], table->mark_lines[1]);
    return RAP_OK;
}

static bool append(const Table *table, double **column, double value) {
    if (table->rows == table->room) {
        double *grown = realloc(*column, (size_t)(2 * table->room + 1) * sizeof *grown);
        if (!grown)
            return false;
        *column = grown;
    }
    (*column)[table->rows] = value;
    return true;
}

static rap_status read_row(Table *table, const char *line, rap_error *error) {
    InitialData *data = table->data;
    double values[MOST_NAMES] = {0};
    /* The first row shows the separator, which need not be the header's. */
    for (const char *separator = ";| \t,"; table->rows == 0 && *separator; separator++)
        if (read_numbers(table, line, *separator, values, NULL) == RAP_OK) {
            table->separator = *separator;
            break;
        }
    TRY(read_numbers(table, line, table->separator, values, error));
    TRY(check_marks(table, error));
    for (int n = 0; n < data->name_count; n++)
        table->moves[n] = table->moves[n] || (data->ignored[n] && values[n] != 0);
    for (int n = 0; n < MEMBERS; n++)
        if (data->fields[n] != NO_NAME && !append(table, &data->values[n], values[data->fields[n]]))
            return DATA_NO_MEMORY;
    if (data->axes[0] != NO_NAME && !append(table, &table->points, values[data->axes[0]]))
        return DATA_NO_MEMORY;
    if (table->rows++ == table->room)
        table->room = 2 * table->room + 1;
    return RAP_OK;
}

/* The header is the last line above the rows that names rho and p. */
static rap_status read_lines(Table *table, char *text, rap_error *error) {
    const char *header = NULL, *last_words = "";
    bool numbers_seen = false;
    for (char *line = NULL; (line = strsep(&text, "\n"));) {
        table->line++;
        if (table->rows == 0)
            blank_units(line);
        if (table->rows == 0 &&
            (is_comment(line) || read_header(table, line) || !holds_numbers(line, header))) {
            if (!numbers_seen && line[strspn(line, BLANKS ";,|\"#-=")])
                last_words = line;
            if (read_header(table, line)) {
                header = line;
                table->header = table->line;
            }
        } else if (!header) {
            numbers_seen = true;
        } else if (!is_comment(line)) {
            if (table->rows == 0) {
                table->separator = read_header(table, header);
                TRY(interpret_header(table, error));
            }
            cut_comment(line);
            TRY(read_row(table, line, error));
        }
    }
    if (!header)
        return DATA_REFUSE(
            table->data,
            "it cannot be read as an HDF5 or netCDF-4 file, and as a table it needs a line that "
            "names the columns, such as 'r rho p vx'; above its numbers it has %s%.200s%s",
            *last_words ? "'" : "nothing", last_words, *last_words ? "'" : "");
    if (table->rows == 0)
        return DATA_REFUSE(table->data, "no rows of numbers follow the header in line %ld", table->header);
    return RAP_OK;
}

static rap_status finish(Table *table, rap_error *error) {
    InitialData *data = table->data;
    data->cells[0] = table->rows;
    data->cells[1] = 1;
    data->band = (rap_block){0, 0, table->rows, 1};
    for (int n = 0; n < data->name_count; n++)
        if (table->moves[n])
            data_warn_ignored(data, n);
    double *points = table->points;
    table->points = NULL;
    const int64_t disorder = points ? data_take_points(data, 0, points) : 0;
    if (disorder)
        return DATA_REFUSE(
            data,
            "'%s' must rise or fall throughout, but row %ld of the numbers is out of order; sort "
            "the rows. A table holds one dimension only",
            data->names[data->axes[0]], (long)disorder + 1);
    return RAP_OK;
}

rap_status table_read(InitialData *data, const char *bytes, size_t length, rap_error *error) {
    char *text = NULL;
    rap_status status = encoding_decode(bytes, length, &text, error);
    if (status == RAP_BAD_INPUT)
        return DATA_REFUSE(data, "%s", "it cannot be read as an HDF5 or netCDF-4 file, and it is not text");
    TRY(status);
    make_plain(text);
    Table table = {.data = data};
    status = read_lines(&table, text, error);
    if (status == RAP_OK)
        status = finish(&table, error);
    free(table.points);
    free(text);
    return status;
}
