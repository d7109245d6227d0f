/* Writes history.csv. */
#include "files/history.h"

#include "files/folder.h"
#include "support/error.h"
#include "support/machine.h"
#include "support/numbers.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_ROW = 512 };

struct History {
    Path path;
    int descriptor;
    bool tracer;
    int64_t last_step; /* of the rows in the file and in `pending` */
    off_t size;        /* of the file */
    double flushed_at;
    size_t used;
    char pending[1 << 16];
};

/* What each release has added, in order. */
static const char *const ADDED_COLUMNS[] = {",entered_D,entered_E", ",tau,entered_tau", ",mz"};
enum { ADDITIONS = sizeof ADDED_COLUMNS / sizeof *ADDED_COLUMNS };

/* Writes the whole rows of `old`, from its heading in `row` on, to the folder's partial file. Returns 0 or an
 * errno. */
static int copy_with_columns(FILE *old, char row[LONGEST_ROW], const char *folder, const char *added) {
    int cause = file_make_room(folder, 1);
    FILE *copy = cause ? NULL : fopen(path_partial(folder).text, "we");
    if (!copy)
        return cause ? cause : errno;
    char unknown[LONGEST_ROW] = "", *end = unknown;
    for (const char *comma = added; (comma = strchr(comma, ',')); comma++)
        end = stpcpy(end, ",nan");
    do {
        if (fprintf(copy, "%.*s%s\n", (int)strcspn(row, "\r\n"), row, added) < 0)
            cause = errno;
        added = unknown;
    } while (!cause && fgets(row, LONGEST_ROW, old) && strchr(row, '\n'));
    if (!cause && ferror(old))
        cause = EIO;
    if (fclose(copy) != 0 && !cause)
        cause = errno;
    if (cause)
        (void)unlink(path_partial(folder).text);
    return cause;
}

/* A history that an earlier version began gains columns, which are not known in its rows. */
static rap_status add_columns(const char *folder, const char *path, const char *added, rap_error *error) {
    FILE *old = fopen(path, "re");
    if (!old)
        return RAP_OK;
    char row[LONGEST_ROW];
    const bool lacks = fgets(row, sizeof row, old) && strchr(row, '\n') && !strstr(row, added);
    int cause = lacks ? copy_with_columns(old, row, folder, added) : 0;
    (void)fclose(old);
    if (lacks && !cause)
        cause = file_publish(folder, path);
    return cause ? file_failure("write", path, cause, error) : RAP_OK;
}

/* Finds the end of the whole, ascending rows up to `kept_step`. */
static void find_kept_rows(History *history, FILE *file, int64_t kept_step) {
    char row[LONGEST_ROW];
    if (!fgets(row, sizeof row, file) || !strchr(row, '\n'))
        return;
    history->size = ftello(file);
    while (fgets(row, sizeof row, file) && strchr(row, '\n')) {
        char *end = NULL;
        const int64_t step = strtoll(row, &end, 10);
        if (*end != ',' || step <= history->last_step || step > kept_step)
            return;
        history->last_step = step;
        history->size = ftello(file);
    }
}

rap_status history_open(const char *folder, bool tracer, int64_t kept_step, History **history,
                        rap_error *error) {
    History *opened = *history = malloc(sizeof *opened);
    if (!opened)
        return FAIL(error, RAP_NO_MEMORY, "no memory for the history");
    *opened = (History){
        .path = path_join(folder, HISTORY_FILE), .tracer = tracer, .descriptor = -1, .last_step = -1};
    for (int n = 0; n < ADDITIONS; n++)
        TRY(add_columns(folder, opened->path.text, ADDED_COLUMNS[n], error));
    opened->descriptor = open(opened->path.text, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    FILE *file = opened->descriptor < 0 ? NULL : fopen(opened->path.text, "re");
    if (!file)
        return file_failure("write", opened->path.text, errno, error);
    find_kept_rows(opened, file, kept_step);
    (void)fclose(file);
    if (ftruncate(opened->descriptor, opened->size) != 0)
        return file_failure("write", opened->path.text, errno, error);
    if (opened->size == 0)
        opened->used =
            (size_t)snprintf(opened->pending, sizeof opened->pending,
                             "step,time,dt,D,mx,my,E,troubled_fraction,fallback_cells,max_lorentz%s%s%s%s\n",
                             tracer ? ",tracer" : "", ADDED_COLUMNS[0], ADDED_COLUMNS[1], ADDED_COLUMNS[2]);
    return RAP_OK;
}

static rap_status flush(History *history, rap_error *error) {
    const int cause = file_write_all(history->descriptor, history->pending, history->used);
    if (cause) {
        const bool whole = ftruncate(history->descriptor, history->size) == 0;
        return file_failure(whole ? "write" : "finish the last row of", history->path.text, cause, error);
    }
    history->size += (off_t)history->used;
    history->used = 0;
    history->flushed_at = machine_seconds();
    return RAP_OK;
}

rap_status history_add(History *history, const rap_progress *progress, rap_error *error) {
    if (progress->step <= history->last_step)
        return RAP_OK;
    if (sizeof history->pending - history->used < LONGEST_ROW)
        TRY(flush(history, error));
    const rap_totals *totals = &progress->totals;
    char *row = history->pending + history->used;
    const locale_t previous = locale_enter();
    int length = snprintf(
        row, LONGEST_ROW, "%" PRId64 ",%s,%.17g,%.17g,%.17g,%.17g,%.17g,%.9g,%" PRId64 ",%.17g",
        progress->step, number_text(progress->time).text, progress->dt, totals->D, totals->mx, totals->my,
        totals->E, progress->step_troubled_fraction, progress->step_fallback_cells, progress->max_lorentz);
    if (history->tracer)
        length += snprintf(row + length, (size_t)(LONGEST_ROW - length), ",%.17g", totals->tracer);
    length +=
        snprintf(row + length, (size_t)(LONGEST_ROW - length), ",%.17g,%.17g,%.17g,%.17g,%.17g",
                 progress->entered_D, progress->entered_E, totals->tau, progress->entered_tau, totals->mz);
    locale_leave(previous);
    row[length] = '\n';
    history->used += (size_t)length + 1;
    history->last_step = progress->step;
    return machine_seconds() - history->flushed_at >= 1 ? flush(history, error) : RAP_OK;
}

rap_status history_sync(History *history, rap_error *error) {
    TRY(flush(history, error));
    if (fsync(history->descriptor) != 0 && errno != EINVAL)
        return file_failure("write", history->path.text, errno, error);
    return RAP_OK;
}

void history_close(History *history) {
    if (history && history->descriptor >= 0)
        (void)close(history->descriptor);
    free(history);
}
