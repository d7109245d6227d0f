/* The rows are the numbers with which the text ends. The header is sought from there upwards. */
#include "initial/initial_sheet.h"

#include "initial/initial_label.h"
#include "support/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool sheet_number(Entry entry, double *value) {
    entry.length -= entry.length > 1 && entry.start[entry.length - 1] == ':';
    return entry_number(entry, value);
}

int sheet_split(Sheet *sheet, long line) {
    line_split(sheet->lines[line], sheet->separator, &sheet->row);
    return sheet->row.count;
}

static bool has_number(const Sheet *sheet, long line) {
    return !line_is_comment(sheet->lines[line]) && line_holds_numbers(sheet->lines[line], true);
}

/* The nearest line above that has a number, or -1. */
static long numbers_above(const Sheet *sheet, long line) {
    do
        line--;
    while (line >= 0 && !has_number(sheet, line));
    return line;
}

static void choose_separator(Sheet *sheet, long line) {
    int most = -1;
    for (const char *separator = ";| \t,"; *separator; separator++) {
        line_split(sheet->lines[line], *separator, &sheet->row);
        int numbers = 0;
        double value = 0;
        for (int n = 0; n < sheet->row.count && n < MOST_NAMES; n++)
            numbers += sheet_number(sheet->row.entries[n], &value);
        if (numbers > most) {
            most = numbers;
            sheet->separator = *separator;
        }
    }
}

/* A row near the end that has the usual width, though the file was cut short or has a footer; or -1. */
static long typical_row(Sheet *sheet) {
    const long last = numbers_above(sheet, sheet->line_count), second = numbers_above(sheet, last),
               third = numbers_above(sheet, second);
    if (last < 0)
        return last;
    choose_separator(sheet, second < 0 ? last : second);
    if (third < 0)
        return last;
    const int width = sheet_split(sheet, second);
    return width == sheet_split(sheet, last) || width == sheet_split(sheet, third) ? second : last;
}

static bool is_row(Sheet *sheet, long line) {
    return line >= 0 && has_number(sheet, line) && sheet_split(sheet, line) == sheet->columns.name_count;
}

/* Settles `first`. Returns the line of words above it, or -1. */
static long find_first(Sheet *sheet, long line) {
    for (; line >= 0; line--) {
        if (is_row(sheet, line))
            sheet->first = line;
        else if (!line_is_comment(sheet->lines[line]) && !line_holds_numbers(sheet->lines[line], false))
            break;
    }
    return line;
}

/* Counts and times stand above many tables, but what looks like a row must not be lost in silence. */
static void warn_of_lost_rows(Sheet *sheet, long words) {
    const long above = sheet->first - 1;
    long top = sheet->first;
    while (top - 1 > words && has_number(sheet, top - 1) &&
           2 * sheet_split(sheet, top - 1) > sheet->columns.name_count)
        top--;
    if (top == above)
        data_warn(&sheet->columns,
                  "initial.file: line %ld is ignored, since it has %d values and the rows %d", above + 1,
                  sheet_split(sheet, above), sheet->columns.name_count);
    else if (top < above)
        data_warn(
            &sheet->columns,
            "initial.file: lines %ld to %ld are ignored, since they do not have the %d values of the rows",
            top + 1, above + 1, sheet->columns.name_count);
    const char *start = words < 0 ? "" : sheet->lines[words] + strspn(sheet->lines[words], " \t+-.");
    const bool broken_row =
        *start >= '0' && *start <= '9' &&
        (is_row(sheet, words - 1) || sheet_split(sheet, words) > sheet->columns.name_count);
    if (broken_row)
        data_warn(&sheet->columns,
                  "initial.file: line %ld starts like a row, but does not have the %d values of the rows; it "
                  "and all above it are ignored",
                  words + 1, sheet->columns.name_count);
    else if (is_row(sheet, words - 1) && is_row(sheet, words - 2))
        data_warn(&sheet->columns, "initial.file: the numbers above the words in line %ld are ignored",
                  words + 1);
}

