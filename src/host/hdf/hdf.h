/* An open HDF5 file that remembers its first failure. Calls go on after one, so that ranks which write
 * together stay in step; the caller asks at the end. Objects are named by their path from the root. */
#ifndef RAPIDITY_HDF_HDF_H
#define RAPIDITY_HDF_HDF_H

#include <rapidity/team.h>

#include <hdf5.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    hid_t id;
    rap_team *team; /* that writes it together */
    bool failed;
    int cause;       /* the errno of a failure that the system reported; else 0 */
    char fault[256]; /* what failed first */
    /* The application's handler of HDF5 errors, which is off while the file is open. */
    H5E_auto2_t printer;
    void *printer_data;
} Hdf;

/* Most builds of HDF5 are not thread-safe, so every call of it lies between these two. They nest. */
void hdf_lock(void);
void hdf_unlock(void);
/* For a reader that keeps a file open while others use HDF5, and so locks each of its own calls. Negative on
 * failure. */
hid_t hdf_open_plain(const char *path);

/* An Hdf holds the lock while it is open. Close it on the same thread, even if these fail, and files in the
 * reverse order of their opening. */
void hdf_create(Hdf *file, const char *path, rap_team *team);
/* For reading, by this rank alone. */
void hdf_open(Hdf *file, const char *path);
void hdf_close(Hdf *file);

/* By this rank alone: writes the folder's file `name`, of at most `bytes`, whole or not at all. */
rap_status hdf_write_alone(const char *folder, const char *name, int64_t bytes,
                           void (*write_contents)(Hdf *file, const void *context), const void *context,
                           rap_error *error);

/* Records a failure, unless there has been one. Returns false. */
bool hdf_fail(Hdf *file, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Whether an HDF5 call succeeded; records the failure if not. */
bool hdf_check(Hdf *file, int64_t result, const char *name);
/* RAP_OK, or says why the file could not be written as `path`. */
rap_status hdf_write_verdict(const Hdf *file, const char *path, rap_error *error);
/* Closes an identifier of any kind but a file's, if it is valid. */
void hdf_release(hid_t id);

/* Makes the groups above it too. */
hid_t hdf_create_dataset(Hdf *file, const char *name, hid_t type, hid_t space);
/* Refuses a dataset whose values lie in other files. */
hid_t hdf_open_dataset(Hdf *file, const char *name);
void hdf_create_group(Hdf *file, const char *name);

/* Attributes. Numbers are H5T_NATIVE_DOUBLE, _INT64 or _UINT64. */
void hdf_write_number(Hdf *file, const char *object, const char *name, hid_t type, const void *value);
void hdf_read_number(Hdf *file, const char *object, const char *name, hid_t type, void *value);
/* For other programs to read. HDF5 keeps such text in a heap without checksums, so we never read it back. */
void hdf_write_label(Hdf *file, const char *object, const char *name, const char *text);

#endif
