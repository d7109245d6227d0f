/* Opens HDF5 files, and keeps the first failure of each. */
#include "hdf/hdf.h"
#include "hdf/hdf_exit.h"

#include "files/files.h"
#include "support/error.h"
#include "support/utf8.h"
#include "team/communicator.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

static pthread_mutex_t library = PTHREAD_MUTEX_INITIALIZER;
/* A recursive mutex would not do: it knows its owner by a number that changes in a fork. */
static _Thread_local int holds;

static void hold(void) {
    if (holds++ == 0)
        (void)pthread_mutex_lock(&library);
}

void hdf_unlock(void) {
    if (--holds == 0)
        (void)pthread_mutex_unlock(&library);
}

/* A fork waits its turn, or the child would inherit a lock that none of its threads can release. */
static void watch_forks(void) {
    (void)pthread_atfork(hold, hdf_unlock, hdf_unlock);
}

void hdf_lock(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, watch_forks);
    hold();
}

bool hdf_fail(Hdf *file, const char *format, ...) {
    if (file->failed)
        return false;
    file->failed = true;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(file->fault, sizeof file->fault, format, arguments);
    va_end(arguments);
    return false;
}

static herr_t note_innermost(unsigned depth, const H5E_error2_t *entry, void *description) {
    if (depth == 0)
        *(const char **)description = entry->desc;
    return 0;
}

bool hdf_check(Hdf *file, int64_t result, const char *name) {
    if (result >= 0 || file->failed)
        return result >= 0;
    if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO)
        file->cause = errno;
    const char *description = NULL;
    (void)H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note_innermost, (void *)&description);
    return hdf_fail(file, "%s: %s", name, description ? description : "HDF5 gives no cause");
}

rap_status hdf_write_verdict(const Hdf *file, const char *path, rap_error *error) {
    if (!file->failed)
        return RAP_OK;
    return file->cause ? file_failure("write", path, file->cause, error)
                       : FAIL(error, RAP_IO_ERROR, "cannot write %s: %s", path, file->fault);
}

void hdf_release(hid_t id) {
    if (id >= 0)
        (void)H5Idec_ref(id);
}

/* The run's own lock guards the folder; HDF5's fails on some clusters. */
static hid_t access_without_locks(void) {
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
    (void)H5Pset_file_locking(access, false, true);
#endif
    return access;
}

static void begin(Hdf *file, rap_team *team) {
    hdf_lock();
    *file = (Hdf){.id = H5I_INVALID_HID, .team = team};
    (void)H5Eget_auto2(H5E_DEFAULT, &file->printer, &file->printer_data);
    (void)H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

void hdf_create(Hdf *file, const char *path, rap_team *team) {
    begin(file, team);
    const hid_t access = access_without_locks();
    errno = 0;
    /* The format of HDF5 1.8 is the first with checksums on its own structures, and every tool reads it. */
    hdf_check(file, H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18), "the format");
#ifdef RAPIDITY_HAS_MPI
    if (team)
        hdf_check(file, H5Pset_fapl_mpio(access, team_communicator(team), MPI_INFO_NULL), "MPI-IO");
#endif
    file->id = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access);
    hdf_check(file, file->id, "creating it");
    hdf_release(access);
}

static herr_t note_mismatch(unsigned depth, const H5E_error2_t *entry, void *mismatch) {
    (void)depth;
    if (entry->desc && strstr(entry->desc, "locking") && strstr(entry->desc, "match"))
        *(bool *)mismatch = true;
    return 0;
}

/* Within a process, HDF5 opens a file a second time only with the locking of the first time, and the
 * application may hold it with the default. */
static hid_t open_for_reading(Hdf *file, const char *path) {
    const hid_t access = access_without_locks();
    errno = 0;
    hid_t id = H5Fopen(path, H5F_ACC_RDONLY, access);
    bool mismatch = false;
    if (id < 0)
        (void)H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note_mismatch, &mismatch);
    if (mismatch)
        id = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    hdf_check(file, id, "opening it");
    hdf_release(access);
    return id;
}

/* Any other failure of flock only shows a file system without locks. */
static bool is_locked_by_writer(const char *path) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const bool locked = flock(descriptor, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    (void)close(descriptor);
    return locked;
}

hid_t hdf_open_plain(const char *path) {
    /* HDF5 then refuses the file, unless the writer is this very library or the user has turned locks off. */
    if (is_locked_by_writer(path))
        return H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    Hdf unused = {0};
    return open_for_reading(&unused, path);
}

void hdf_open(Hdf *file, const char *path) {
    begin(file, NULL);
    file->id = open_for_reading(file, path);
}

