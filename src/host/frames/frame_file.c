/* A frame's file: laid out like a snapshot, without what only a restart needs. */
#include "files/folder.h"
#include "frames/frame.h"
#include "settings/grid.h"
#include "snapshots/description.h"
#include "snapshots/format.h"
#include "support/error.h"
#include "team/team.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

/* A chunk has at most the square of this many cells, which fits HDF5's default cache of 1 MiB. */
enum { CHUNK_SIDE = 256 };
/* The fastest level: the low bytes of a float hardly compress at any. */
enum { DEFLATE_LEVEL = 1 };
/* More than a chunk's entry in the index, and the ends of its compressed stream. */
enum { CHUNK_OVERHEAD_BYTES = 128 };

#define SLICE_AXIS "slice_axis"

/* The first rank's view of a frame that is being written. */
typedef struct {
    Frame *frame;
    rap_status *taken; /* of the last slab */
    rap_error *error;
} Source;

static void write_axis(Hdf *file, const ThinnedAxis *along, const char *name, int64_t count,
                       double (*value)(const ThinnedAxis *, int64_t)) {
    double *values = calloc((size_t)count, sizeof *values);
    if (!values) {
        hdf_fail(file, "no memory for %s", name);
        return;
    }
    for (int64_t n = 0; n < count; n++)
        values[n] = value(along, n);
    Array array = {.columns = count, .block = block_line(0, count)};
    (void)snprintf(array.name, sizeof array.name, "%s", name);
    array_write(file, &array, values);
    free(values);
}

/* Chunks of even size, since HDF5 pads the last one. */
static int64_t chunk_length(int64_t cells, int64_t most) {
    const int64_t chunks = (cells + most - 1) / most;
    return (cells + chunks - 1) / chunks;
}

/* A slab fills whole chunks, so that none is compressed twice. */
static rap_block chunk_of(const ThinnedGrid *grid) {
    const rap_block cells = thinned_cells(grid);
    const int64_t width = cells.ny > 1 ? CHUNK_SIDE : CHUNK_SIDE * CHUNK_SIDE;
    return (rap_block){
        0, 0, chunk_length(cells.nx, width), chunk_length(cells.ny, CHUNK_SIDE), 0, frame_slab_sheets(grid)};
}

