/* What a snapshot holds, listed once for its writer and its readers. */
#ifndef RAPIDITY_SNAPSHOTS_FORMAT_H
#define RAPIDITY_SNAPSHOTS_FORMAT_H

#include "hdf/array.h"
#include "snapshots/snapshot.h"
#include "solver/fields.h"
#include "solver/start.h"

#define FORMAT_VERSION "format_version"
#define FORMAT_FRAME "frame" /* a group that only frames have */
#define FORMAT_RESUME "resume"
#define FORMAT_SETTINGS "resume/settings"
#define FORMAT_NAME "case/name"
#define FORMAT_PATH "case/path"
#define FORMAT_PARAMETERS "case/parameters"
#define FORMAT_TEXT "case/text"
#define FORMAT_OVERRIDES                                                                                     \
    "case/overrides" /* left out if there are none: h5repack fails on an empty dataset                       \
                      */
#define FORMAT_CASE_WARNINGS "case/warnings" /* likewise */
#define FORMAT_WARNINGS "resume/warnings"    /* the solver's, one text for each kind */

typedef enum {
    PART_TIME,
    PART_CENTRES,
    PART_EDGES,
    PART_VOLUMES,
    PART_MAPPING,
    PART_FIELD,
    PART_TROUBLED,
    PART_EXACT,
    PART_SIDE
} PartKind;

typedef struct {
    Array array;
    PartKind kind;
    int axis;        /* of centres, edges, volumes and mappings */
    rap_field field; /* of a field or of the exact solution */
    void *held;      /* of a side: this rank's values in the start state; NULL if it has none */
} Part;

enum { MOST_PARTS = 96 };

/* Lists the datasets of numbers, each with the part of it that goes with this rank's `block`. None of those
 * parts but a side's or a mapping has more than block_size(block) + 2 values. Returns how many there are.
 */
int format_parts(const SnapshotHeader *header, rap_block block, const StartState *start,
                 Part parts[MOST_PARTS]);
/* How many axes have edges and volumes: a 1D grid has those of y too. */
int format_axes(const rap_settings *settings);
/* The dataset of the centres, edges, volumes or mapping along an axis. */
const char *format_axis_name(PartKind kind, int axis);
/* The dataset of one field. */
Array format_field(const rap_settings *settings, rap_field field, rap_block block);
/* What the snapshot holds of a plane: before format 3, E for tau. */
rap_field format_stored_field(const SnapshotHeader *header, int plane);
/* The whole of the mapping of an axis that has one. */
Array format_mapping(const rap_settings *settings, int axis);

/* Writes or reads all of the header's numbers. */
void format_write_numbers(Hdf *file, const SnapshotHeader *header);
void format_read_numbers(Hdf *file, SnapshotHeader *header);

/* Opens a snapshot and reads its header. Close the file whatever this returns. */
rap_status snapshot_open(Hdf *file, const char *path, SnapshotHeader *header, rap_error *error);
/* Points the settings to the mappings that they call for. Free the `mappings`, whatever this returns. */
rap_status snapshot_read_mappings(Hdf *file, const char *path, rap_settings *settings, double *mappings[AXES],
                                  rap_error *error);
/* RAP_OK, or names the snapshot as damaged if reading it has failed. */
rap_status snapshot_soundness(const Hdf *file, const char *path, rap_error *error);

#endif
