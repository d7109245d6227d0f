/* Tells from their names which datasets or columns are fields and coordinates. */
#include "initial/initial_data.h"

#include "settings/velocity.h"
#include "support/words.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void data_warn(InitialData *data, const char *format, ...) {
    if (data->warning_count == MOST_DATA_WARNINGS)
        return;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(data->warnings[data->warning_count++], sizeof data->warnings[0], format, arguments);
    va_end(arguments);
}

static void free_brick(Brick *brick) {
    for (int n = 0; n < MEMBERS; n++)
        free(brick->values[n]);
}

void data_free(InitialData *data) {
    free_brick(&data->brick);
    for (int64_t n = 0; n < 2 * data->pair_count; n++)
        free_brick(&data->pairs[n / 2][n % 2]);
    free(data->pairs);
    for (int axis = 0; axis < DATA_AXES; axis++)
        free(data->coordinates[axis].points);
}

void brick_store(Brick *brick, int64_t index, rap_state state) {
    const double values[MEMBERS] = {
        [MEMBER_RHO] = state.rho, [MEMBER_P] = state.p,   [MEMBER_VX] = state.vx,
        [MEMBER_VY] = state.vy,   [MEMBER_VZ] = state.vz, [MEMBER_UX] = state.ux,
        [MEMBER_UY] = state.uy,   [MEMBER_UZ] = state.uz, [MEMBER_TRACER] = state.tracer};
    for (int n = 0; n < MEMBERS; n++)
        brick->values[n][index] = values[n];
}

DataBox data_box_in_file(const InitialData *data, DataBox box) {
    for (int axis = 0; axis < DATA_AXES; axis++)
        if (data->coordinates[axis].falls)
            box.start[axis] = data->cells[axis] - box.start[axis] - box.count[axis];
    return box;
}

NameList data_some_names(const InitialData *data, const bool chosen[MOST_NAMES]) {
    NameList list = {"nothing"};
    size_t used = 0;
    int more = 0;
    for (int n = 0; n < data->name_count; n++) {
        if (!chosen[n])
            continue;
        if (more || used + strlen(data->names[n]) + sizeof ", '' and 512 more" > sizeof list.text)
            more++;
        else
            used += (size_t)snprintf(list.text + used, sizeof list.text - used, "%s'%s'", used ? ", " : "",
                                     data->names[n]);
    }
    if (more)
        (void)snprintf(list.text + used, sizeof list.text - used, " and %d more", more);
    return list;
}

NameList data_names(const InitialData *data) {
    bool all[MOST_NAMES];
    memset(all, true, sizeof all);
    return data_some_names(data, all);
}

bool data_reads(const InitialData *data, int name) {
    bool read = false;
    for (int axis = 0; axis < DATA_AXES; axis++)
        read = read || name == data->axes[axis];
    for (int n = 0; n < MEMBERS; n++)
        read = read || name == data->fields[n];
    return read;
}

int data_find(const InitialData *data, const char *name) {
    int found = NO_NAME;
    for (int n = 0; n < data->name_count; n++)
        if (words_equal(data->names[n], name) && (found == NO_NAME || strcmp(data->names[n], name) == 0))
            found = n;
    return found;
}

const char *const *data_axis_names(const InitialData *data, int axis) {
    static const char *const names[][DATA_AXES][5] = {
        [RAP_CARTESIAN] = {{"x", "r", "radius", "x1"}, {"y", "z", "theta", "x2"}},
        [RAP_CYLINDRICAL] = {{"r", "radius", "x", "x1"}, {"z", "y", "theta", "x2"}},
        [RAP_SPHERICAL] = {{"r", "radius", "x", "x1"}, {"theta", "y", "z", "x2"}}};
    static const char *const solid[DATA_AXES][5] = {
        {"x", "r", "radius", "x1"}, {"y", "theta", "x2"}, {"z", "x3"}};
    return data->solid ? solid[axis] : names[data->grid->grid.geometry][axis];
}

void data_find_axes(InitialData *data) {
    for (int axis = 0; axis < DATA_AXES; axis++) {
        data->axes[axis] = NO_NAME;
        for (const char *const *name = data_axis_names(data, axis); *name && data->axes[axis] < 0; name++)
            data->axes[axis] = data_find(data, *name);
    }
}

bool data_axis_starts(const InitialData *data, int axis, char letter) {
    return data->axes[axis] != NO_NAME && letter_lower(data->names[data->axes[axis]][0]) == letter;
}

