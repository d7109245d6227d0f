/* Writes a captured state as a snapshot. */
#include "backend/planes.h"
#include "io/capture.h"
#include "io/folder.h"
#include "support/error.h"
#include "team/team.h"

#include <rapidity/snapshot.h>

#include <hdf5_hl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* More than HDF5's own structures, the settings and the warnings take. */
enum { STRUCTURE_BYTES = 64 * 1024 };
enum { MOST_KEYS = 128 };
/* A field of this size sets off for the disk while the next one is prepared. */
enum { EAGER_CELLS = 1 << 17 };

/* No dataset has this dimension: it is the one along which readers join a run's snapshots. */
static void make_time_scale(Hdf *file) {
    const hid_t scale = H5Dopen2(file->id, "time", H5P_DEFAULT);
    hdf_check(file, H5DSset_scale(scale, "time"), "time");
    hdf_release(scale);
}

/* Makes x and y dimension scales, and attaches them to every dataset of cells. */
static void attach_scale(Hdf *file, const Capture *capture, const char *name, unsigned dimension) {
    const hid_t scale = H5Dopen2(file->id, name, H5P_DEFAULT);
    hdf_check(file, H5DSset_scale(scale, name), name);
    for (int n = 0; n < capture->part_count; n++) {
        const Part *part = &capture->parts[n];
        if (part->kind != PART_FIELD && part->kind != PART_TROUBLED && part->kind != PART_EXACT)
            continue;
        const hid_t dataset = H5Dopen2(file->id, part->array.name, H5P_DEFAULT);
        hdf_check(file, H5DSattach_scale(dataset, scale, dimension), part->array.name);
        hdf_release(dataset);
    }
    hdf_release(scale);
}

/* Twice: in force, for people, and as given, so that what is automatic follows a change on resuming. */
static void write_settings(Hdf *file, const rap_settings *settings) {
    const rap_settings resolved = rap_settings_resolve(settings);
    char lines[MOST_KEYS][2 * sizeof(rap_value)];
    const char *items[MOST_KEYS];
    hdf_create_group(file, "settings");
    int count = 0;
    for (const rap_key *key = NULL; count < MOST_KEYS && (key = rap_key_at(count)); count++) {
        rap_value given = {""}, in_force = {""};
        (void)rap_settings_get(settings, key->name, &given, NULL);
        (void)rap_settings_get(&resolved, key->name, &in_force, NULL);
        hdf_write_label(file, "settings", key->name, in_force.text);
        (void)snprintf(lines[count], sizeof lines[count], "%s=%s", key->name, given.text);
        items[count] = lines[count];
    }
    strings_write(file, FORMAT_SETTINGS, items, count, false);
}

static void write_warnings(Hdf *file, const Capture *capture) {
    const char *own[MOST_WARNINGS] = {NULL};
    for (int n = 0; n < capture->warning_count; n++)
        own[n] = capture->warnings[n].message;
    strings_write(file, FORMAT_WARNINGS, own, capture->warning_count, false);
    const Warnings *of_case = &capture->notes.case_warnings;
    if (of_case->count > 0)
        strings_write(file, FORMAT_CASE_WARNINGS, of_case->items, of_case->count, false);
}

static void write_description(Hdf *file, const Capture *capture) {
    hdf_write_number(file, "/", FORMAT_VERSION, H5T_NATIVE_INT64, &capture->header.format);
    hdf_write_label(file, "/", "program", "rapidity");
    hdf_write_label(file, "/", "version", rap_version());
    hdf_write_label(file, "/", "backend", capture->backend);
    hdf_write_label(file, "/", "case", capture->notes.name);
    hdf_create_group(file, FORMAT_RESUME);
    format_write_numbers(file, &capture->header);
    write_settings(file, &capture->header.settings);
    strings_write(file, FORMAT_NAME, &capture->notes.name, 1, true);
    const rap_case_input *source = capture->notes.source;
    if (source) {
        strings_write(file, FORMAT_PATH, &source->path, 1, true);
        strings_write(file, FORMAT_TEXT, &source->text, 1, true);
        if (source->override_count > 0)
            strings_write(file, FORMAT_OVERRIDES, source->overrides, source->override_count, false);
    }
    write_warnings(file, capture);
}