/* Takes the names if there is one for each column, or for each but a column of labels. */
static bool take_names(Sheet *sheet, const char *header, bool labelled) {
    static const char separators[] = {';', ',', '|', '\t', ' ', WIDE_GAP};
    InitialData *columns = &sheet->columns;
    const Row *row = &sheet->row;
    for (size_t k = 0; k < sizeof separators; k++) {
        line_split(line_after_marks(header), separators[k], &sheet->row);
        const int missing = columns->name_count - row->count;
        if (missing != 0 && !(missing == 1 && labelled))
            continue;
        columns->names[0][0] = '\0';
        for (int n = 0; n < row->count; n++)
            (void)snprintf(columns->names[n + missing], NAME_BYTES, "%.*s", row->entries[n].length,
                           row->entries[n].start);
        return true;
    }
    return false;
}

static bool repeats_a_name(const InitialData *columns) {
    for (int n = 0; n < columns->name_count; n++)
        for (int k = 0; k < n; k++)
            if (strcmp(columns->names[n], columns->names[k]) == 0)
                return true;
    return false;
}

/* Brackets hold units, unless the names need them, as log(r) and log(rho) do. */
static bool take_header(Sheet *sheet, long line, bool labelled) {
    char *bare = strdup(sheet->lines[line]);
    if (bare)
        label_blank_brackets(bare);
    const bool taken = bare && take_names(sheet, bare, labelled);
    free(bare);
    return (taken && !repeats_a_name(&sheet->columns)) || take_names(sheet, sheet->lines[line], labelled) ||
           taken;
}

static bool names_density(const InitialData *columns) {
    bool found = false;
    for (int n = 0; n < columns->name_count; n++)
        for (const char *at = columns->names[n]; *at; at++) {
            char word[sizeof "den"];
            (void)snprintf(word, sizeof word, "%.3s", at);
            found = found || words_equal(word, "rho") || words_equal(word, "den");
        }
    return found;
}

/* A title or a row of units may fit as well, so a line that names a density goes before a nearer one. */
static void find_header(Sheet *sheet) {
    (void)sheet_split(sheet, sheet->first);
    const Entry label = sheet->row.entries[0];
    const bool labelled = label.length > 0 && label.start[label.length - 1] == ':';
    long nearest = -1;
    for (long line = sheet->first - 1; line >= 0; line--) {
        if (line_holds_numbers(line_after_marks(sheet->lines[line]), false) ||
            !take_header(sheet, line, labelled))
            continue;
        if (names_density(&sheet->columns))
            return;
        nearest = nearest < 0 ? line : nearest;
    }
    if (nearest >= 0)
        (void)take_header(sheet, nearest, labelled);
}

rap_status sheet_open(const InitialData *data, char *text, Sheet **opened, rap_error *error) {
    size_t lines = 1;
    for (const char *at = text; (at = strchr(at, '\n')); at++)
        lines++;
    Sheet *sheet = *opened = calloc(1, sizeof *sheet);
    if (sheet)
        sheet->lines = (char **)calloc(lines, sizeof *sheet->lines);
    if (!sheet || !sheet->lines)
        return DATA_NO_MEMORY;
    sheet->columns.grid = data->grid;
    for (char *line = NULL; (line = strsep(&text, "\n"));) {
        if (!line_is_comment(line) && line_holds_numbers(line, true))
            line_cut_comment(line);
        sheet->lines[sheet->line_count++] = line;
    }
    const long typical = typical_row(sheet);
    if (typical < 0)
        return DATA_REFUSE(data, "%s",
                           "it cannot be read as an HDF5 or netCDF-4 file, and as a table it has no numbers");
    if (sheet_split(sheet, typical) > MOST_NAMES)
        return DATA_REFUSE(data, "line %ld has %d columns, but the limit is %d", typical + 1,
                           sheet->row.count, MOST_NAMES);
    sheet->columns.name_count = sheet->row.count;
    warn_of_lost_rows(sheet, find_first(sheet, typical));
    find_header(sheet);
    return RAP_OK;
}

void sheet_close(Sheet *sheet) {
    if (sheet)
        free((void *)sheet->lines);
    free(sheet);
}
