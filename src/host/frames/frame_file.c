/* A frame's file: laid out like a snapshot, without what only a restart needs. */
#include "files/folder.h"
#include "frames/frame.h"
#include "snapshots/description.h"
#include "snapshots/format.h"
#include "snapshots/thinned.h"
#include "support/error.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

/* A chunk is at most this many cells along each axis, which fits HDF5's default cache of 1 MiB. */
enum { CHUNK_SIDE = 256 };
/* The fastest level: the low bytes of a float hardly compress at any. */
enum { DEFLATE_LEVEL = 1 };

static void write_axis(Hdf *file, const ThinnedAxis *along, const char *name, int64_t count,
                       double (*value)(const ThinnedAxis *, int64_t)) {
    double *values = calloc((size_t)count, sizeof *values);
    if (!values) {
        hdf_fail(file, "no memory for %s", name);
        return;
    }
    for (int64_t n = 0; n < count; n++)
        values[n] = value(along, n);
    Array array = {.columns = count, .block = {0, 0, count, 1, 0, 1}};
    (void)snprintf(array.name, sizeof array.name, "%s", name);
    array_write(file, &array, values);
    free(values);
}

/* Chunks of even size, since HDF5 pads the last one. */
static hsize_t chunk_length(int64_t cells, int64_t most) {
    const int64_t chunks = (cells + most - 1) / most;
    return (hsize_t)((cells + chunks - 1) / chunks);
}

static void write_field(Hdf *file, const char *name, const ThinnedAxis axes[2], const float *values) {
    const bool planar = axes[0].settings->grid.ny != 0;
    const hsize_t shape[2] = {(hsize_t)axes[1].cells, (hsize_t)axes[0].cells};
    const hsize_t chunk[2] = {chunk_length(axes[1].cells, CHUNK_SIDE),
                              chunk_length(axes[0].cells, planar ? CHUNK_SIDE : CHUNK_SIDE * CHUNK_SIDE)};
    const hid_t space = H5Screate_simple(1 + planar, shape + !planar, NULL);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    hdf_check(file, H5Pset_chunk(creation, 1 + planar, chunk + !planar), name);
    if (H5Zfilter_avail(H5Z_FILTER_DEFLATE) > 0) {
        hdf_check(file, H5Pset_shuffle(creation), name);
        hdf_check(file, H5Pset_deflate(creation, DEFLATE_LEVEL), name);
    }
    const hid_t dataset =
        H5Dcreate2(file->id, name, H5T_IEEE_F32LE, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    if (hdf_check(file, dataset, name)) {
        hdf_check(file, H5Dwrite(dataset, H5T_NATIVE_FLOAT, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), name);
        /* Closing writes the chunks that are still in the cache. */
        hdf_check(file, H5Dclose(dataset), name);
    }
    hdf_release(creation);
    hdf_release(space);
    description_attach_scales(file, name, 1 + planar);
}

static void write_header(Hdf *file, const Frame *frame) {
    const FrameHeader *header = &frame->header;
    description_write(file, frame->settings, &frame->notes, frame->backend);
    hdf_write_number(file, "/", "time", H5T_NATIVE_DOUBLE, &header->time);
    hdf_write_number(file, "/", "step", H5T_NATIVE_INT64, &frame->step);
    hdf_create_group(file, FORMAT_FRAME);
    hdf_write_number(file, FORMAT_FRAME, "lineage", H5T_NATIVE_INT64, &header->lineage);
    hdf_write_number(file, FORMAT_FRAME, "stride", H5T_NATIVE_INT64, &header->stride);
    hdf_write_number(file, FORMAT_FRAME, "fields", H5T_NATIVE_INT64, &header->fields);
    hdf_write_number(file, FORMAT_FRAME, "geometry", H5T_NATIVE_INT64, &header->geometry);
    array_write(file, &(Array){"time", .columns = 1, .block = {0, 0, 1, 1, 0, 1}}, &header->time);
}

static void write_contents(Hdf *file, const void *context) {
    const Frame *frame = context;
    const bool planar = frame->settings->grid.ny != 0;
    write_header(file, frame);
    ThinnedAxis axes[2];
    for (int axis = 0; axis < 2; axis++) {
        axes[axis] = thinned_axis(frame->settings, axis, frame->header.stride);
        const ThinnedAxis *along = &axes[axis];
        if (axis == 0 || planar)
            write_axis(file, along, format_axis_name(PART_CENTRES, axis), along->cells, thinned_centre);
        write_axis(file, along, format_axis_name(PART_EDGES, axis), along->cells + 1, thinned_edge);
        write_axis(file, along, format_axis_name(PART_VOLUMES, axis), along->cells, thinned_volume);
    }
    description_make_scales(file, 1 + planar);
    for (int field = 0; field < FRAME_FIELDS; field++)
        if (frame->values[field])
            write_field(file, frame_field_name(field), axes, frame->values[field]);
}

rap_status frame_write(const char *folder, const Frame *frame, rap_error *error) {
    return hdf_write_alone(folder, output_name(FRAMES, frame->number).text,
                           frame_bytes(frame->settings, &frame->notes), write_contents, frame, error);
}

int64_t frame_bytes(const rap_settings *settings, const SnapshotNotes *notes) {
    const int64_t nx = thinned_axis(settings, 0, settings->frames.stride).cells;
    const int64_t ny = thinned_axis(settings, 1, settings->frames.stride).cells;
    const int64_t fields = __builtin_popcount(rap_settings_resolve(settings).frames.fields);
    const int64_t values = fields * nx * ny * (int64_t)sizeof(float);
    /* One part in 64 covers the chunks' padding and index. */
    return description_bytes(settings, notes) + 3 * (nx + ny) * (int64_t)sizeof(double) + values +
           values / 64;
}

bool frame_read_header(const char *path, FrameHeader *header) {
    struct stat about;
    if (stat(path, &about) != 0 || !S_ISREG(about.st_mode))
        return false;
    *header = (FrameHeader){0};
    Hdf file;
    hdf_open(&file, path);
    hdf_read_number(&file, "/", "time", H5T_NATIVE_DOUBLE, &header->time);
    hdf_read_number(&file, FORMAT_FRAME, "lineage", H5T_NATIVE_INT64, &header->lineage);
    hdf_read_number(&file, FORMAT_FRAME, "stride", H5T_NATIVE_INT64, &header->stride);
    hdf_read_number(&file, FORMAT_FRAME, "fields", H5T_NATIVE_INT64, &header->fields);
    hdf_read_number(&file, FORMAT_FRAME, "geometry", H5T_NATIVE_INT64, &header->geometry);
    hdf_close(&file);
    return !file.failed && header->geometry >= RAP_CARTESIAN && header->geometry <= RAP_SPHERICAL &&
           isfinite(header->time) && header->stride >= 1 && header->stride < INT64_MAX / 2;
}