static rap_geometry geometry_of(const InitialData *data, bool profile) {
    const rap_geometry own = data->grid->grid.geometry;
    if (data->options.has_geometry)
        return data->options.geometry;
    if (!data->grid->grid.ny)
        return own;
    if (data_axis_starts(data, 1, 't'))
        return RAP_SPHERICAL;
    if (data->grid->grid.nz) /* which has a z of its own */
        return !data_axis_starts(data, 0, 'r') ? own : profile ? RAP_SPHERICAL : RAP_CYLINDRICAL;
    if (data_axis_starts(data, 1, 'z'))
        return RAP_CYLINDRICAL;
    if (!profile || data->along_y)
        return own;
    return own != RAP_CARTESIAN ? RAP_SPHERICAL : data_axis_starts(data, 0, 'r') ? RAP_CYLINDRICAL : own;
}

/* The member that holds a component of the velocity, or of the four-velocity. */
static int component(bool four, int axis) {
    static const int members[2][DATA_AXES] = {{MEMBER_VX, MEMBER_VY, MEMBER_VZ},
                                              {MEMBER_UX, MEMBER_UY, MEMBER_UZ}};
    return members[four][axis];
}

bool data_has_component(const InitialData *data, int axis) {
    return data->fields[component(false, axis)] != NO_NAME || data->fields[component(true, axis)] != NO_NAME;
}

int *data_optional_field(InitialData *data) {
    if (data->grid->grid.nz || !data_has_component(data, 2))
        return NULL;
    return &data->fields[component(data->fields[MEMBER_VZ] == NO_NAME, 2)];
}

static bool has_vector(const InitialData *data, bool four) {
    bool found = false;
    for (int axis = 0; axis < DATA_AXES; axis++)
        found = found || data->fields[component(four, axis)] != NO_NAME;
    return found;
}

static bool is_four_velocity(const char *name) {
    return letter_lower(name[0]) == 'u';
}

/* In r-z data vz is the second velocity, unless they have a vy as well. */
static bool is_third_velocity(const InitialData *data, int index) {
    const char *name = data->names[index];
    if (!velocity_axis(name, data->geometry) || !(words_equal(name + 1, "z") || words_equal(name + 1, "_z")))
        return false;
    return data->geometry != RAP_CYLINDRICAL || data_find(data, "vy") != NO_NAME ||
           data_find(data, "uy") != NO_NAME;
}

static bool takes_third_velocity(const InitialData *data) {
    return data->geometry == RAP_CARTESIAN && data->grid->grid.geometry == RAP_CARTESIAN;
}

/* After the other two, whose kind it must share. vz goes before v_z. */
static void place_third_velocity(InitialData *data, int index) {
    const bool four = is_four_velocity(data->names[index]);
    int *field = &data->fields[component(four, 2)];
    if (!takes_third_velocity(data) || has_vector(data, !four))
        data->ignored[index] = true;
    else if (*field == NO_NAME || strcmp(data->names[index], member_name(component(four, 2))) == 0)
        *field = index;
}

/* The energy densities of radiation and of heat, whose names only look like a four-velocity's. */
static bool is_energy(const char *name) {
    return words_equal(name, "urad") || words_equal(name, "u_rad") || words_equal(name, "uth") ||
           words_equal(name, "u_th");
}

/* vr, v_z and the like stand in for a component that is missing. The numbered ones differ from code to code,
 * and a bare u is as often an energy. */
static void place_velocity(InitialData *data, int index, bool profile) {
    const char *name = data->names[index];
    const char axis = velocity_axis(name, data->geometry);
    if (!axis || is_energy(name))
        return;
    const bool four = is_four_velocity(name), y = axis == 'y', planar = axis == 'x' || y;
    if (planar && data_has_component(data, y) && (name[1] || data_has_component(data, 1) || profile))
        return;
    const bool bare = !name[1] || words_equal(name, "vel") || words_equal(name, "velocity");
    const bool clear =
        bare ? profile && !four && !data->along_y : letter_lower(name[1]) != 'e' && !strpbrk(name, "123");
    if (clear && planar && !has_vector(data, !four) && !(y && profile && data->geometry == RAP_SPHERICAL))
        data->fields[component(four, y)] = index;
    else
        data->ignored[index] = true;
}

/* Says all that must be renamed at once, since such files name their coordinate otherwise too. */
static rap_status refuse_velocity(const InitialData *data, int name, rap_error *error) {
    return DATA_REFUSE(data,
                       "'%s' would be ignored; name the velocity 'vx' and 'vy', or the four-velocity "
                       "'ux' and 'uy'.%s%s It holds %s",
                       data->names[name],
                       words_equal(data->names[name], "vel1")
                           ? " In Athena++, vel1 is a four-velocity if the run was relativistic."
                           : "",
                       data->options.interpolate && data->axes[0] == NO_NAME
                           ? " Also name the coordinate 'x' or 'r', which interpolate needs."
                           : "",
                       data_names(data).text);
}

