/* A run's folder: which files in it are ours, and the lock that keeps a second run out. */
#ifndef RAPIDITY_FILES_FOLDER_H
#define RAPIDITY_FILES_FOLDER_H

#include "files/files.h"

#define HISTORY_FILE "history.csv"
#define SUMMARY_FILE "summary.json"

enum { LARGEST_SNAPSHOT_NUMBER = 999999999 };

/* The two kinds of numbered files. Each has an XDMF file that lists them, and on r-theta grids a mesh. */
typedef enum { SNAPSHOTS, FRAMES } OutputKind;
const char *output_series_file(OutputKind kind);
const char *output_mesh_file(OutputKind kind);

typedef struct {
    char text[40];
} OutputName;
OutputName output_name(OutputKind kind, int64_t number);
Path output_path(const char *folder, OutputKind kind, int64_t number);
Path snapshot_path(const char *folder, int64_t number);

typedef struct {
    int64_t *numbers; /* ascending; free() them */
    int64_t count;
    OutputKind kind;
} SnapshotList;

rap_status folder_list(const char *folder, SnapshotList *list, rap_error *error);
rap_status folder_list_frames(const char *folder, SnapshotList *list, rap_error *error);
/* The number of the listed file that is the file at `path`, or -1. */
int64_t folder_number_of(const char *folder, const SnapshotList *list, const char *path);
/* `path` itself, or if it is a folder, its newest snapshot. */
rap_status folder_find_snapshot(const char *path, Path *snapshot, rap_error *error);

/* Makes the folder with its parents, and locks it until folder_release or the end of the process. */
rap_status folder_take(const char *folder, int *lock, rap_error *error);
/* Does nothing if `lock` is negative. */
void folder_release(const char *folder, int lock);

/* Whether the folder has a history, a series or a summary. */
bool folder_has_records(const char *folder);
/* A run marks its folder from before its first file until its first snapshot is on disk. If it dies in
 * between, there is nothing to resume and nothing to lose, so the next run may replace it. */
rap_status folder_mark_starting(const char *folder, bool starting, rap_error *error);
bool folder_is_starting(const char *folder);
/* It is no failure if the file is not there. */
rap_status folder_remove(const char *folder, const char *name, rap_error *error);
/* Removes the listed snapshots after number `kept`, and drops them from the list. If `kept` is negative,
 * removes the history, the series and the summary too. */
rap_status folder_clear(const char *folder, SnapshotList *list, int64_t kept, rap_error *error);

#endif
