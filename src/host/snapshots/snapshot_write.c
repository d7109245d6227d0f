/* Writes a captured state as a snapshot. */
#include "files/folder.h"
#include "settings/grid.h"
#include "snapshots/capture.h"
#include "snapshots/description.h"
#include "solver/fields.h"
#include "support/error.h"
#include "team/team.h"

#include <rapidity/snapshot.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_KEYS = 128 };
/* A field of this size sets off for the disk while the next one is prepared. */
enum { EAGER_CELLS = 1 << 17 };

/* As given, so that what is automatic follows a change on resuming. */
static void write_settings(Hdf *file, const rap_settings *settings) {
    char *lines[MOST_KEYS];
    int count = 0;
    for (const rap_key *key = NULL; count < MOST_KEYS && (key = rap_key_at(count)); count++) {
        rap_long_value given = {""};
        (void)rap_settings_get_long(settings, key->name, &given, NULL);
        if (asprintf(&lines[count], "%s=%s", key->name, given.text) < 0) {
            hdf_fail(file, "no memory for the settings");
            break;
        }
    }
    strings_write(file, FORMAT_SETTINGS, (const char *const *)lines, count, false);
    while (count > 0)
        free(lines[--count]);
}

static void write_header(Hdf *file, const Capture *capture) {
    description_write(file, &capture->header.settings, &capture->notes, capture->backend);
    hdf_create_group(file, FORMAT_RESUME);
    format_write_numbers(file, &capture->header);
    write_settings(file, &capture->header.settings);
    const char *warnings[MOST_WARNINGS] = {NULL};
    for (int n = 0; n < capture->warning_count; n++)
        warnings[n] = capture->warnings[n].message;
    strings_write(file, FORMAT_WARNINGS, warnings, capture->warning_count, false);
}

/* In single precision, a density keeps the digits of a float if it has the range of one. */
static double rounded(double value, bool single, bool density) {
    return single && (!density || isnormal((float)value)) ? (double)(float)value : value;
}

/* Turns the planes of D, m and tau into those of rho, v and E. */
static void derive_in_place(double *const planes[], int64_t cells, bool single) {
    for (int64_t at = 0; at < cells; at++) {
        const Cell cell = cell_get(planes, at);
        const Primitive primitive = cell_primitive(cell);
        planes[PLANE_D][at] = rounded(primitive.rho, single, true);
        for (int axis = 0; axis < AXES && planes[PLANE_MX + axis]; axis++)
            planes[PLANE_MX + axis][at] = rounded(primitive.v[axis], single, false);
        planes[PLANE_TAU][at] = rounded(total_energy(cell.U), single, true);
    }
}

/* The fields come in their order, so the conserved ones are in the file before they are overwritten. */
static void write_contents(Hdf *file, const Capture *capture, const char *folder) {
    write_header(file, capture);
    for (int n = 0; n < capture->part_count; n++) {
        const Part *part = &capture->parts[n];
        if (part->kind == PART_FIELD && part->field == RAP_FIELD_RHO)
            derive_in_place(capture->planes, block_size(part->array.block), part->array.narrow);
        array_write(file, &part->array, capture->values[n]);
        if (part->kind == PART_FIELD && !file->team && block_size(part->array.block) >= EAGER_CELLS)
            file_start_sync(folder);
    }
    const int dimensions = grid_dimensions(&capture->header.settings);
    description_make_scales(file, dimensions);
    for (const Part *part = capture->parts; part < capture->parts + capture->part_count; part++)
        if (part->kind == PART_FIELD || part->kind == PART_TROUBLED || part->kind == PART_EXACT)
            description_attach_scales(file, part->array.name, dimensions);
    /* Every rank's values reach the disk before the first one names the file. */
    hdf_check(file, H5Fflush(file->id, H5F_SCOPE_LOCAL), "flushing it");
}

int64_t snapshot_bytes(const rap_settings *settings, const SnapshotNotes *notes) {
    int64_t size = description_bytes(settings, notes);
    /* The settings as given are all as wide as the list of times. */
    rap_long_value times = {""};
    (void)rap_settings_get_long(settings, "output.times", &times, NULL);
    for (int n = 0; rap_key_at(n); n++)
        size += (int64_t)strlen(times.text);
    const SnapshotHeader header = {
        .format = RAP_SNAPSHOT_FORMAT, .settings = *settings, .has_exact = notes->exact != NULL};
    Part parts[MOST_PARTS];
    const int count = format_parts(&header, (rap_block){0}, &(StartState){0}, parts);
    for (int n = 0; n < count; n++) {
        const Array *array = &parts[n].array;
        size += block_size(array_whole(array)) * (array->bytes ? 1 : array->narrow ? 4 : 8);
    }
    return size;
}

static rap_status write_partial(const Capture *capture, const char *folder, const char *path,
                                rap_error *error) {
    rap_team *team = capture->team;
    const int cause = rap_team_rank(team) == 0
                          ? file_make_room(folder, snapshot_bytes(&capture->header.settings, &capture->notes))
                          : 0;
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
