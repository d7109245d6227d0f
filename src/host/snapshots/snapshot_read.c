/* Reads a snapshot, and restarts a solver from it. */
#include "files/folder.h"
#include "settings/grid.h"
#include "snapshots/format.h"
#include "support/error.h"

#include <rapidity/snapshot.h>

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

rap_status snapshot_soundness(const Hdf *file, const char *path, rap_error *error) {
    if (!file->failed)
        return RAP_OK;
    return file->cause ? file_failure("read", path, file->cause, error)
                       : FAIL(error, RAP_BAD_INPUT, "%s is damaged (%s)", path, file->fault);
}

/* Tells what is no HDF5 file at all from a damaged one, and keeps HDF5 from waiting on a pipe. */
static rap_status check_signature(const char *path, rap_error *error) {
    static const char signature[8] = {'\x89', 'H', 'D', 'F', '\r', '\n', '\x1a', '\n'};
    char start[sizeof signature], reason[128];
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return FAIL(error, RAP_BAD_INPUT, "cannot read %s: %s", path,
                    strerror_r(errno, reason, sizeof reason));
    struct stat about;
    const bool regular = fstat(descriptor, &about) == 0 && S_ISREG(about.st_mode);
    const ssize_t size = regular ? read(descriptor, start, sizeof start) : -1;
    (void)close(descriptor);
    if (size == 0)
        return FAIL(error, RAP_BAD_INPUT, "%s is damaged (it is empty)", path);
    if (size < 0 || memcmp(start, signature, (size_t)size) != 0)
        return FAIL(error, RAP_BAD_INPUT,
                    "%s is not a Rapidity snapshot: it is not an HDF5 file, or its start is damaged", path);
    return RAP_OK;
}

static rap_status check_version(Hdf *file, const char *path, int64_t *format, rap_error *error) {
    const htri_t versioned = H5Aexists(file->id, FORMAT_VERSION);
    hdf_check(file, versioned, FORMAT_VERSION);
    const htri_t marked = H5Aexists(file->id, "program");
    hdf_check(file, marked, "the root");
    TRY(snapshot_soundness(file, path, error));
    int64_t version = 0;
    if (versioned)
        hdf_read_number(file, "/", FORMAT_VERSION, H5T_NATIVE_INT64, &version);
    if (version > RAP_SNAPSHOT_FORMAT)
        return FAIL(error, RAP_BAD_INPUT,
                    "%s is from a newer Rapidity: it has snapshot format %" PRId64
                    ", and version %s reads up to format %d",
                    path, version, rap_version(), RAP_SNAPSHOT_FORMAT);
    if (!versioned || !marked)
        return FAIL(error, RAP_BAD_INPUT,
                    "%s is not a Rapidity snapshot: it is an HDF5 file without the attribute %s", path,
                    versioned ? "program" : FORMAT_VERSION);
    if (H5Lexists(file->id, FORMAT_FRAME, H5P_DEFAULT) > 0)
        return FAIL(error, RAP_BAD_INPUT,
                    "%s is a frame, which does not hold the whole state; name a snapshot", path);
    if (version < 1)
        hdf_fail(file, "there is no format %" PRId64, version);
    *format = version;
    return snapshot_soundness(file, path, error);
}

static rap_status apply_line(rap_settings *settings, const char *line, rap_error *error) {
    char key[64] = "";
    const size_t length = strcspn(line, "=");
    if (!line[length] || length >= sizeof key)
        return FAIL(error, RAP_BAD_INPUT, "a setting is not KEY=VALUE");
    memcpy(key, line, length);
    return rap_settings_set(settings, key, line + length + 1, error);
}

/* Keys that were added since the snapshot was written keep their defaults. */
static rap_status read_settings(Hdf *file, const char *path, rap_settings *settings, rap_error *error) {
    const Strings lines = strings_read(file, FORMAT_SETTINGS);
    TRY(snapshot_soundness(file, path, error));
    *settings = rap_settings_default();
    rap_error cause;
    rap_status status = RAP_OK;
    for (int n = 0; n < lines.count && status == RAP_OK; n++)
        status = apply_line(settings, lines.items[n], &cause);
    free((void *)lines.items);
    if (status == RAP_OK && rap_settings_check(settings, &cause) == RAP_OK)
        return RAP_OK;
    return FAIL(error, RAP_BAD_INPUT, "%s is damaged, or from a newer Rapidity (%s)", path, cause.message);
}

