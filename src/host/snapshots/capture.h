/* A copy of all that a snapshot takes from a solver, which may step on while the copy is written. */
#ifndef RAPIDITY_SNAPSHOTS_CAPTURE_H
#define RAPIDITY_SNAPSHOTS_CAPTURE_H

#include "snapshots/format.h"

typedef struct {
    SnapshotHeader header;
    SnapshotNotes notes;
    rap_team *team;
    const char *backend;
    rap_error warnings[MOST_WARNINGS]; /* the solver's, one of each kind */
    int warning_count;
    Part parts[MOST_PARTS];
    int part_count;
    const void *values[MOST_PARTS]; /* of each part. rho, v and E share the planes of D, m and tau */
    void *storage[MOST_PARTS];
    double *planes[MAX_PLANES];
} Capture;

/* Collective; all ranks return the same status. Fetches each plane once. The solver and what the notes point
 * to must outlive the capture. It starts as all zero, and keeps its memory for the same solver's next state.
 */
rap_status capture_take(Capture *capture, rap_solver *solver, const SnapshotNotes *notes, rap_error *error);
void capture_free(Capture *capture);

/* Collective; all ranks return the same status. Writes the folder's snapshot `header.place.number`, and uses
 * the planes up. Without a team any thread may call it, while no other is in HDF5. */
rap_status snapshot_write(const char *folder, Capture *capture, rap_error *error);
/* More than the file takes. */
int64_t snapshot_bytes(const rap_settings *settings, const SnapshotNotes *notes);

#endif
