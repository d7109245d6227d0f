/* The list of a snapshot's datasets and attributes. */
#include "snapshots/format.h"

#include "settings/grid.h"

#include <math.h>
#include <stddef.h>
#include <stdio.h>

static Array named(Array array, const char *group, const char *name) {
    (void)snprintf(array.name, sizeof array.name, "%s%s", group, name);
    return array;
}

static Array cells(const rap_settings *settings, rap_block block) {
    return (Array){.rows = settings->grid.ny, .columns = settings->grid.nx, .block = block};
}

Array format_field(const rap_settings *settings, rap_field field, rap_block block) {
    Array array = cells(settings, block);
    array.narrow = settings->scheme.precision == RAP_SINGLE;
    return named(array, field <= RAP_FIELD_E || field == RAP_FIELD_TAU ? "conserved/" : "",
                 rap_field_name(field));
}

rap_field format_stored_field(const SnapshotHeader *header, int plane) {
    return header->format < 3 && plane == PLANE_TAU ? RAP_FIELD_E : plane_field(plane);
}

Array format_mapping(const rap_settings *settings, int axis) {
    const int64_t points = 2 * grid_axis(settings, axis).cells + 1;
    return named((Array){.columns = points, .block = {0, 0, points, 1, 0, 1}}, "grid/",
                 axis ? "y_mapping" : "x_mapping");
}

/* A dataset that does not split belongs to the rank with the first cell. */
static Array undivided(Array array, rap_block block) {
    if (block.i0 != 0 || block.j0 != 0)
        array.block = (rap_block){0};
    return array;
}

const char *format_axis_name(PartKind kind, int axis) {
    static const char *const names[][2] = {[PART_CENTRES] = {"x", "y"},
                                           [PART_EDGES] = {"grid/x_edges", "grid/y_edges"},
                                           [PART_VOLUMES] = {"grid/x_volumes", "grid/y_volumes"}};
    return names[kind][axis];
}

/* The centres, edges or volumes along an axis. They belong to the ranks whose blocks touch that axis. */
static Part axis_part(const rap_settings *settings, rap_block block, int axis, PartKind kind) {
    const bool edges = kind == PART_EDGES;
    const int64_t whole = grid_axis(settings, axis).cells;
    const int64_t first = axis ? block.j0 : block.i0, count = axis ? block.ny : block.nx;
    Array array = {.columns = whole + edges};
    if ((axis ? block.i0 : block.j0) == 0)
        array.block = (rap_block){first, 0, count + (edges && first + count == whole), 1, 0, 1};
    return (Part){named(array, "", format_axis_name(kind, axis)), kind, .axis = axis};
}

static int side_parts(const SnapshotHeader *header, rap_block block, const BoundaryCells *held, int side,
                      Part *parts) {
    static const char *const groups[] = {"resume/x_min/", "resume/x_max/", "resume/y_min/", "resume/y_max/"};
    const rap_settings *settings = &header->settings;
    const int along = 1 - side / 2;
    Array array = {.rows = GHOSTS, .columns = axis_part(settings, block, along, PART_CENTRES).array.columns};
    if (held->kind)
        array.block = (rap_block){along ? block.j0 : block.i0, 0, held->length, GHOSTS, 0, 1};
    int count = 0;
    for (int plane = 0; plane < FLOW_PLANES + settings->tracer; plane++)
        if (plane != PLANE_MZ)
            parts[count++] =
                (Part){named(array, groups[side], rap_field_name(format_stored_field(header, plane))),
                       PART_SIDE, .held = held->planes[plane]};
    array.bytes = true;
    parts[count++] = (Part){named(array, groups[side], "kind"), PART_SIDE, .held = held->kind};
    return count;
}

int format_parts(const SnapshotHeader *header, rap_block block, const StartState *start,
                 Part parts[MOST_PARTS]) {
    const rap_settings *settings = &header->settings;
    const int dimensions = settings->grid.ny ? 2 : 1;
    int count = 0;
    for (int axis = 0; axis < 2; axis++) {
        if (axis < dimensions)
            parts[count++] = axis_part(settings, block, axis, PART_CENTRES);
        parts[count++] = axis_part(settings, block, axis, PART_EDGES);
        if (header->format >= 2)
            parts[count++] = axis_part(settings, block, axis, PART_VOLUMES);
        if (grid_axis(settings, axis).spacing == RAP_MAPPED)
            parts[count++] =
                (Part){undivided(format_mapping(settings, axis), block), PART_MAPPING, .axis = axis};
    }
    if (header->format >= 2)
        parts[count++] = (Part){undivided((Array){"time", .columns = 1, .block = {0, 0, 1, 1, 0, 1}}, block),
                                .kind = PART_TIME};
    /* The planes, and then what is derived from them. */
    for (int n = 0; n <= RAP_FIELD_VY + (header->format >= 3); n++) {
        const rap_field field = n > RAP_FIELD_VY   ? RAP_FIELD_E
                                : n == RAP_FIELD_E ? format_stored_field(header, PLANE_TAU)
                                                   : (rap_field)n;
        if (field == RAP_FIELD_TRACER && !settings->tracer)
            continue;
        parts[count++] = (Part){format_field(settings, field, block), PART_FIELD, .field = field};
        if (field > RAP_FIELD_E && field <= RAP_FIELD_VY && header->has_exact && dimensions == 1)
            parts[count++] = (Part){named(cells(settings, block), "exact/", rap_field_name(field)),
                                    PART_EXACT, .field = field};
    }
    parts[count] = (Part){named(cells(settings, block), "", "troubled"), .kind = PART_TROUBLED};
    parts[count++].array.bytes = true;
    for (int side = 0; side < 2 * dimensions; side++)
        if (settings->boundary[side] == RAP_FIXED || settings->boundary[side] == RAP_CUSTOM)
            count += side_parts(header, block, &start->sides[side], side, parts + count);
    return count;
}

