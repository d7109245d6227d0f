/* Finds a table's header, separator and decimal mark, and reads its rows. */
#include "initial/initial_table.h"

#include "initial/initial_label.h"
#include "initial/initial_line.h"
#include "initial/initial_row_table.h"
#include "initial/initial_unused.h"
#include "support/encoding.h"
#include "support/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SEPARATORS ";,|\t "
#define OWN_UNITS "the numbers must be in the case's units, with c = 1"
#define NO_LOGARITHMS "Logarithms are not read: write the values themselves"

/* A line of words, and the rows of numbers that follow it. */
typedef struct {
    const char *words;
    long line, rows;
} Block;

typedef struct {
    InitialData *data;
    const char *text, *original; /* the same, but that `text` is cut into lines and loses brackets */
    Block block, longest;        /* while there is no header */
    Block units;                 /* a line below the header that may give units */
    Row row;
    char separator;     /* a space stands for any run of blanks */
    bool wide;          /* the header has names of several words, with wider gaps between them */
    long header, line;  /* counted from 1 */
    long mark_lines[2]; /* the last with a decimal point, and with a decimal comma */
    int64_t rows, room;
    double *points;
    bool nonzero[MOST_NAMES]; /* in some row */
} Table;

/* A part of `text` as the file has it. */
static Label quote(const Table *table, const char *start, size_t length) {
    return label_of(table->original + (start - table->text), length);
}

/* A tab may only align the next name. */
static bool is_column(const Row *row, int n, char separator) {
    return n == 0 || row->entries[n].length > 0 || separator != '\t';
}

