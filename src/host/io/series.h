/* series.xdmf: the snapshots as one time series, for ParaView. */
#ifndef RAPIDITY_IO_SERIES_H
#define RAPIDITY_IO_SERIES_H

#include <rapidity/settings.h>

typedef struct {
    int64_t number;
    double time;
} SeriesEntry;

/* Start from all zero, and free() the entries. */
typedef struct {
    SeriesEntry *entries; /* by ascending number */
    int64_t count, capacity;
    int64_t unwritten; /* changes that the file lacks */
    bool has_mesh;
} Series;

/* Adds a snapshot, or gives one a new time. */
rap_status series_set(Series *series, SeriesEntry entry, rap_error *error);
/* Writes the file anew. Unless `final`, a long series waits until it has grown by some percent, so that the
 * cost stays proportional to the number of snapshots. */
rap_status series_write(Series *series, const char *folder, const rap_settings *settings, bool final,
                        rap_error *error);

#endif