rap_status snapshot_open(Hdf *file, const char *path, SnapshotHeader *header, rap_error *error) {
    *header = (SnapshotHeader){0};
    const rap_status signature = check_signature(path, error);
    hdf_open(file, signature == RAP_OK ? path : "");
    TRY(signature);
    TRY(snapshot_soundness(file, path, error));
    TRY(check_version(file, path, &header->format, error));
    TRY(read_settings(file, path, &header->settings, error));
    format_read_numbers(file, header);
    const double time = header->progress.time;
    if (time < header->settings.time.start || time > header->settings.time.stop)
        hdf_fail(file, "its time lies outside its run");
    if (header->place.number > LARGEST_SNAPSHOT_NUMBER / 2)
        hdf_fail(file, "its number is out of range");
    if (header->place.frames > LARGEST_SNAPSHOT_NUMBER / 2 ||
        header->place.framed > (header->place.frames > 0))
        hdf_fail(file, "its count of frames is out of range");
    if (header->format == 1)
        header->place.origin = header->place.lineage;
    if (header->format < 3) {
        header->progress.start_tau = header->progress.start_E - header->progress.start_D;
        header->progress.entered_tau = header->progress.entered_E - header->progress.entered_D;
    }
    return snapshot_soundness(file, path, error);
}

static const char *read_string(Hdf *file, const char *name, void **storage) {
    const Strings strings = strings_read(file, name);
    *storage = (void *)strings.items;
    if (strings.count != 1)
        hdf_fail(file, "%s is not one text", name);
    return strings.count == 1 ? strings.items[0] : "";
}

/* A list that is left out is empty. */
static Strings read_list(Hdf *file, const char *name) {
    const htri_t exists = file->failed ? 0 : H5Lexists(file->id, name, H5P_DEFAULT);
    return hdf_check(file, exists, name) && exists ? strings_read(file, name) : (Strings){0};
}

static void read_case(Hdf *file, bool has_case, SnapshotCase *stored) {
    stored->name = read_string(file, FORMAT_NAME, &stored->storage[0]);
    if (!has_case)
        return;
    const Strings warnings = read_list(file, FORMAT_CASE_WARNINGS);
    stored->storage[4] = (void *)warnings.items;
    for (int n = 0; n < warnings.count && n < MOST_WARNINGS; n++)
        stored->warnings.items[stored->warnings.count++] = warnings.items[n];
    const Strings overrides = read_list(file, FORMAT_OVERRIDES);
    stored->storage[1] = (void *)overrides.items;
    stored->input = (rap_case_input){.overrides = overrides.items, .override_count = overrides.count};
    stored->input.path = read_string(file, FORMAT_PATH, &stored->storage[2]);
    stored->input.text = read_string(file, FORMAT_TEXT, &stored->storage[3]);
    stored->input.length = strlen(stored->input.text);
    stored->input.resuming = true;
}

rap_status snapshot_read_header(const char *path, SnapshotHeader *header, SnapshotCase *stored,
                                rap_error *error) {
    if (stored)
        *stored = (SnapshotCase){0};
    Hdf file;
    rap_status status = snapshot_open(&file, path, header, error);
    if (status == RAP_OK && stored) {
        read_case(&file, header->has_case, stored);
        status = snapshot_soundness(&file, path, error);
    }
    hdf_close(&file);
    return status;
}

void snapshot_case_free(SnapshotCase *stored) {
    for (size_t n = 0; n < sizeof stored->storage / sizeof stored->storage[0]; n++)
        free(stored->storage[n]);
    *stored = (SnapshotCase){0};
}

rap_status snapshot_read_mappings(Hdf *file, const char *path, rap_settings *settings, double *mappings[AXES],
                                  rap_error *error) {
    for (int axis = 0; axis < AXES; axis++) {
        if (grid_axis(settings, axis).spacing != RAP_MAPPED)
            continue;
        const Array array = format_mapping(settings, axis);
        mappings[axis] = calloc((size_t)array.columns, sizeof(double));
        if (!mappings[axis])
            return FAIL(error, RAP_NO_MEMORY, "no memory to read %s", path);
        *grid_mapping(settings, axis) = mappings[axis];
        array_read(file, &array, mappings[axis]);
        if (!file->failed && array_checksum(&array, mappings[axis]) != checksum_stored(file, array.name))
            hdf_fail(file, "%s does not match its checksum", array.name);
    }
    return snapshot_soundness(file, path, error);
}

static rap_status read_warnings(Hdf *file, const char *path, rap_solver *solver, rap_error *error) {
    const Strings stored = read_list(file, FORMAT_WARNINGS);
    rap_error *warning = NULL;
    for (int kind = 0; kind < stored.count && (warning = solver_warning_of_kind(solver, kind)); kind++)
        error_write(warning, "%s", stored.items[kind]);
    free((void *)stored.items);
    return snapshot_soundness(file, path, error);
}

