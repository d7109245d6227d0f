/* Files that appear whole or not at all. */
#ifndef RAPIDITY_FILES_FILES_H
#define RAPIDITY_FILES_FILES_H

#include <rapidity/status.h>

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    char text[PATH_MAX];
} Path;

/* A folder's path is at most this long, so that any of our file names fits after it. */
enum { LONGEST_FOLDER = PATH_MAX - 64 };

Path path_join(const char *folder, const char *name);
/* "." for a bare name. */
Path path_folder(const char *path);
/* Where a file of this folder is written before it gets its name. */
Path path_partial(const char *folder);

/* RAP_IO_ERROR, with "cannot ACTION PATH" and what the errno `cause` means to a user. */
rap_status file_failure(const char *action, const char *path, int cause, rap_error *error);

/* Each returns 0 or an errno. */
int file_write_all(int descriptor, const char *bytes, size_t size);
/* Makes the folder's partial file, empty, once it is clear that `size` bytes would fit. */
int file_make_room(const char *folder, int64_t size);
/* Syncs the folder's partial file, and renames it. It is removed if that fails. */
int file_publish(const char *folder, const char *path);

/* Sets what the folder's partial file holds so far on its way to the disk, without waiting. Only a hint. */
void file_start_sync(const char *folder);

/* Writes the folder's file `name`, and a newline after the text. */
rap_status file_write_text(const char *folder, const char *name, const char *text, rap_error *error);

#endif
