/* Writes history.csv. */
#include "io/history.h"

#include "io/folder.h"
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

static const char *heading(bool tracer) {
    return tracer ? "step,time,dt,D,mx,my,E,troubled_fraction,fallback_cells,max_lorentz,tracer\n"
                  : "step,time,dt,D,mx,my,E,troubled_fraction,fallback_cells,max_lorentz\n";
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
    *opened = (History){.path = path_join(folder, HISTORY_FILE), .tracer = tracer, .last_step = -1};
    opened->descriptor = open(opened->path.text, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    FILE *file = opened->descriptor < 0 ? NULL : fopen(opened->path.text, "re");
    if (!file)
        return file_failure("write", opened->path.text, errno, error);
    find_kept_rows(opened, file, kept_step);
    (void)fclose(file);
    if (ftruncate(opened->descriptor, opened->size) != 0)
        return file_failure("write", opened->path.text, errno, error);
    if (opened->size == 0)
        opened->used = (size_t)snprintf(opened->pending, sizeof opened->pending, "%s", heading(tracer));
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
