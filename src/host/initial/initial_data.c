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

void data_free(InitialData *data) {
    for (int n = 0; n < MEMBERS; n++)
        free(data->values[n]);
    for (int axis = 0; axis < 2; axis++)
        free(data->coordinates[axis].points);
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
    bool read = name == data->axes[0] || name == data->axes[1];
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
    static const char *const names[][2][5] = {
        [RAP_CARTESIAN] = {{"x", "r", "radius", "x1"}, {"y", "z", "theta", "x2"}},
        [RAP_CYLINDRICAL] = {{"r", "radius", "x", "x1"}, {"z", "y", "theta", "x2"}},
        [RAP_SPHERICAL] = {{"r", "radius", "x", "x1"}, {"theta", "y", "z", "x2"}}};
    return names[data->grid->grid.geometry][axis];
}

static bool axis_starts(const InitialData *data, int axis, char letter) {
    return data->axes[axis] != NO_NAME && letter_lower(data->names[data->axes[axis]][0]) == letter;
}

static rap_geometry geometry_of(const InitialData *data, bool profile) {
    const rap_geometry own = data->grid->grid.geometry;
    if (data->options.has_geometry)
        return data->options.geometry;
    if (!data->grid->grid.ny)
        return own;
    if (axis_starts(data, 1, 't'))
        return RAP_SPHERICAL;
    if (axis_starts(data, 1, 'z'))
        return RAP_CYLINDRICAL;
    if (!profile || data->along_y)
        return own;
    return own != RAP_CARTESIAN ? RAP_SPHERICAL : axis_starts(data, 0, 'r') ? RAP_CYLINDRICAL : own;
}

static bool has_pair(const InitialData *data, int first) {
    return data->fields[first] != NO_NAME || data->fields[first + 1] != NO_NAME;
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
    const bool four = letter_lower(name[0]) == 'u';
    const int first = four ? MEMBER_UX : MEMBER_VX, other = four ? MEMBER_VX : MEMBER_UX, y = axis == 'y';
    if (axis != '-' && (data->fields[first + y] != NO_NAME || data->fields[other + y] != NO_NAME) &&
        (name[1] || data->fields[MEMBER_VY] != NO_NAME || data->fields[MEMBER_UY] != NO_NAME || profile))
        return;
    const bool bare = !name[1] || words_equal(name, "vel") || words_equal(name, "velocity");
    const bool clear =
        bare ? profile && !four && !data->along_y : letter_lower(name[1]) != 'e' && !strpbrk(name, "123");
    if (clear && axis != '-' && !has_pair(data, other) && !(y && profile && data->geometry == RAP_SPHERICAL))
        data->fields[first + y] = index;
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

rap_status data_interpret(InitialData *data, bool profile, rap_error *error) {
    /* Without a radius, and on a grid without that angle, theta is more likely the temperature. */
    if (data->axes[0] == NO_NAME && axis_starts(data, 1, 't') && !data->options.interpolate &&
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
    for (int n = 0; n < MEMBERS; n++)
        data->fields[n] = data_find(data, member_name(n));
    if (has_pair(data, MEMBER_VX) && has_pair(data, MEMBER_UX))
        return DATA_REFUSE(data, "%s",
                           "it may hold the velocity vx, vy or the four-velocity ux, uy, not both");
    for (int n = 0; n < data->name_count; n++)
        place_velocity(data, n, profile);
    for (int n = 0; n < data->name_count; n++)
        if (data->ignored[n] && velocity_axis(data->names[n], data->geometry) == 'x' &&
            !has_pair(data, MEMBER_VX) && !has_pair(data, MEMBER_UX))
            return refuse_velocity(data, n, error);
    return RAP_OK;
}

void data_warn_ignored(InitialData *data, int name) {
    data_warn(data, "initial.file: '%s' is ignored; %s", data->names[name],
              velocity_advice(data->names[name], data->geometry).text);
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
