/* Frames: chosen fields on a thinned grid, in single precision and compressed. The first rank collects them,
 * and writes them alone. */
#ifndef RAPIDITY_FRAMES_FRAME_H
#define RAPIDITY_FRAMES_FRAME_H

#include "settings/lists.h"
#include "snapshots/snapshot.h"

/* What a restart, or a run that starts from its values, learns of a frame. */
typedef struct {
    double time;
    int64_t lineage, stride, fields, geometry;
} FrameHeader;

typedef struct {
    FrameHeader header;
    int64_t number, step;
    const rap_settings *settings;
    SnapshotNotes notes;
    const char *backend;
    float *values[FRAME_FIELDS]; /* on the first rank, of the chosen fields */
    unsigned spoilt;             /* the fields that have left the range of a float, on any rank */
} Frame;

/* Collective; all ranks return the same status. The solver and what the notes point to must outlive the
 * frame. It starts as all zero, and keeps its memory for the same solver's next state. */
rap_status frame_take(Frame *frame, rap_solver *solver, const SnapshotNotes *notes, rap_error *error);
void frame_free(Frame *frame);

/* On the first rank; any thread may call it, while no other is in HDF5. */
rap_status frame_write(const char *folder, const Frame *frame, rap_error *error);
/* More than the file takes, even if it does not compress at all. */
int64_t frame_bytes(const rap_settings *settings, const SnapshotNotes *notes);
/* False if the file is damaged, or no frame. */
bool frame_read_header(const char *path, FrameHeader *header);

#endif
