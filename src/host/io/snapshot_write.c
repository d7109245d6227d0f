/* Writes a snapshot. */
#include "analysis/velocity.h"
#include "io/folder.h"
#include "io/format.h"
#include "settings/grid.h"
#include "support/error.h"
#include "team/team.h"

#include <rapidity/snapshot.h>

#include <hdf5_hl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* More than HDF5's own structures, the settings and the warnings take. */
enum { STRUCTURE_BYTES = 64 * 1024 };
enum { MOST_KEYS = 128 };

typedef struct {
    rap_solver *solver;
    const SnapshotNotes *notes;
    SnapshotHeader header;
    Part parts[MOST_PARTS];
    int part_count;
    double *buffer; /* one field of this rank's block */
} Writing;

static double axis_value(const rap_settings *settings, const Part *part, int64_t index) {
    if (part->kind == PART_CENTRES)
        return part->axis ? rap_grid_point(settings, 0, index).y : rap_grid_point(settings, index, 0).x;
    if (part->kind == PART_VOLUMES)
        return rap_grid_volume(settings, part->axis, index);
    /* For viewers that know only 2D, a 1D grid is a strip a tenth as high as it is long. */
    if (part->axis && !settings->grid.ny)
        return (double)index * (settings->grid.x[1] - settings->grid.x[0]) / 10;
    return rap_grid_edge(settings, part->axis, index);
}

/* A fault in the exact solution must not cost the state: it leaves NaN here, and the summary reports it. */
static void fill_exact(const Writing *writing, const Part *part, double *values) {
    const rap_problem *problem = writing->notes->exact;
    bool sound = true;
    for (int64_t n = 0; n < part->array.block.nx; n++) {
        const rap_point at = rap_grid_point(&writing->header.settings, part->array.block.i0 + n, 0);
        rap_state state = {0};
        bool known = true;
        sound = sound && problem->exact(problem->context, at, writing->header.progress.time, &state, &known,
                                        NULL) == RAP_OK;
        state = with_velocity(state);
        const double fields[] = {[RAP_FIELD_RHO] = state.rho,
                                 [RAP_FIELD_VX] = state.vx,
                                 [RAP_FIELD_VY] = state.vy,
                                 [RAP_FIELD_P] = state.p,
                                 [RAP_FIELD_TRACER] = state.tracer};
        values[n] = sound && known ? fields[part->field] : NAN;
    }
}

static rap_status fill(const Writing *writing, const Part *part, rap_error *error) {
    if (part->kind == PART_FIELD)
        return rap_solver_read(writing->solver, part->field, writing->buffer, error);
    if (part->kind == PART_TROUBLED)
        return rap_solver_read_troubled(writing->solver, (uint8_t *)writing->buffer, error);
    if (part->kind == PART_EXACT)
        fill_exact(writing, part, writing->buffer);
    else if (part->kind == PART_TIME)
        writing->buffer[0] = writing->header.progress.time;
    else if (part->kind != PART_SIDE && part->kind != PART_MAPPING)
        for (int64_t n = 0; n < part->array.block.nx; n++)
            writing->buffer[n] = axis_value(&writing->header.settings, part, part->array.block.i0 + n);
    return RAP_OK;
}

static const void *values_of(const Writing *writing, const Part *part) {
    if (part->kind == PART_MAPPING)
        return grid_axis(&writing->header.settings, part->axis).mapping;
    return part->held ? part->held : writing->buffer;
}

/* No dataset has this dimension: it is the one along which readers join a run's snapshots. */
static void make_time_scale(Hdf *file) {
    const hid_t scale = H5Dopen2(file->id, "time", H5P_DEFAULT);
    hdf_check(file, H5DSset_scale(scale, "time"), "time");
    hdf_release(scale);
}

