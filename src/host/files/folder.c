/* A run's folder: its lock, and the snapshots in it. */
#include "files/folder.h"

#include "support/error.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define SERIES_FILE "series.xdmf"
#define MESH_FILE "series-mesh.h5"
#define FRAMES_FILE "frames.xdmf"
#define FRAMES_MESH_FILE "frames-mesh.h5"

static const char LOCK_FILE[] = ".rapidity.lock";
static const char STARTING_FILE[] = ".rapidity.starting";
static const char *const PREFIXES[] = {[SNAPSHOTS] = "snapshot_", [FRAMES] = "frame_"};
static const char *const RECORDS[] = {SUMMARY_FILE, SERIES_FILE,      MESH_FILE, HISTORY_FILE,
                                      FRAMES_FILE,  FRAMES_MESH_FILE, NULL};

const char *output_series_file(OutputKind kind) {
    return kind == FRAMES ? FRAMES_FILE : SERIES_FILE;
}

const char *output_mesh_file(OutputKind kind) {
    return kind == FRAMES ? FRAMES_MESH_FILE : MESH_FILE;
}

OutputName output_name(OutputKind kind, int64_t number) {
    OutputName name;
    (void)snprintf(name.text, sizeof name.text, "%s%04" PRId64 ".h5", PREFIXES[kind], number);
    return name;
}

Path output_path(const char *folder, OutputKind kind, int64_t number) {
    return path_join(folder, output_name(kind, number).text);
}

Path snapshot_path(const char *folder, int64_t number) {
    return output_path(folder, SNAPSHOTS, number);
}

/* Of a name that starts with a prefix. */
static int64_t number_in(const struct dirent *entry) {
    return strtoll(strchr(entry->d_name, '_') + 1, NULL, 10);
}

/* Whether the name is exactly one that output_name gives. */
static bool is_output(const struct dirent *entry, OutputKind kind) {
    if (strncmp(entry->d_name, PREFIXES[kind], strlen(PREFIXES[kind])) != 0)
        return false;
    const int64_t number = number_in(entry);
    return number >= 0 && number <= LARGEST_SNAPSHOT_NUMBER &&
           strcmp(entry->d_name, output_name(kind, number).text) == 0;
}

static int is_snapshot(const struct dirent *entry) {
    return is_output(entry, SNAPSHOTS);
}

static int is_frame(const struct dirent *entry) {
    return is_output(entry, FRAMES);
}

static int by_number(const struct dirent **a, const struct dirent **b) {
    return (int)(number_in(*a) - number_in(*b));
}

static rap_status list_outputs(const char *folder, OutputKind kind, SnapshotList *list, rap_error *error) {
    *list = (SnapshotList){.kind = kind};
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, kind == FRAMES ? is_frame : is_snapshot, by_number);
    if (count < 0)
        return file_failure("list", folder, errno, error);
    list->numbers = calloc((size_t)count + 1, sizeof *list->numbers);
    for (int n = 0; n < count; n++) {
        if (list->numbers)
            list->numbers[list->count++] = number_in(entries[n]);
        free(entries[n]);
    }
    free(entries);
    return list->numbers ? RAP_OK : FAIL(error, RAP_NO_MEMORY, "no memory to list %s", folder);
}

rap_status folder_list(const char *folder, SnapshotList *list, rap_error *error) {
    return list_outputs(folder, SNAPSHOTS, list, error);
}

rap_status folder_list_frames(const char *folder, SnapshotList *list, rap_error *error) {
    return list_outputs(folder, FRAMES, list, error);
}

int64_t folder_number_of(const char *folder, const SnapshotList *list, const char *path) {
    struct stat own, other;
    if (stat(path, &own) != 0)
        return -1;
    for (int64_t n = 0; n < list->count; n++)
        if (stat(output_path(folder, list->kind, list->numbers[n]).text, &other) == 0 &&
            other.st_dev == own.st_dev && other.st_ino == own.st_ino)
            return list->numbers[n];
    return -1;
}

