/* Snapshots: a solver's state, and all that going on from it needs, in one HDF5 file. */
#ifndef RAPIDITY_SNAPSHOTS_SNAPSHOT_H
#define RAPIDITY_SNAPSHOTS_SNAPSHOT_H

#include "settings/units.h"

#include <rapidity/case.h>
#include <rapidity/solver.h>

/* Where a snapshot stands in its run. */
typedef struct {
    int64_t number;
    /* 1 if the run stopped between two output times: the next output takes over the number. */
    int64_t provisional;
    /* Drawn at the start, and when settings change. Snapshots that share it lie on one course of states. */
    int64_t lineage;
    int64_t origin; /* the first lineage of the run, which it keeps through all restarts */
    int64_t frames; /* written so far */
    int64_t framed; /* 1 if the last of those shows this state */
} Place;

enum { MOST_WARNINGS = 16 };

typedef struct {
    const char *items[MOST_WARNINGS];
    int count;
} Warnings;

typedef struct {
    Place place;
    const char *name;
    const rap_case_input *source; /* NULL for a problem that is given by callbacks */
    const rap_problem *exact;     /* NULL if there is no exact solution */
    Warnings case_warnings;
    Units units;
    const char *parameters; /* of the case, as a JSON object; NULL if they are not known */
} SnapshotNotes;

typedef struct {
    int64_t format;
    rap_settings settings; /* as given, not resolved; a header that was read has no mappings */
    rap_progress progress;
    double tracer_range[2], vacuum;
    double unit; /* of density in single precision; 0 in double */
    Place place;
    int64_t has_case, has_exact;
} SnapshotHeader;

/* A snapshot's case: `input.text` is NULL if it has none. */
typedef struct {
    const char *name;
    rap_case_input input;
    Warnings warnings;
    void *storage[5];
} SnapshotCase;

/* By this rank alone. `stored` may be NULL; else free it, whatever this returns. A file that is damaged,
 * foreign or newer is RAP_BAD_INPUT, and the message says which. */
rap_status snapshot_read_header(const char *path, SnapshotHeader *header, SnapshotCase *stored,
                                rap_error *error);
void snapshot_case_free(SnapshotCase *stored);

/* Collective. Makes a solver with the header's settings, and checks every dataset against its checksum.
 * `driven` has the function of the sides that depend on time, or is NULL. */
rap_status snapshot_restore(const char *path, const SnapshotHeader *header, const rap_problem *driven,
                            const rap_options *options, rap_solver **solver, rap_error *error);

#endif
