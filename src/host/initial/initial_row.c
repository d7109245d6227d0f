/* The names that `initial.row` reads and returns. */
#include "initial/initial_row.h"

#include "support/words.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *const coordinates[ROW_COORDINATES] = {"x", "y", "z", "r", "radius", "theta", "x1", "x2"};

int row_coordinate(const char *name) {
    for (int n = 0; n < ROW_COORDINATES; n++)
        if (words_equal(name, coordinates[n]))
            return n;
    return NO_NAME;
}

typedef struct {
    char text[NAME_BYTES + 16];
} Spelling;

/* In lower case, and with underscores for spaces. */
static Spelling plain(const char *name) {
    Spelling spelling = {""};
    for (size_t n = 0; name[n] && n + 1 < sizeof spelling.text; n++)
        spelling.text[n] = (char)(name[n] == ' ' ? '_' : letter_lower(name[n]));
    return spelling;
}

static bool has_names(const InitialData *columns) {
    bool named = false;
    for (int n = 0; n < columns->name_count; n++)
        named = named || columns->names[n][0];
    return named;
}

rap_status row_find_column(const InitialData *columns, const char *name, int *column, rap_error *error) {
    for (int exact = 1; exact >= 0; exact--) {
        int matches = 0;
        for (int n = 0; n < columns->name_count; n++)
            if (*name && (exact ? strcmp(name, columns->names[n])
                                : strcmp(plain(name).text, plain(columns->names[n]).text)) == 0) {
                *column = n;
                matches++;
            }
        if (matches == 1)
            return RAP_OK;
        if (matches > 1)
            return FAIL(error, RAP_BAD_INPUT, "%d columns are named '%s'; give a number, such as [%d]",
                        matches, name, *column + 1);
    }
    if (!has_names(columns))
        return FAIL(
            error, RAP_BAD_INPUT,
            "there is no column '%.80s', since no line names all %d columns; give a number, such as [1]",
            name, columns->name_count);
    Suggestion suggestion = suggestion_start(name);
    for (int n = 0; n < columns->name_count; n++)
        suggestion_offer(&suggestion, columns->names[n]);
    return FAIL(error, RAP_BAD_INPUT, "there is no column '%.80s'; %s%sthe file holds %s", name,
                suggestion.best[0] ? suggestion_text(&suggestion, "") : "",
                suggestion.best[0] ? " Else " : "", data_names(columns).text);
}

rap_status row_interpret(InitialData *data, unsigned given, bool profile, rap_error *error) {
    data->name_count = ROW_COORDINATES;
    for (int n = 0; n < ROW_COORDINATES; n++)
        (void)snprintf(data->names[n], NAME_BYTES, "%s", given & 1U << n ? coordinates[n] : "");
    /* Every member is stored, though none has a name here. */
    for (int n = 0; n < MEMBERS; n++)
        data->fields[n] = ROW_COORDINATES;
    data_find_axes(data);
    return data_place_axes(data, profile, error);
}

rap_status row_check(const InitialData *data, unsigned given, const RowOutput *output, rap_error *error) {
    if (output->given != given)
        return FAIL(error, RAP_BAD_INPUT, "every row must give the same coordinates");
    for (int n = 0; n < ROW_COORDINATES; n++)
        if (!isfinite(output->at[n]))
            return FAIL(error, RAP_BAD_INPUT, "the coordinate '%s' is not finite", coordinates[n]);
    if (data->geometry != RAP_CARTESIAN && !(output->state.vz == 0 && output->state.uz == 0))
        return FAIL(error, RAP_BAD_INPUT, "curved data have two velocities, vx and vy, and no third");
    return RAP_OK;
}

/* The first column that has one of these words, which end in NULL, as its name or, if long, in its name. */
static int guess(const InitialData *columns, const char *const *words) {
    for (; *words; words++)
        for (int n = 0; n < columns->name_count; n++) {
            const Spelling name = plain(columns->names[n]);
            if (strlen(*words) > strlen("logrho") - 1 ? strstr(name.text, *words) != NULL
                                                      : strcmp(name.text, *words) == 0)
                return n;
        }
    return NO_NAME;
}

/* Lua for the value in a column. */
static Spelling expression(const InitialData *columns, int column) {
    Spelling made = {"c[COLUMN]"};
    if (column == NO_NAME)
        return made;
    const char *name = columns->names[column];
    const Spelling lower = plain(name);
    (void)snprintf(made.text, sizeof made.text, strchr(name, ' ') ? "%sc[\"%s\"]" : "%sc.%s",
                   strncmp(lower.text, "log", 3) == 0 ? "10^" : "", name);
    if (!strchr(name, ' ') && lower.text[strspn(lower.text, "abcdefghijklmnopqrstuvwxyz0123456789_")])
        (void)snprintf(made.text, sizeof made.text, "c[%d]", column + 1);
    return made;
}

void row_suggest(const InitialData *columns, rap_error *error) {
    static const char *const words[][8] = {{"r", "x", "x1", "x1v", "logr", "radius"},
                                           {"rho", "logrho", "dens", "d", "density"},
                                           {"p", "prs", "press", "pres", "logp", "pressure"}};
    if (!error)
        return;
    const NameList names = data_names(columns);
    if (!has_names(columns))
        error_write(error, "%.600s. Its %d columns have no names", error->message, columns->name_count);
    else if (!strstr(error->message, names.text))
        error_write(error, "%.480s. Its columns are %s", error->message, names.text);
    error_write(error,
                "%.740s. To read it as it is, add to initial, with any velocity and factors for the units: "
                "row = function(c) return { %s = %s, rho = %s, p = %s } end",
                error->message, columns->grid->grid.geometry == RAP_CARTESIAN ? "x" : "r",
                expression(columns, guess(columns, words[0])).text,
                expression(columns, guess(columns, words[1])).text,
                expression(columns, guess(columns, words[2])).text);
}