static rap_status place_fields(InitialData *data, bool profile, rap_error *error) {
    for (int n = 0; n < MEMBERS; n++)
        data->fields[n] = n == MEMBER_VZ || n == MEMBER_UZ ? NO_NAME : data_find(data, member_name(n));
    if (has_vector(data, false) && has_vector(data, true))
        return DATA_REFUSE(data, "%s",
                           "it may hold the velocity vx, vy or the four-velocity ux, uy, not both");
    for (int n = 0; n < data->name_count; n++)
        if (!is_third_velocity(data, n))
            place_velocity(data, n, profile);
    for (int n = 0; n < data->name_count; n++)
        if (data->ignored[n] && velocity_axis(data->names[n], data->geometry) == 'x' &&
            !has_vector(data, false) && !has_vector(data, true))
            return refuse_velocity(data, n, error);
    for (int n = 0; n < data->name_count; n++)
        if (is_third_velocity(data, n))
            place_third_velocity(data, n);
    return RAP_OK;
}

rap_status data_place_axes(InitialData *data, bool profile, rap_error *error) {
    /* Without a radius, and on a grid without that angle, theta is more likely the temperature. */
    if (data->axes[0] == NO_NAME && data_axis_starts(data, 1, 't') && !data->options.interpolate &&
        !(data->grid->grid.ny && data->grid->grid.geometry == RAP_SPHERICAL))
        data->axes[1] = NO_NAME;
    data->along_y = profile && data->axes[0] == NO_NAME && data->axes[1] != NO_NAME;
    if (profile && !data->along_y)
        data->axes[1] = NO_NAME;
    data->geometry = geometry_of(data, profile);
    if (data->along_y) {
        data->axes[0] = data->axes[1];
        data->axes[1] = NO_NAME;
    }
    if (data->solid && data->geometry != RAP_CARTESIAN)
        return DATA_REFUSE(
            data, "%s",
            "data of three dimensions must be Cartesian, with the coordinates 'x', 'y' and 'z'; "
            "resample them, or save one slice in r and z, or in r and theta");
    return RAP_OK;
}

rap_status data_interpret(InitialData *data, bool profile, rap_error *error) {
    TRY(data_place_axes(data, profile, error));
    return place_fields(data, profile, error);
}

rap_status data_report_ignored(InitialData *data, int name, rap_error *error) {
    const char *text = data->names[name];
    if (is_third_velocity(data, name) && data->grid->grid.geometry != RAP_CARTESIAN)
        return DATA_REFUSE(data,
                           "its third velocity '%s' is not zero, but a curved grid has only two; leave it "
                           "out, or use a Cartesian grid",
                           text);
    if (is_third_velocity(data, name) && takes_third_velocity(data))
        return DATA_REFUSE(data, "%s",
                           "it may hold the velocity vx, vy, vz or the four-velocity ux, uy, uz, not both");
    data_warn(data, "initial.file: '%s' is ignored; %s", text, velocity_advice(text, data->geometry).text);
    return RAP_OK;
}

int64_t data_take_points(InitialData *data, int axis, double *points) {
    const int64_t last = data->cells[axis] - 1;
    const bool falls = points[last] < points[0];
    /* Two points may coincide, to mark a jump. */
    for (int64_t n = 1; n <= last; n++) {
        const double step = points[n] - points[n - 1];
        if (!isfinite(step) || (falls ? step > 0 : step < 0) || points[last] == points[0]) {
            free(points);
            return n;
        }
    }
    for (int64_t n = 0; falls && n < last - n; n++) {
        const double kept = points[n];
        points[n] = points[last - n];
        points[last - n] = kept;
    }
    Coordinate *coordinate = &data->coordinates[axis];
    *coordinate = (Coordinate){.points = points, .falls = falls};
    memcpy(coordinate->name, data->names[data->axes[axis]], NAME_BYTES);
    return 0;
}

rap_status data_take_profile(InitialData *data, int64_t rows, double *points, rap_error *error) {
    data->brick.box = (DataBox){.count = {rows, 1, 1}};
    memcpy(data->cells, data->brick.box.count, sizeof data->cells);
    if (data->axes[0] == NO_NAME) {
        free(points);
        return RAP_OK;
    }
    const int64_t disorder = data_take_points(data, 0, points);
    if (disorder)
        return DATA_REFUSE(
            data,
            "'%s' must rise or fall throughout, but row %ld of the numbers is out of order; sort "
            "the rows. A table holds one dimension only",
            data->names[data->axes[0]], (long)disorder + 1);
    return RAP_OK;
}

rap_status data_refuse_coordinate(const InitialData *data, int axis, rap_error *error) {
    static const char *const names[][DATA_AXES] = {{"'x' or 'r'", "'y', 'z' or 'theta'", "'z'"},
                                                   {"'x'", "'y'", "'z'"}};
    if (data->options.row)
        return DATA_REFUSE(data, "interpolate needs a coordinate %s; return it from initial.row",
                           names[data->solid][axis]);
    return DATA_REFUSE(data,
                       "interpolate needs the values of a coordinate %s; rename it, or add it. It holds %s",
                       names[data->solid][axis], data_names(data).text);
}