/* Makes x and y dimension scales, and attaches them to every dataset of cells. */
static void attach_scale(Hdf *file, const Writing *writing, const char *name, unsigned dimension) {
    const hid_t scale = H5Dopen2(file->id, name, H5P_DEFAULT);
    hdf_check(file, H5DSset_scale(scale, name), name);
    for (int n = 0; n < writing->part_count; n++) {
        const Part *part = &writing->parts[n];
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

static void write_warnings(Hdf *file, const Writing *writing) {
    Warnings own = {0};
    const rap_error *warning = NULL;
    while (own.count < MOST_WARNINGS && (warning = solver_warning_of_kind(writing->solver, own.count)))
        own.items[own.count++] = warning->message;
    strings_write(file, FORMAT_WARNINGS, own.items, own.count, false);
    const Warnings *of_case = &writing->notes->case_warnings;
    if (of_case->count > 0)
        strings_write(file, FORMAT_CASE_WARNINGS, of_case->items, of_case->count, false);
}

static void write_description(Hdf *file, const Writing *writing) {
    hdf_write_number(file, "/", FORMAT_VERSION, H5T_NATIVE_INT64, &writing->header.format);
    hdf_write_label(file, "/", "program", "rapidity");
    hdf_write_label(file, "/", "version", rap_version());
    hdf_write_label(file, "/", "backend", rap_solver_info(writing->solver)->backend);
    hdf_write_label(file, "/", "case", writing->notes->name);
    hdf_create_group(file, FORMAT_RESUME);
    format_write_numbers(file, &writing->header);
    write_settings(file, &writing->header.settings);
    strings_write(file, FORMAT_NAME, &writing->notes->name, 1, true);
    const rap_case_input *source = writing->notes->source;
    if (source) {
        strings_write(file, FORMAT_PATH, &source->path, 1, true);
        strings_write(file, FORMAT_TEXT, &source->text, 1, true);
        if (source->override_count > 0)
            strings_write(file, FORMAT_OVERRIDES, source->overrides, source->override_count, false);
    }
    write_warnings(file, writing);
}

static rap_status write_contents(Hdf *file, const Writing *writing, rap_error *error) {
    write_description(file, writing);
    for (int n = 0; n < writing->part_count; n++) {
        const Part *part = &writing->parts[n];
        TRY(rap_team_agree(file->team, fill(writing, part, error), error));
        array_write(file, &part->array, values_of(writing, part));
    }
    const bool planar = writing->header.settings.grid.ny != 0;
    make_time_scale(file);
    attach_scale(file, writing, "x", planar ? 1 : 0);
    if (planar)
        attach_scale(file, writing, "y", 0);
    /* Every rank's values reach the disk before the first one names the file. */
    hdf_check(file, H5Fflush(file->id, H5F_SCOPE_LOCAL), "flushing it");
    return RAP_OK;
}

static int64_t file_size(const Writing *writing) {
    int64_t size = STRUCTURE_BYTES + 2 * (int64_t)strlen(writing->notes->name);
    const rap_case_input *source = writing->notes->source;
    if (source)
        size += (int64_t)(source->length + strlen(source->path));
    for (int n = 0; source && n < source->override_count; n++)
        size += (int64_t)strlen(source->overrides[n]) * source->override_count;
    for (int n = 0; n < writing->part_count; n++) {
        const Array *array = &writing->parts[n].array;
        size +=
            (array->rows ? array->rows : 1) * array->columns * (array->bytes ? 1 : (int64_t)sizeof(double));
    }
    return size;
}

static rap_status write_partial(const Writing *writing, const char *folder, const char *path,
                                rap_error *error) {
    rap_team *team = solver_team(writing->solver);
    const int cause = rap_team_rank(team) == 0 ? file_make_room(folder, file_size(writing)) : 0;
    rap_status status = cause ? file_failure("write", path, cause, error) : RAP_OK;
    if (!writing->buffer)
        status = FAIL(error, RAP_NO_MEMORY, "no memory to write %s", path);
    TRY(rap_team_agree(team, status, error));
    Hdf file;
    hdf_create(&file, path_partial(folder).text, team);
    status = rap_team_agree(team, hdf_write_verdict(&file, path, error), error);
    if (status == RAP_OK)
        status = write_contents(&file, writing, error);
    hdf_close(&file);
    return rap_team_agree(team, status == RAP_OK ? hdf_write_verdict(&file, path, error) : status, error);
}

rap_status snapshot_write(const char *folder, rap_solver *solver, const SnapshotNotes *notes,
                          rap_error *error) {
    rap_team *team = solver_team(solver);
    const StartState *start = solver_start_state(solver);
    const rap_block block = rap_solver_info(solver)->block;
    Writing writing = {solver, notes,
                       .header = {.format = RAP_SNAPSHOT_FORMAT,
                                  .vacuum = start->vacuum,
                                  .settings = *rap_solver_settings(solver),
                                  .progress = *rap_solver_progress(solver),
                                  .place = notes->place,
                                  .has_case = notes->source != NULL,
                                  .has_exact = notes->exact != NULL}};
    if (writing.header.settings.tracer)
        memcpy(writing.header.tracer_range, start->tracer_range, sizeof start->tracer_range);
    /* HDF5 needs every rank to write the same attributes, and their clocks differ. */
    team_broadcast(team, &writing.header.progress, sizeof writing.header.progress, 0);
    writing.part_count = format_parts(&writing.header, block, start, writing.parts);
    writing.buffer = malloc((size_t)(block.nx * block.ny + 2) * sizeof *writing.buffer);

    const Path path = snapshot_path(folder, notes->place.number);
    rap_status status = write_partial(&writing, folder, path.text, error);
    free(writing.buffer);
    if (rap_team_rank(team) == 0 && status == RAP_OK) {
        const int cause = file_publish(folder, path.text);
        status = cause ? file_failure("write", path.text, cause, error) : RAP_OK;
    } else if (rap_team_rank(team) == 0) {
        (void)unlink(path_partial(folder).text);
    }
    return rap_team_agree(team, status, error);
}