static rap_status check_length(const char *path, rap_error *error) {
    if (!*path)
        return FAIL(error, RAP_BAD_INPUT, "an empty path names no folder or snapshot");
    if (strlen(path) > LONGEST_FOLDER)
        return FAIL(error, RAP_BAD_INPUT, "the path %.60s... is longer than %d bytes", path, LONGEST_FOLDER);
    return RAP_OK;
}

rap_status folder_find_snapshot(const char *path, Path *snapshot, rap_error *error) {
    TRY(check_length(path, error));
    (void)snprintf(snapshot->text, sizeof snapshot->text, "%s", path);
    struct stat about;
    if (stat(path, &about) != 0 || !S_ISDIR(about.st_mode))
        return RAP_OK;
    SnapshotList list;
    TRY(folder_list(path, &list, error));
    if (list.count > 0)
        *snapshot = snapshot_path(path, list.numbers[list.count - 1]);
    free(list.numbers);
    if (list.count > 0)
        return RAP_OK;
    return FAIL(error, RAP_BAD_INPUT, "%s holds no snapshot%s", path,
                folder_is_starting(path)
                    ? ": its run has not got as far as the first; if it has ended, run the case again"
                    : "");
}

static rap_status make_folder(const char *folder, rap_error *error) {
    Path part = path_join(folder, "");
    for (char *slash = strchr(part.text + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        const int cause = mkdir(part.text, 0777) == 0 ? 0 : errno;
        struct stat about;
        if (cause && stat(part.text, &about) != 0)
            return file_failure("make the folder", folder, cause, error);
        if (cause && !S_ISDIR(about.st_mode))
            return FAIL(error, RAP_BAD_INPUT, "cannot make the folder %s: %s is a file", folder, part.text);
        *slash = '/';
    }
    return RAP_OK;
}

rap_status folder_take(const char *folder, int *lock, rap_error *error) {
    TRY(check_length(folder, error));
    TRY(make_folder(folder, error));
    const Path path = path_join(folder, LOCK_FILE);
    /* A run that ends removes its lock file, perhaps between our open and our flock: then try again. */
    for (int attempt = 0; attempt < 8; attempt++) {
        const int descriptor = open(path.text, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
        if (descriptor < 0)
            return file_failure("write in", folder, errno, error);
        /* Any other failure is a file system without locks, as some clusters have. */
        const bool busy = flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
        struct stat held, named;
        if (!busy && fstat(descriptor, &held) == 0 && stat(path.text, &named) == 0 &&
            held.st_ino == named.st_ino) {
            (void)unlink(path_partial(folder).text);
            *lock = descriptor;
            return RAP_OK;
        }
        (void)close(descriptor);
        if (busy)
            break;
    }
    return FAIL(error, RAP_BAD_INPUT, "%s is in use by another run; wait for it, or choose another folder",
                folder);
}

void folder_release(const char *folder, int lock) {
    if (lock < 0)
        return;
    (void)unlink(path_join(folder, LOCK_FILE).text);
    (void)close(lock);
}

bool folder_has_records(const char *folder) {
    struct stat about;
    for (int n = 0; RECORDS[n]; n++)
        if (lstat(path_join(folder, RECORDS[n]).text, &about) == 0)
            return true;
    return false;
}

rap_status folder_mark_starting(const char *folder, bool starting, rap_error *error) {
    return starting ? file_write_text(folder, STARTING_FILE, "This run has no snapshot yet.", error)
                    : folder_remove(folder, STARTING_FILE, error);
}

bool folder_is_starting(const char *folder) {
    return access(path_join(folder, STARTING_FILE).text, F_OK) == 0;
}

rap_status folder_remove(const char *folder, const char *name, rap_error *error) {
    const Path path = path_join(folder, name);
    return unlink(path.text) == 0 || errno == ENOENT ? RAP_OK
                                                     : file_failure("remove", path.text, errno, error);
}

rap_status folder_clear(const char *folder, SnapshotList *list, int64_t kept, rap_error *error) {
    for (int n = 0; kept < 0 && RECORDS[n]; n++)
        TRY(folder_remove(folder, RECORDS[n], error));
    for (; list->count > 0 && list->numbers[list->count - 1] > kept; list->count--)
        TRY(folder_remove(folder, output_name(SNAPSHOTS, list->numbers[list->count - 1]).text, error));
    return RAP_OK;
}
