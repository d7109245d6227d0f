/* Frames: chosen fields on a thinned grid, in single precision and compressed. The first rank collects them,
 * and writes them alone. A large 3D frame passes through it in slabs along z, so that it is never held whole.
 */
#ifndef RAPIDITY_FRAMES_FRAME_H
#define RAPIDITY_FRAMES_FRAME_H

#include "settings/lists.h"
#include "snapshots/snapshot.h"
#include "snapshots/thinned.h"

/* What a restart, or a run that starts from its values, learns of a frame. */
typedef struct {
    double time;
    int64_t lineage, stride, fields, geometry;
    rap_slice slice;
} FrameHeader;

typedef struct {
    FrameHeader header;
    int64_t number, step;
    rap_solver *solver;
    const rap_settings *settings;
    SnapshotNotes notes;
    const char *backend;
    ThinnedGrid grid;
    rap_block slab;              /* the cells that `values` holds */
    float *values[FRAME_FIELDS]; /* on the first rank, of the chosen fields */
    unsigned spoilt;             /* the fields that have left the range of a float, on any rank */
} Frame;

/* Collective; all ranks return the same status. Collects the first slab. The solver and what the notes point
 * to must outlive the frame. It starts as all zero, and keeps its memory for the same solver's next state. */
rap_status frame_take(Frame *frame, rap_solver *solver, const SnapshotNotes *notes, rap_error *error);
/* Whether slabs are still to come, for which the solver must keep its state. */
bool frame_has_more(const Frame *frame);
/* Collective; all ranks return the same status. Collects the next slab in the place of the last. */
rap_status frame_take_more(Frame *frame, rap_error *error);
void frame_free(Frame *frame);

/* How many sheets along z the file takes at a time. */
int64_t frame_slab_sheets(const ThinnedGrid *grid);

/* By every rank; the status is that of the first. If the frame has no more slabs to come, any thread may call
 * it, while no other is in HDF5. */
rap_status frame_write(const char *folder, Frame *frame, rap_error *error);
/* More than the file takes, even if it does not compress at all. */
int64_t frame_bytes(const rap_settings *settings, const SnapshotNotes *notes);
/* False if the file is damaged, or no frame. */
bool frame_read_header(const char *path, FrameHeader *header);

#endif
