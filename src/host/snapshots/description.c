/* Writes what tells a reader where a file's values come from, and where they lie. */
#include "snapshots/description.h"

#include "snapshots/format.h"

#include <rapidity/snapshot.h>

#include <hdf5_hl.h>
#include <string.h>

enum { STRUCTURE_BYTES = 64 * 1024 };

static void write_settings(Hdf *file, const rap_settings *settings) {
    const rap_settings resolved = rap_settings_resolve(settings);
    hdf_create_group(file, "settings");
    const rap_key *key = NULL;
    for (int n = 0; (key = rap_key_at(n)); n++) {
        rap_long_value value;
        if (rap_settings_get_long(&resolved, key->name, &value, NULL) == RAP_OK)
            hdf_write_label(file, "settings", key->name, value.text);
    }
}

static void write_units(Hdf *file, const Units *units) {
    hdf_create_group(file, "units");
    hdf_write_number(file, "units", "length", H5T_NATIVE_DOUBLE, &units->length);
    hdf_write_number(file, "units", "time", H5T_NATIVE_DOUBLE, &units->time);
    hdf_write_number(file, "units", "density", H5T_NATIVE_DOUBLE, &units->density);
}

void description_write(Hdf *file, const rap_settings *settings, const SnapshotNotes *notes,
                       const char *backend) {
    const int64_t format = RAP_SNAPSHOT_FORMAT;
    hdf_write_number(file, "/", FORMAT_VERSION, H5T_NATIVE_INT64, &format);
    hdf_write_label(file, "/", "program", "rapidity");
    hdf_write_label(file, "/", "version", rap_version());
    hdf_write_label(file, "/", "backend", backend);
    hdf_write_label(file, "/", "case", notes->name);
    write_settings(file, settings);
    if (notes->units.length > 0)
        write_units(file, &notes->units);
    strings_write(file, FORMAT_NAME, &notes->name, 1, true);
    const rap_case_input *source = notes->source;
    if (source) {
        strings_write(file, FORMAT_PATH, &source->path, 1, true);
        strings_write(file, FORMAT_TEXT, &source->text, 1, true);
        if (source->override_count > 0)
            strings_write(file, FORMAT_OVERRIDES, source->overrides, source->override_count, false);
    }
    if (notes->parameters)
        strings_write(file, FORMAT_PARAMETERS, &notes->parameters, 1, true);
    if (notes->case_warnings.count > 0)
        strings_write(file, FORMAT_CASE_WARNINGS, notes->case_warnings.items, notes->case_warnings.count,
                      false);
}

int64_t description_bytes(const rap_settings *settings, const SnapshotNotes *notes) {
    int64_t size = STRUCTURE_BYTES + 2 * (int64_t)strlen(notes->name) +
                   settings->output.times.count * (int64_t)(sizeof(rap_long_value) / RAP_MOST_TIMES);
    const rap_case_input *source = notes->source;
    if (source)
        size += (int64_t)(source->length + strlen(source->path));
    if (notes->parameters)
        size += (int64_t)strlen(notes->parameters);
    for (int n = 0; source && n < source->override_count; n++)
        size += (int64_t)strlen(source->overrides[n]) * source->override_count;
    return size;
}

static void make_scale(Hdf *file, const char *name) {
    const hid_t scale = H5Dopen2(file->id, name, H5P_DEFAULT);
    hdf_check(file, H5DSset_scale(scale, name), name);
    hdf_release(scale);
}

/* No dataset has the dimension of time: it is the one along which readers join a run's files. */
void description_make_scales(Hdf *file, int dimensions) {
    make_scale(file, "time");
    for (int axis = 0; axis < dimensions; axis++)
        make_scale(file, format_axis_name(PART_CENTRES, axis));
}

void description_attach_scales(Hdf *file, const char *name, int dimensions) {
    const hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
    for (int axis = 0; axis < dimensions; axis++) {
        const hid_t scale = H5Dopen2(file->id, format_axis_name(PART_CENTRES, axis), H5P_DEFAULT);
        hdf_check(file, H5DSattach_scale(dataset, scale, (unsigned)(dimensions - 1 - axis)), name);
        hdf_release(scale);
    }
    hdf_release(dataset);
}