/* Each rank reads its own block; they meet only to add up the checksum. */
static rap_status read_part(Hdf *file, const char *path, rap_team *team, const Array *array, void *values,
                            rap_error *error) {
    array_read(file, array, values);
    const uint64_t expected = checksum_stored(file, array->name);
    TRY(rap_team_agree(team, snapshot_soundness(file, path, error), error));
    if (checksum_total(team, array_checksum(array, values)) != expected)
        hdf_fail(file, "%s does not match its checksum", array->name);
    return rap_team_agree(team, snapshot_soundness(file, path, error), error);
}

static void subtract_mass(double *const planes[], int64_t count) {
    for (int64_t at = 0; at < count; at++)
        planes[PLANE_TAU][at] -= planes[PLANE_D][at];
}

/* Turns the E of formats 1 and 2 into tau. */
static void take_rest_mass_out(const StartState *start, rap_block block) {
    subtract_mass(start->planes, block_size(block));
    for (int side = 0; side < SIDES; side++)
        if (start->sides[side].kind && !start->sides[side].place)
            subtract_mass(start->sides[side].planes, GHOSTS * start->sides[side].length);
}

static rap_status read_state(const char *path, const SnapshotHeader *header, rap_solver *solver,
                             rap_error *error) {
    rap_team *team = solver_team(solver);
    StartState *start = solver_start_state(solver);
    start->progress = header->progress;
    if ((header->unit > 0) == (header->settings.scheme.precision == RAP_SINGLE)) {
        start->vacuum = header->vacuum;
        start->unit = header->unit;
    }
    double *range = memcpy(start->tracer_range, header->tracer_range, sizeof start->tracer_range);
    if (header->unit > 0 && header->settings.scheme.precision != RAP_SINGLE) { /* the cells were rounded */
        range[0] = fmin(range[0], (float)range[0]);
        range[1] = fmax(range[1], (float)range[1]);
    }
    const rap_block block = rap_solver_info(solver)->block;
    Part parts[MOST_PARTS];
    const int count = format_parts(header, block, start, parts);
    /* For what is only checked: a snapshot that would show wrong pictures is damaged too. */
    double *scratch = malloc((size_t)(block_size(block) + 2) * sizeof *scratch);
    Hdf file;
    SnapshotHeader now;
    rap_status status = snapshot_open(&file, path, &now, error);
    if (status == RAP_OK && now.progress.step != header->progress.step)
        status =
            FAIL(error, RAP_BAD_INPUT, "%s was replaced while it was read; is its run still going?", path);
    if (status == RAP_OK)
        status = read_warnings(&file, path, solver, error);
    if (!scratch)
        status = FAIL(error, RAP_NO_MEMORY, "no memory to read %s", path);
    status = rap_team_agree(team, status, error);
    for (int n = 0; scratch && n < count && status == RAP_OK; n++) {
        if (parts[n].kind == PART_MAPPING)
            continue;
        void *values = parts[n].held;
        for (int plane = 0; plane < MAX_PLANES && parts[n].kind == PART_FIELD; plane++)
            if (parts[n].field == format_stored_field(header, plane))
                values = start->planes[plane];
        status = read_part(&file, path, team, &parts[n].array, values ? values : scratch, error);
    }
    hdf_close(&file);
    free(scratch);
    if (status == RAP_OK && header->format < 3)
        take_rest_mass_out(start, block);
    return status;
}

/* The mappings are the snapshot's, not the case's: another machine might round the function differently. */
static rap_status open_solver(const char *path, rap_settings settings, const rap_options *options,
                              rap_solver **solver, rap_error *error) {
    double *mappings[AXES] = {NULL};
    Hdf file;
    hdf_open(&file, path);
    rap_status status = snapshot_read_mappings(&file, path, &settings, mappings, error);
    hdf_close(&file);
    status = rap_team_agree(options->team, status, error);
    if (status == RAP_OK)
        status = solver_open(&settings, options, solver, error);
    for (int axis = 0; axis < AXES; axis++)
        free(mappings[axis]);
    return status;
}

rap_status snapshot_restore(const char *path, const SnapshotHeader *header, const rap_problem *driven,
                            const rap_options *options, rap_solver **solver, rap_error *error) {
    TRY(open_solver(path, header->settings, options, solver, error));
    if (driven)
        solver_drive(*solver, driven);
    rap_status status = read_state(path, header, *solver, error);
    if (status == RAP_OK) {
        status = solver_start(*solver, error);
        const bool narrowed = header->unit == 0 && header->settings.scheme.precision == RAP_SINGLE;
        if (status == RAP_BAD_INPUT && error && !narrowed)
            error_write(error, "%s is damaged (%s)", path, error->message);
    }
    if (status != RAP_OK) {
        rap_solver_destroy(*solver);
        *solver = NULL;
    }
    return status;
}
