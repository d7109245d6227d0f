/* series.xdmf and frames.xdmf: the snapshots, or the frames, as one time series, for ParaView. */
#ifndef RAPIDITY_FRAMES_SERIES_H
#define RAPIDITY_FRAMES_SERIES_H

#include "files/folder.h"

#include <rapidity/settings.h>

typedef struct {
    int64_t number;
    double time;
    int64_t stride;  /* 1 for a snapshot */
    unsigned fields; /* of a frame */
    rap_slice slice; /* likewise */
    bool foreign;    /* a snapshot of another run, which is never pruned */
} SeriesEntry;

/* Start from all zero but the kind, and free() the entries. */
typedef struct {
    OutputKind kind;
    SeriesEntry *entries; /* by ascending number */
    int64_t count, capacity;
    int64_t unwritten;   /* changes that the file lacks */
    int64_t mesh_stride; /* of the mesh that has been written; 0 before that */
} Series;

/* Adds a file, or replaces the entry of its number. */
rap_status series_set(Series *series, SeriesEntry entry, rap_error *error);
void series_drop(Series *series, int64_t index);
/* Writes the file anew. Unless `final`, a long series waits until it has grown by some percent, so that the
 * cost stays proportional to the number of files. */
rap_status series_write(Series *series, const char *folder, const rap_settings *settings, bool final,
                        rap_error *error);

#endif
