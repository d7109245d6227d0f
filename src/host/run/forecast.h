/* What a run is going to write, before it does. */
#ifndef RAPIDITY_RUN_FORECAST_H
#define RAPIDITY_RUN_FORECAST_H

#include "snapshots/snapshot.h"

/* Where the run stands. */
typedef struct {
    double time;
    int64_t step;
    bool between_outputs;
    bool snapshot_due, frame_due; /* of the present state */
    int64_t prunable;             /* its own snapshots that are on disk */
} Outset;

/* Sizes are upper bounds. They leave out the history, since the number of steps is not known. */
typedef struct {
    int64_t snapshots, frames;           /* that are added to the disk at most, after pruning */
    int64_t snapshot_bytes, frame_bytes; /* of each */
    double bytes;
} Forecast;

Forecast forecast_output(const rap_settings *settings, const SnapshotNotes *notes, Outset outset);
/* Sets the warning if the disk of the folder has less room. */
void forecast_check_disk(const Forecast *forecast, const char *folder, rap_error *warning);
/* Refuses frames of a tracer or a third velocity that the problem lacks. rap_settings_check cannot: it also
 * serves before a case's states are read. */
rap_status forecast_check_fields(const rap_settings *settings, rap_error *error);

#endif
