/* Paths, and files that are whole or absent. */
#include "files/files.h"

#include "support/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

Path path_join(const char *folder, const char *name) {
    Path path;
    const size_t length = strlen(folder);
    const char *slash = length && folder[length - 1] == '/' ? "" : "/";
    if (snprintf(path.text, sizeof path.text, "%s%s%s", folder, slash, name) >= (int)sizeof path.text)
        path.text[0] = '\0'; /* names no file, where a cut path might name another */
    return path;
}

Path path_folder(const char *path) {
    Path folder = {"."};
    const char *slash = strrchr(path, '/');
    if (slash)
        (void)snprintf(folder.text, sizeof folder.text, "%.*s", slash == path ? 1 : (int)(slash - path),
                       path);
    return folder;
}

Path path_partial(const char *folder) {
    return path_join(folder, ".rapidity.partial");
}

rap_status file_failure(const char *action, const char *path, int cause, rap_error *error) {
    char buffer[128];
    const char *reason = strerror_r(cause, buffer, sizeof buffer);
    const char *meaning = cause == ENOSPC                     ? " (the disk is full)"
                          : cause == EFBIG                    ? " (see ulimit -f)"
                          : cause == EACCES || cause == EROFS ? " (not writable; choose another folder)"
                                                              : "";
    return FAIL(error, RAP_IO_ERROR, "cannot %s %s: %s%s", action, path, reason, meaning);
}

int file_write_all(int descriptor, const char *bytes, size_t size) {
    while (size > 0) {
        const ssize_t written = write(descriptor, bytes, size);
        if (written < 0 && errno != EINTR)
            return errno;
        if (written > 0) {
            bytes += written;
            size -= (size_t)written;
        }
    }
    return 0;
}

static int open_partial(const char *folder) {
    const Path partial = path_partial(folder);
    (void)unlink(partial.text);
    return open(partial.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

/* HDF5 recovers badly from a failed write, and ranks may not all see it, so the space is tried out first. */
int file_make_room(const char *folder, int64_t size) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < (rlim_t)size)
        return EFBIG;
    const int descriptor = open_partial(folder);
    if (descriptor < 0)
        return errno;
    int cause = fallocate(descriptor, 0, 0, size) == 0 ? 0 : errno;
    if (cause != ENOSPC && cause != EDQUOT && cause != EFBIG)
        cause = ftruncate(descriptor, 0) == 0 ? 0 : errno;
    (void)close(descriptor);
    if (cause)
        (void)unlink(path_partial(folder).text);
    return cause;
}

static int sync_path(const char *path, int flags) {
    const int descriptor = open(path, flags | O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    const int cause = fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
    (void)close(descriptor);
    return cause;
}

void file_start_sync(const char *folder) {
    const int earlier = errno; /* may yet explain a failure of HDF5 */
    const int descriptor = open(path_partial(folder).text, O_WRONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        (void)sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
        (void)close(descriptor);
    }
    errno = earlier;
}

int file_publish(const char *folder, const char *path) {
    const Path partial = path_partial(folder);
    int cause = sync_path(partial.text, O_WRONLY);
    if (!cause && rename(partial.text, path) != 0)
        cause = errno;
    if (cause)
        (void)unlink(partial.text);
    else /* Not every file system can sync a folder; the file is whole without it. */
        (void)sync_path(folder, O_RDONLY | O_DIRECTORY);
    return cause;
}

rap_status file_write_text(const char *folder, const char *name, const char *text, rap_error *error) {
    const Path path = path_join(folder, name);
    const int descriptor = open_partial(folder);
    if (descriptor < 0)
        return file_failure("write", path.text, errno, error);
    int cause = file_write_all(descriptor, text, strlen(text));
    if (!cause)
        cause = file_write_all(descriptor, "\n", 1);
    if (close(descriptor) != 0 && !cause)
        cause = errno;
    if (cause)
        (void)unlink(path_partial(folder).text);
    else
        cause = file_publish(folder, path.text);
    return cause ? file_failure("write", path.text, cause, error) : RAP_OK;
}