static hid_t create_field(Hdf *file, const Frame *frame, const char *name) {
    const int dimensions = grid_dimensions(frame->settings);
    const Hyperslab whole = hyperslab_of(thinned_cells(&frame->grid), dimensions),
                    chunk = hyperslab_of(chunk_of(&frame->grid), dimensions);
    const hid_t space = H5Screate_simple(dimensions, whole.extent, NULL);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    hdf_check(file, H5Pset_chunk(creation, dimensions, chunk.extent), name);
    if (H5Zfilter_avail(H5Z_FILTER_DEFLATE) > 0) {
        hdf_check(file, H5Pset_shuffle(creation), name);
        hdf_check(file, H5Pset_deflate(creation, DEFLATE_LEVEL), name);
    }
    const hid_t dataset =
        H5Dcreate2(file->id, name, H5T_IEEE_F32LE, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    hdf_check(file, dataset, name);
    hdf_release(creation);
    hdf_release(space);
    return dataset;
}

static void write_slab(Hdf *file, const Frame *frame, int field, hid_t dataset) {
    const char *name = frame_field_name(field);
    const int dimensions = grid_dimensions(frame->settings);
    const Hyperslab slab = hyperslab_of(frame->slab, dimensions);
    const hid_t stored = H5Dget_space(dataset), held = H5Screate_simple(dimensions, slab.extent, NULL);
    hdf_check(file, H5Sselect_hyperslab(stored, H5S_SELECT_SET, slab.start, NULL, slab.extent, NULL), name);
    hdf_check(file, H5Dwrite(dataset, H5T_NATIVE_FLOAT, held, stored, H5P_DEFAULT, frame->values[field]),
              name);
    hdf_release(held);
    hdf_release(stored);
}

/* Collective while slabs are to come. Whether the first rank wants another, and has got it. */
static bool next_slab(const Source *source, bool wanted) {
    if (!frame_has_more(source->frame) || *source->taken != RAP_OK)
        return false;
    team_broadcast(solver_team(source->frame->solver), &wanted, sizeof wanted, 0);
    if (wanted)
        *source->taken = frame_take_more(source->frame, source->error);
    return wanted && *source->taken == RAP_OK;
}

static void write_fields(Hdf *file, const Source *source) {
    const Frame *frame = source->frame;
    hid_t datasets[FRAME_FIELDS];
    for (int field = 0; field < FRAME_FIELDS; field++)
        datasets[field] =
            frame->values[field] ? create_field(file, frame, frame_field_name(field)) : H5I_INVALID_HID;
    do {
        for (int field = 0; field < FRAME_FIELDS; field++)
            if (datasets[field] >= 0)
                write_slab(file, frame, field, datasets[field]);
    } while (!file->failed && next_slab(source, true));
    if (*source->taken != RAP_OK)
        hdf_fail(file, "the state could not be read");
    for (int field = 0; field < FRAME_FIELDS; field++)
        if (datasets[field] >= 0) {
            /* Closing writes the chunks that are still in the cache. */
            hdf_check(file, H5Dclose(datasets[field]), frame_field_name(field));
            description_attach_scales(file, frame_field_name(field), grid_dimensions(frame->settings));
        }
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
    if (header->slice != RAP_NO_SLICE) {
        const int64_t axis = (int64_t)header->slice - RAP_SLICE_X;
        hdf_write_label(file, FORMAT_FRAME, "slice", format_axis_name(PART_CENTRES, (int)axis));
        hdf_write_number(file, FORMAT_FRAME, SLICE_AXIS, H5T_NATIVE_INT64, &axis);
        hdf_write_number(file, FORMAT_FRAME, "slice_at", H5T_NATIVE_DOUBLE,
                         &frame->settings->frames.slice_at);
    }
    array_write(file, &(Array){"time", .columns = 1, .block = block_line(0, 1)}, &header->time);
}

static void write_contents(Hdf *file, const void *context) {
    const Source *source = context;
    const Frame *frame = source->frame;
    const int dimensions = grid_dimensions(frame->settings);
    write_header(file, frame);
    for (int axis = 0; axis < format_axes(frame->settings); axis++) {
        const ThinnedAxis *along = &frame->grid.along[axis];
        if (axis < dimensions)
            write_axis(file, along, format_axis_name(PART_CENTRES, axis), along->cells, thinned_centre);
        write_axis(file, along, format_axis_name(PART_EDGES, axis), along->cells + 1, thinned_edge);
        write_axis(file, along, format_axis_name(PART_VOLUMES, axis), along->cells, thinned_volume);
    }
    description_make_scales(file, dimensions);
    write_fields(file, source);
}

rap_status frame_write(const char *folder, Frame *frame, rap_error *error) {
    rap_status taken = RAP_OK, written = RAP_OK;
    rap_error cause = {""};
    const Source source = {frame, &taken, &cause};
    if (rap_team_rank(solver_team(frame->solver)) == 0)
        written =
            hdf_write_alone(folder, output_name(FRAMES, frame->number).text,
                            frame_bytes(frame->settings, &frame->notes), write_contents, &source, error);
    /* The other ranks serve slabs here. The first has slabs left only after a failure, and declines them. */
    while (next_slab(&source, false)) {
    }
    return taken == RAP_OK ? written : FAIL(error, taken, "%s", cause.message);
}

int64_t frame_bytes(const rap_settings *settings, const SnapshotNotes *notes) {
    const rap_settings resolved = rap_settings_resolve(settings);
    const ThinnedGrid grid = thinned_grid(settings, resolved.frames.stride, resolved.frames.slice);
    const rap_block chunk = chunk_of(&grid);
    int64_t size = description_bytes(settings, notes), chunks = __builtin_popcount(resolved.frames.fields);
    for (int axis = 0; axis < AXES; axis++) {
        size += 3 * grid.along[axis].cells * (int64_t)sizeof(double);
        chunks *= (grid.along[axis].cells - 1) / block_span(chunk, axis).count + 1;
    }
    /* Deflate makes data that does not compress longer by under one part in 512. */
    const int64_t chunk_bytes = block_size(chunk) * (int64_t)sizeof(float);
    return size + chunks * (chunk_bytes + chunk_bytes / 512 + CHUNK_OVERHEAD_BYTES);
}

static rap_slice read_slice(Hdf *file) {
    if (file->failed || H5Aexists_by_name(file->id, FORMAT_FRAME, SLICE_AXIS, H5P_DEFAULT) <= 0)
        return RAP_NO_SLICE;
    int64_t axis = -1;
    hdf_read_number(file, FORMAT_FRAME, SLICE_AXIS, H5T_NATIVE_INT64, &axis);
    if (axis >= 0 && axis < AXES)
        return (rap_slice)(RAP_SLICE_X + axis);
    hdf_fail(file, "the attribute " SLICE_AXIS " is out of range");
    return RAP_NO_SLICE;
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
    header->slice = read_slice(&file);
    hdf_close(&file);
    return !file.failed && header->geometry >= RAP_CARTESIAN && header->geometry <= RAP_SPHERICAL &&
           isfinite(header->time) && header->stride >= 1 && header->stride < INT64_MAX / 2;
}