/* Turns the planes of D, mx and my into those of rho, vx and vy. */
static void derive_in_place(double *const planes[], int64_t cells) {
    for (int64_t at = 0; at < cells; at++) {
        const Primitive primitive = cell_primitive(load_cell(planes, at));
        planes[PLANE_D][at] = primitive.rho;
        planes[PLANE_MX][at] = primitive.vx;
        planes[PLANE_MY][at] = primitive.vy;
    }
}

/* The fields come in their order, so the conserved ones are in the file before they are overwritten. */
static void write_contents(Hdf *file, const Capture *capture, const char *folder) {
    write_description(file, capture);
    for (int n = 0; n < capture->part_count; n++) {
        const Part *part = &capture->parts[n];
        if (part->kind == PART_FIELD && part->field == RAP_FIELD_RHO)
            derive_in_place(capture->planes, part->array.block.nx * part->array.block.ny);
        array_write(file, &part->array, capture->values[n]);
        if (part->kind == PART_FIELD && !file->team &&
            part->array.block.nx * part->array.block.ny >= EAGER_CELLS)
            file_start_sync(folder);
    }
    const bool planar = capture->header.settings.grid.ny != 0;
    make_time_scale(file);
    attach_scale(file, capture, "x", planar ? 1 : 0);
    if (planar)
        attach_scale(file, capture, "y", 0);
    /* Every rank's values reach the disk before the first one names the file. */
    hdf_check(file, H5Fflush(file->id, H5F_SCOPE_LOCAL), "flushing it");
}

static int64_t file_size(const Capture *capture) {
    int64_t size = STRUCTURE_BYTES + 2 * (int64_t)strlen(capture->notes.name);
    const rap_case_input *source = capture->notes.source;
    if (source)
        size += (int64_t)(source->length + strlen(source->path));
    for (int n = 0; source && n < source->override_count; n++)
        size += (int64_t)strlen(source->overrides[n]) * source->override_count;
    for (int n = 0; n < capture->part_count; n++) {
        const Array *array = &capture->parts[n].array;
        size +=
            (array->rows ? array->rows : 1) * array->columns * (array->bytes ? 1 : (int64_t)sizeof(double));
    }
    return size;
}

static rap_status write_partial(const Capture *capture, const char *folder, const char *path,
                                rap_error *error) {
    rap_team *team = capture->team;
    const int cause = rap_team_rank(team) == 0 ? file_make_room(folder, file_size(capture)) : 0;
    rap_status status = cause ? file_failure("write", path, cause, error) : RAP_OK;
    TRY(rap_team_agree(team, status, error));
    Hdf file;
    hdf_create(&file, path_partial(folder).text, team);
    status = rap_team_agree(team, hdf_write_verdict(&file, path, error), error);
    if (status == RAP_OK)
        write_contents(&file, capture, folder);
    hdf_close(&file);
    return rap_team_agree(team, status == RAP_OK ? hdf_write_verdict(&file, path, error) : status, error);
}

rap_status snapshot_write(const char *folder, Capture *capture, rap_error *error) {
    rap_team *team = capture->team;
    const Path path = snapshot_path(folder, capture->header.place.number);
    rap_status status = write_partial(capture, folder, path.text, error);
    if (rap_team_rank(team) == 0 && status == RAP_OK) {
        const int cause = file_publish(folder, path.text);
        status = cause ? file_failure("write", path.text, cause, error) : RAP_OK;
    } else if (rap_team_rank(team) == 0) {
        (void)unlink(path_partial(folder).text);
    }
    return rap_team_agree(team, status, error);
}
