/* history.csv: a row for the start and for each step. The file only ever gains whole rows. */
#ifndef RAPIDITY_FILES_HISTORY_H
#define RAPIDITY_FILES_HISTORY_H

#include <rapidity/solver.h>

typedef struct History History;

/* Opens the folder's history or starts one, and drops the rows after step `kept_step`. */
rap_status history_open(const char *folder, bool tracer, int64_t kept_step, History **history,
                        rap_error *error);
/* Adds the row of this step, unless the file has it. Rows reach the file within a second or a step. */
rap_status history_add(History *history, const rap_progress *progress, rap_error *error);
/* Puts every row on the disk. */
rap_status history_sync(History *history, rap_error *error);
void history_close(History *history);

#endif