static const struct {
    const char *object, *name;
    size_t offset;
    bool integer;
    int since; /* the first format that has it; earlier ones leave it zero */
} NUMBERS[] = {
    {"/", "time", offsetof(SnapshotHeader, progress.time), false, 1},
    {"/", "step", offsetof(SnapshotHeader, progress.step), true, 1},
    {FORMAT_RESUME, "dt", offsetof(SnapshotHeader, progress.dt), false, 1},
    {FORMAT_RESUME, "step_troubled_fraction", offsetof(SnapshotHeader, progress.step_troubled_fraction),
     false, 1},
    {FORMAT_RESUME, "step_fallback_cells", offsetof(SnapshotHeader, progress.step_fallback_cells), true, 1},
    {FORMAT_RESUME, "faces", offsetof(SnapshotHeader, progress.faces), true, 1},
    {FORMAT_RESUME, "troubled_faces", offsetof(SnapshotHeader, progress.troubled_faces), true, 1},
    {FORMAT_RESUME, "fallback_cells", offsetof(SnapshotHeader, progress.fallback_cells), true, 1},
    {FORMAT_RESUME, "retried_steps", offsetof(SnapshotHeader, progress.retried_steps), true, 1},
    {FORMAT_RESUME, "seconds", offsetof(SnapshotHeader, progress.seconds), false, 1},
    {FORMAT_RESUME, "tracer_min", offsetof(SnapshotHeader, tracer_range[0]), false, 1},
    {FORMAT_RESUME, "tracer_max", offsetof(SnapshotHeader, tracer_range[1]), false, 1},
    {FORMAT_RESUME, "number", offsetof(SnapshotHeader, place.number), true, 1},
    {FORMAT_RESUME, "provisional", offsetof(SnapshotHeader, place.provisional), true, 1},
    {FORMAT_RESUME, "lineage", offsetof(SnapshotHeader, place.lineage), true, 1},
    {FORMAT_RESUME, "has_case", offsetof(SnapshotHeader, has_case), true, 1},
    {FORMAT_RESUME, "has_exact", offsetof(SnapshotHeader, has_exact), true, 1},
    {FORMAT_RESUME, "start_D", offsetof(SnapshotHeader, progress.start_D), false, 2},
    {FORMAT_RESUME, "start_E", offsetof(SnapshotHeader, progress.start_E), false, 2},
    {FORMAT_RESUME, "entered_D", offsetof(SnapshotHeader, progress.entered_D), false, 2},
    {FORMAT_RESUME, "entered_E", offsetof(SnapshotHeader, progress.entered_E), false, 2},
    {FORMAT_RESUME, "vacuum_cells", offsetof(SnapshotHeader, progress.vacuum_cells), true, 2},
    {FORMAT_RESUME, "vacuum_density", offsetof(SnapshotHeader, vacuum), false, 2},
    {FORMAT_RESUME, "origin", offsetof(SnapshotHeader, place.origin), true, 2},
    {FORMAT_RESUME, "frames", offsetof(SnapshotHeader, place.frames), true, 2},
    {FORMAT_RESUME, "framed", offsetof(SnapshotHeader, place.framed), true, 2},
    {FORMAT_RESUME, "owing_cells", offsetof(SnapshotHeader, progress.owing_cells), true, 3},
    {FORMAT_RESUME, "start_tau", offsetof(SnapshotHeader, progress.start_tau), false, 3},
    {FORMAT_RESUME, "entered_tau", offsetof(SnapshotHeader, progress.entered_tau), false, 3},
    {FORMAT_RESUME, "density_unit", offsetof(SnapshotHeader, unit), false, 3},
};
enum { NUMBER_COUNT = sizeof NUMBERS / sizeof NUMBERS[0] };

/* Leaves room to count on without overflow. */
static const int64_t LARGEST_COUNT = INT64_MAX / 2;

void format_write_numbers(Hdf *file, const SnapshotHeader *header) {
    for (int n = 0; n < NUMBER_COUNT; n++)
        hdf_write_number(file, NUMBERS[n].object, NUMBERS[n].name,
                         NUMBERS[n].integer ? H5T_NATIVE_INT64 : H5T_NATIVE_DOUBLE,
                         (const char *)header + NUMBERS[n].offset);
}

void format_read_numbers(Hdf *file, SnapshotHeader *header) {
    for (int n = 0; n < NUMBER_COUNT && !file->failed; n++) {
        if (NUMBERS[n].since > header->format)
            continue;
        void *value = (char *)header + NUMBERS[n].offset;
        hdf_read_number(file, NUMBERS[n].object, NUMBERS[n].name,
                        NUMBERS[n].integer ? H5T_NATIVE_INT64 : H5T_NATIVE_DOUBLE, value);
        if (NUMBERS[n].integer ? *(int64_t *)value < 0 || *(int64_t *)value > LARGEST_COUNT
                               : !isfinite(*(double *)value))
            hdf_fail(file, "the attribute %s is out of range", NUMBERS[n].name);
    }
}
