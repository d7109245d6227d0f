/* The list of a snapshot's datasets and attributes. */
#include "snapshots/format.h"

#include "settings/grid.h"
#include "settings/presence.h"

#include <math.h>
#include <stddef.h>
#include <stdio.h>

static Array named(Array array, const char *group, const char *name) {
    (void)snprintf(array.name, sizeof array.name, "%s%s", group, name);
    return array;
}

static Array cells(const rap_settings *settings, rap_block block) {
    return (Array){
        .sheets = settings->grid.nz, .rows = settings->grid.ny, .columns = settings->grid.nx, .block = block};
}

static bool is_conserved(rap_field field) {
    return field <= RAP_FIELD_E || field == RAP_FIELD_TAU || field == RAP_FIELD_MZ;
}

Array format_field(const rap_settings *settings, rap_field field, rap_block block) {
    Array array = cells(settings, block);
    array.narrow = settings->scheme.precision == RAP_SINGLE;
    return named(array, is_conserved(field) ? "conserved/" : "", rap_field_name(field));
}

rap_field format_stored_field(const SnapshotHeader *header, int plane) {
    return header->format < 3 && plane == PLANE_TAU ? RAP_FIELD_E : plane_field(plane);
}

int format_axes(const rap_settings *settings) {
    return settings->grid.nz ? 3 : 2;
}

const char *format_axis_name(PartKind kind, int axis) {
    static const char *const names[][AXES] = {
        [PART_CENTRES] = {"x", "y", "z"},
        [PART_EDGES] = {"grid/x_edges", "grid/y_edges", "grid/z_edges"},
        [PART_VOLUMES] = {"grid/x_volumes", "grid/y_volumes", "grid/z_volumes"},
        [PART_MAPPING] = {"grid/x_mapping", "grid/y_mapping", "grid/z_mapping"}};
    return names[kind][axis];
}

Array format_mapping(const rap_settings *settings, int axis) {
    const int64_t points = 2 * grid_axis(settings, axis).cells + 1;
    return named((Array){.columns = points, .block = block_line(0, points)}, "",
                 format_axis_name(PART_MAPPING, axis));
}

/* Whether the block holds cells of the grid's first line along an axis. */
static bool touches_axis(rap_block block, int axis) {
    return block_span(block, other_axis(axis, 0)).first == 0 &&
           block_span(block, other_axis(axis, 1)).first == 0;
}

/* A dataset that does not split belongs to the rank with the first cell. */
static Array undivided(Array array, rap_block block) {
    if (block.i0 != 0 || !touches_axis(block, 0))
        array.block = (rap_block){0};
    return array;
}

/* The centres, edges or volumes along an axis. They belong to the ranks whose blocks touch that axis. */
static Part axis_part(const rap_settings *settings, rap_block block, int axis, PartKind kind) {
    const bool edges = kind == PART_EDGES;
    const int64_t whole = grid_axis(settings, axis).cells;
    const BlockSpan own = block_span(block, axis);
    Array array = {.columns = whole + edges};
    if (touches_axis(block, axis))
        array.block = block_line(own.first, own.count + (edges && own.first + own.count == whole));
    return (Part){named(array, "", format_axis_name(kind, axis)), kind, .axis = axis};
}

/* The depth is the slowest dimension; then come the other axes, of which a 1D grid has one of one cell. */
static Array side_array(const rap_settings *settings, rap_block block, int side) {
    const int first = other_axis(side / 2, 0), second = other_axis(side / 2, 1);
    const BlockSpan depth = {0, GHOSTS}, along = block_span(block, first), across = block_span(block, second);
    const int64_t columns = grid_axis(settings, first).cells;
    if (!settings->grid.nz)
        return (Array){.rows = GHOSTS, .columns = columns, .block = block_spanning(along, depth, across)};
    return (Array){.sheets = GHOSTS,
                   .rows = grid_axis(settings, second).cells,
                   .columns = columns,
                   .block = block_spanning(along, across, depth)};
}

static int side_parts(const SnapshotHeader *header, rap_block block, const BoundaryCells *held, int side,
                      Part *parts) {
    static const char *const groups[SIDES] = {"resume/x_min/", "resume/x_max/", "resume/y_min/",
                                              "resume/y_max/", "resume/z_min/", "resume/z_max/"};
    Array array = side_array(&header->settings, block, side);
    if (!held->kind)
        array.block = (rap_block){0};
    int count = 0;
    for (int plane = 0; plane < MAX_PLANES; plane++) {
        const rap_field field = format_stored_field(header, plane);
        if (settings_have_field(&header->settings, field))
            parts[count++] = (Part){named(array, groups[side], rap_field_name(field)), PART_SIDE,
                                    .held = held->planes[plane]};
    }
    array.bytes = true;
    parts[count++] = (Part){named(array, groups[side], "kind"), PART_SIDE, .held = held->kind};
    return count;
}

/* The planes, and then what is derived from them, beginning with rho. */
static int field_parts(const SnapshotHeader *header, rap_block block, Part *parts) {
    static const rap_field derived[] = {RAP_FIELD_RHO, RAP_FIELD_VX, RAP_FIELD_VY, RAP_FIELD_VZ, RAP_FIELD_E};
    const rap_settings *settings = &header->settings;
    int count = 0;
    for (int n = 0; n < MAX_PLANES + (int)(sizeof derived / sizeof *derived); n++) {
        const rap_field field = n < MAX_PLANES ? plane_field(n) : derived[n - MAX_PLANES];
        if (!settings_have_field(settings, field) || (field == RAP_FIELD_TAU && header->format < 3))
            continue;
        parts[count++] = (Part){format_field(settings, field, block), PART_FIELD, .field = field};
        if (!is_conserved(field) && header->has_exact && grid_dimensions(settings) == 1)
            parts[count++] = (Part){named(cells(settings, block), "exact/", rap_field_name(field)),
                                    PART_EXACT, .field = field};
    }
    return count;
}

int format_parts(const SnapshotHeader *header, rap_block block, const StartState *start,
                 Part parts[MOST_PARTS]) {
    const rap_settings *settings = &header->settings;
    const int dimensions = grid_dimensions(settings);
    int count = 0;
    for (int axis = 0; axis < format_axes(settings); axis++) {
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
        parts[count++] = (Part){undivided((Array){"time", .columns = 1, .block = block_line(0, 1)}, block),
                                .kind = PART_TIME};
    count += field_parts(header, block, parts + count);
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