static void take_names(Table *table, char separator) {
    static const char *const others[][2] = {{"density", "rho"}, {"dens", "rho"}, {"\xCF\x81", "rho"},
                                            {"pressure", "p"},  {"pres", "p"},   {"press", "p"},
                                            {"prs", "p"}};
    InitialData *data = table->data;
    data->name_count = 0;
    for (int n = 0; n < table->row.filled && n < MOST_NAMES; n++) {
        const Entry entry = table->row.entries[n];
        if (!is_column(&table->row, n, separator))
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
    for (const char *separator = table->wide ? " " : SEPARATORS; *separator; separator++) {
        line_split(line_after_marks(line), (char)(table->wide ? WIDE_GAP : *separator), &table->row);
        take_names(table, *separator);
        if (data_find(table->data, "rho") != NO_NAME && data_find(table->data, "p") != NO_NAME)
            return *separator;
    }
    return 0;
}

/* An entry with the brackets around it. Between blanks, brackets belong to the entry before them, unless they
 * touch the next one. */
static Label with_brackets(const Table *table, const char *line, Entry entry, bool first) {
    const char *start = entry.start, *end = start + entry.length;
    const bool spaced = table->separator == ' ';
    end += strspn(end, strchr(BLANKS, table->separator) ? BLANKS "\"'" : " \"'");
    while (start > line && strchr(" \"'", start[-1]) &&
           (!spaced || first || table->original[start - 1 - table->text] != ' '))
        start--;
    return quote(table, start, (size_t)(end - start));
}

/* With the header in `row`. */
static rap_status check_brackets(Table *table, const char *header, rap_error *error) {
    InitialData *data = table->data;
    char list[320] = "";
    for (int n = 0, column = -1; n < table->row.filled && n < MOST_NAMES; n++) {
        if (!is_column(&table->row, n, table->separator) || !data_reads(data, ++column))
            continue;
        const Label label = with_brackets(table, header, table->row.entries[n], n == 0);
        if (!label_has_brackets(&label))
            continue;
        if (label_is_logarithm(&label))
            return DATA_REFUSE(data, "line %ld names a column '%s'. " NO_LOGARITHMS, table->header,
                               label.text);
        const size_t used = strlen(list);
        (void)snprintf(list + used, sizeof list - used, "%s'%.48s'", used ? ", " : "", label.text);
    }
    if (*list)
        data_warn(data, "initial.file: the brackets in %s are ignored, and nothing is converted; " OWN_UNITS,
                  list);
    return RAP_OK;
}

static rap_status check_width(Table *table, const char *line, long number, rap_error *error) {
    for (const char *separator = SEPARATORS; *separator; separator++) {
        line_split(line, *separator, &table->row);
        if (table->row.filled > MOST_NAMES)
            return DATA_REFUSE(
                table->data,
                "line %ld has %d columns, but the limit is %d; leave out those that are not needed", number,
                table->row.filled, MOST_NAMES);
    }
    return RAP_OK;
}

static bool fits_header(const Table *table) {
    return table->row.filled <= table->data->name_count && table->row.count >= table->data->name_count;
}

static rap_status refuse_count(Table *table, const char *line, char separator, rap_error *error) {
    const InitialData *data = table->data;
    TRY(check_width(table, line, table->line, error));
    line_split(line, separator, &table->row);
    const bool more = table->row.filled > data->name_count;
    return DATA_REFUSE(data, "line %ld has %d values, but line %ld names %d columns: %s%s", table->line,
                       table->row.filled, table->header, data->name_count, data_names(data).text,
                       separator == ',' && more ? "; with decimal commas, separate the columns by semicolons"
                       : separator == ' ' && !more && table->rows == 0
                           ? ". Each word counts as a name: write one word for each column, with 'r', 'rho', "
                             "'p' and 'vx' for those to be read"
                           : "");
}

/* The names mean nothing unless there is one for each value. */
static rap_status check_first_row(Table *table, const char *line, rap_error *error) {
    for (const char *separator = SEPARATORS; *separator; separator++) {
        line_split(line, *separator, &table->row);
        if (fits_header(table))
            return RAP_OK;
    }
    return refuse_count(table, line, table->separator, error);
}

static rap_status interpret_header(Table *table, rap_error *error) {
    InitialData *data = table->data;
    data_find_axes(data);
    TRY(data_interpret(data, true, error));
    for (int n = 0; n < data->name_count; n++)
        for (int k = 0; k < data->name_count && data_reads(data, n); k++)
            if (k != n && words_equal(data->names[k], data->names[n]))
                return DATA_REFUSE(data, "line %ld names two columns '%s'; rename one", table->header,
                                   data->names[n]);
    return RAP_OK;
}

static rap_status read_numbers(Table *table, const char *line, char separator, double values[MOST_NAMES],
                               rap_error *error) {
    const InitialData *data = table->data;
    const Row *row = &table->row;
    line_split(line, separator, &table->row);
    if (!fits_header(table))
        return refuse_count(table, line, separator, error);
    for (int n = 0; n < data->name_count; n++) {
        const Entry entry = row->entries[n];
        if (!data_reads(data, n))
            continue;
        if (!entry_number(entry, &values[n]))
            return DATA_REFUSE(data, "line %ld has '%.40s' for '%s', which is not a finite number",
                               table->line, with_brackets(table, line, entry, true).text, data->names[n]);
    }
    return RAP_OK;
}

/* With both marks in a table, one of them may group thousands. */
static rap_status check_marks(Table *table, rap_error *error) {
    for (int n = 0; n < table->data->name_count; n++)
        for (int k = 0; k < 2 && data_reads(table->data, n); k++)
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
        table->nonzero[n] = table->nonzero[n] || entry_is_nonzero(table->row.entries[n], data->ignored[n]);
    for (int n = 0; n < MEMBERS; n++)
        if (data->fields[n] != NO_NAME && !append(table, &data->brick.values[n], values[data->fields[n]]))
            return DATA_NO_MEMORY;
    if (data->axes[0] != NO_NAME && !append(table, &table->points, values[data->axes[0]]))
        return DATA_NO_MEMORY;
    if (table->rows++ == table->room)
        table->room = 2 * table->room + 1;
    return RAP_OK;
}

static rap_status start_rows(Table *table, const char *header, const char *line, rap_error *error) {
    table->separator = read_header(table, header);
    if (table->separator == ' ' && check_first_row(table, line, NULL) != RAP_OK) {
        table->wide = true;
        table->wide = read_header(table, header) && check_first_row(table, line, NULL) == RAP_OK;
        (void)read_header(table, header);
    }
    TRY(check_first_row(table, line, error));
    TRY(interpret_header(table, error));
    (void)read_header(table, header);
    TRY(check_brackets(table, header, error));
    /* The first row has lost its brackets too. */
    if (memcmp(line, table->original + (line - table->text), strlen(line)) != 0)
        data_warn(table->data, "initial.file: the brackets in line %ld, '%s', are ignored", table->line,
                  quote(table, line, strlen(line)).text);
    if (table->units.words)
        data_warn(table->data,
                  "initial.file: line %ld, '%s', is ignored, and nothing is converted; " OWN_UNITS,
                  table->units.line, quote(table, table->units.words, strlen(table->units.words)).text);
    return RAP_OK;
}

/* A line above the rows that is not the header. */
static void note_words(Table *table, const char *line) {
    const Label label = quote(table, line, strlen(line));
    if (!label.text[strspn(label.text, BLANKS ";,|:+#-=_*")])
        return;
    const bool comment = line_is_comment(label.text);
    if (!comment || table->block.rows == 0)
        table->block = (Block){line, table->line, 0};
    /* numpy.savetxt makes a comment of a row of units. */
    const bool like_units =
        !comment || strpbrk(label.text + strspn(label.text, "#%!/"), "/^") || label_is_logarithm(&label);
    if (table->header && (label_has_brackets(&label) || (like_units && !table->units.words)))
        table->units = (Block){line, table->line, 0};
}

/* MESA and others put a short block of other numbers first, so the longest one has the columns. */
static rap_status refuse_headless(Table *table, rap_error *error) {
    const Block block = table->longest.rows ? table->longest : table->block;
    if (!block.words)
        return DATA_REFUSE(
            table->data, "%s",
            "it cannot be read as an HDF5 or netCDF-4 file, and as a table it needs a line that "
            "names the columns, such as 'r rho p vx'; above its numbers it has nothing");
    TRY(check_width(table, block.words, block.line, error));
    const Label label = quote(table, block.words, strlen(block.words));
    return DATA_REFUSE(
        table->data,
        "%sa table needs a line that names the columns 'rho' and 'p', such as 'r rho p vx', but "
        "line %ld has '%s'. %s; " OWN_UNITS,
        block.rows ? "" : "it cannot be read as an HDF5 or netCDF-4 file, and ", block.line, label.text,
        label_is_logarithm(&label) ? NO_LOGARITHMS " under those names" : "Rename or add them");
}

/* The header is the last line above the rows that names rho and p. */
static rap_status read_lines(Table *table, char *text, rap_error *error) {
    const char *header = NULL;
    for (char *line = NULL; (line = strsep(&text, "\n"));) {
        table->line++;
        if (table->rows == 0)
            label_blank_brackets(line);
        if (table->rows == 0 && read_header(table, line)) {
            header = line;
            table->header = table->line;
            table->units = (Block){0};
        } else if (table->rows == 0 && (line_is_comment(line) || !line_holds_numbers(line, header))) {
            note_words(table, line);
        } else if (!header) {
            if (++table->block.rows >= table->longest.rows)
                table->longest = table->block;
        } else if (!line_is_comment(line)) {
            line_cut_comment(line);
            if (table->rows == 0)
                TRY(start_rows(table, header, line, error));
            TRY(read_row(table, line, error));
        }
    }
    if (!header)
        return refuse_headless(table, error);
    if (table->rows == 0)
        return DATA_REFUSE(table->data, "no rows of numbers follow the header in line %ld", table->header);
    return RAP_OK;
}

static rap_status check_unused(Table *table, rap_error *error) {
    InitialData *data = table->data;
    int *optional = data_optional_field(data);
    if (optional && !table->nonzero[*optional])
        *optional = NO_NAME;
    /* A first column without a name is the index that pandas writes. */
    table->nonzero[0] = table->nonzero[0] && data->names[0][0];
    for (int n = 0; n < data->name_count; n++)
        if (!data->names[n][0] && table->nonzero[n])
            (void)snprintf(data->names[n], NAME_BYTES, "column %d", n + 1);
    unused_warn(data, table->nonzero, false);
    for (int n = 0; n < data->name_count; n++)
        if (data->ignored[n] && table->nonzero[n])
            TRY(data_report_ignored(data, n, error));
    return RAP_OK;
}

static rap_status finish(Table *table, rap_error *error) {
    InitialData *data = table->data;
    double *points = table->points;
    table->points = NULL;
    TRY(data_take_profile(data, table->rows, points, error));
    return check_unused(table, error);
}

static rap_status read_named(InitialData *data, char *text, rap_error *error) {
    char *original = strdup(text);
    if (!original)
        return DATA_NO_MEMORY;
    Table table = {.data = data, .text = text, .original = original};
    rap_status status = read_lines(&table, text, error);
    if (status == RAP_OK)
        status = finish(&table, error);
    if (status == RAP_OK && data->options.interpolate && data->axes[0] == NO_NAME)
        status = data_refuse_coordinate(data, 0, error);
    if (status == RAP_BAD_INPUT && (table.rows == 0 || data->axes[0] == NO_NAME))
        row_table_suggest(data, original, error);
    free(table.points);
    free(original);
    return status;
}

rap_status table_read(InitialData *data, const char *bytes, size_t length, rap_error *error) {
    char *text = NULL;
    rap_status status = encoding_decode(bytes, length, &text, error);
    if (status == RAP_BAD_INPUT)
        return DATA_REFUSE(data, "%s", "it cannot be read as an HDF5 or netCDF-4 file, and it is not text");
    TRY(status);
    line_make_plain(text);
    status = data->options.row ? row_table_read(data, text, error) : read_named(data, text, error);
    free(text);
    return status;
}