void hdf_close(Hdf *file) {
    if (file->id >= 0)
        hdf_check(file, H5Fclose(file->id), "closing it");
    file->id = H5I_INVALID_HID;
    (void)H5Eset_auto2(H5E_DEFAULT, file->printer, file->printer_data);
    hdf_unlock();
}

rap_status hdf_write_alone(const char *folder, const char *name, int64_t bytes,
                           void (*write_contents)(Hdf *file, const void *context), const void *context,
                           rap_error *error) {
    const Path path = path_join(folder, name), partial = path_partial(folder);
    int cause = file_make_room(folder, bytes);
    if (cause)
        return file_failure("write", path.text, cause, error);
    Hdf file;
    hdf_create(&file, partial.text, NULL);
    write_contents(&file, context);
    hdf_close(&file);
    if (file.failed) {
        (void)unlink(partial.text);
        return hdf_write_verdict(&file, path.text, error);
    }
    cause = file_publish(folder, path.text);
    return cause ? file_failure("write", path.text, cause, error) : RAP_OK;
}

void hdf_silence_at_exit(void) {
    (void)H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

hid_t hdf_create_dataset(Hdf *file, const char *name, hid_t type, hid_t space) {
    const hid_t link = H5Pcreate(H5P_LINK_CREATE), creation = H5Pcreate(H5P_DATASET_CREATE);
    (void)H5Pset_create_intermediate_group(link, 1);
    (void)H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    const hid_t dataset = H5Dcreate2(file->id, name, type, space, link, creation, H5P_DEFAULT);
    hdf_check(file, dataset, name);
    hdf_release(creation);
    hdf_release(link);
    return dataset;
}

static herr_t refuse_link(const char *parent_file, const char *parent_group, const char *child_file,
                          const char *child_object, unsigned *flags, hid_t access, void *context) {
    (void)parent_file, (void)parent_group, (void)child_file, (void)child_object, (void)flags, (void)access;
    return hdf_fail(context, "it links to another file") - 1;
}

/* Properties of access that follow no link into another file. */
static hid_t within(Hdf *file) {
    const hid_t access = H5Pcreate(H5P_DATASET_ACCESS);
    (void)H5Pset_elink_cb(access, refuse_link, file);
    return access;
}

hid_t hdf_open_dataset(Hdf *file, const char *name) {
    const hid_t access = within(file), dataset = H5Dopen2(file->id, name, access);
    const bool found = hdf_check(file, dataset, name);
    hdf_release(access);
    if (!found)
        return H5I_INVALID_HID;
    const hid_t creation = H5Dget_create_plist(dataset);
    const bool inside = H5Pget_layout(creation) != H5D_VIRTUAL && H5Pget_external_count(creation) == 0;
    hdf_release(creation);
    if (inside)
        return dataset;
    hdf_release(dataset);
    hdf_fail(file, "%s keeps its values in another file", name);
    return H5I_INVALID_HID;
}

void hdf_create_group(Hdf *file, const char *name) {
    const hid_t group = H5Gcreate2(file->id, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    hdf_check(file, group, name);
    hdf_release(group);
}

void hdf_write_number(Hdf *file, const char *object, const char *name, hid_t type, const void *value) {
    const hid_t space = H5Screate(H5S_SCALAR);
    const hid_t attribute =
        H5Acreate_by_name(file->id, object, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    if (hdf_check(file, attribute, name))
        hdf_check(file, H5Awrite(attribute, type, value), name);
    hdf_release(attribute);
    hdf_release(space);
}

void hdf_write_label(Hdf *file, const char *object, const char *name, const char *text) {
    char *valid = utf8_copy(text);
    const char *value = valid ? valid : "";
    const hid_t type = H5Tcopy(H5T_C_S1);
    (void)H5Tset_size(type, H5T_VARIABLE);
    (void)H5Tset_cset(type, H5T_CSET_UTF8);
    hdf_write_number(file, object, name, type, (const void *)&value);
    hdf_release(type);
    free(valid);
}

void hdf_read_number(Hdf *file, const char *object, const char *name, hid_t type, void *value) {
    const hid_t access = within(file);
    const hid_t attribute = H5Aopen_by_name(file->id, object, name, H5P_DEFAULT, access);
    if (hdf_check(file, attribute, name)) {
        const hid_t space = H5Aget_space(attribute), stored = H5Aget_type(attribute);
        const H5T_class_t kind = H5Tget_class(stored);
        if (H5Sget_simple_extent_npoints(space) != 1 || (kind != H5T_INTEGER && kind != H5T_FLOAT))
            hdf_fail(file, "the attribute %s is not one number", name);
        else
            hdf_check(file, H5Aread(attribute, type, value), name);
        hdf_release(stored);
        hdf_release(space);
    }
    hdf_release(attribute);
    hdf_release(access);
}
