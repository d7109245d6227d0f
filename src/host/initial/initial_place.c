/* From a point of the grid to the file's coordinates, and from the file's velocities to the grid's. */
#include "initial/initial_place.h"

#include <math.h>

static bool grid_is_polar(const InitialData *data) {
    return data->grid->grid.ny && data->grid->grid.geometry == RAP_SPHERICAL;
}

bool place_is_cross_section(const InitialData *data) {
    return data->geometry == RAP_CYLINDRICAL && data->grid->grid.geometry == RAP_CARTESIAN &&
           data->grid->grid.ny && !data->grid->grid.nz && data->cells[1] == 1 && !data->along_y;
}

bool place_file_is_polar(const InitialData *data) {
    return data->grid->grid.ny && (data->geometry == RAP_SPHERICAL || place_is_cross_section(data));
}

bool place_is_turned(const InitialData *data) {
    return data->grid->grid.nz ? data->geometry != RAP_CARTESIAN
                               : place_file_is_polar(data) != grid_is_polar(data);
}

/* Of a straight coordinate. */
static int parallel_axis(const InitialData *data, int axis) {
    const int own = axis == 0 && data->along_y && data->grid->grid.ny ? 1 : axis;
    if (data->grid->grid.nz && own == 1 && data->geometry != RAP_SPHERICAL &&
        (data->geometry == RAP_CYLINDRICAL || data_axis_starts(data, axis, 'z')))
        return 2;
    return own;
}

int place_grid_axis(const InitialData *data, int axis) {
    const int own = parallel_axis(data, axis);
    return place_is_turned(data) && own != 2 ? NO_AXIS : own;
}

static double share(double part, double whole) {
    return whole > 0 ? part / whole : 0;
}

/* e_r = (sin theta, cos theta) and e_theta = (cos theta, -sin theta): a reflection, and so its own inverse.
 * At x < 0, theta grows the other way round. */
static Location in_plane(double first, double second, double sine, double cosine) {
    const double sense = sine < 0 ? -1 : 1;
    return (Location){.at = {first, second}, .unit = {{sine, cosine}, {sense * cosine, -sense * sine}}};
}

/* With the same bits for any order and signs of the components. */
static double length_of(double x, double y, double z) {
    const double low = fmin(fabs(x), fabs(y)), high = fmax(fabs(x), fabs(y));
    return hypot(fmax(high, fabs(z)), hypot(fmax(low, fmin(high, fabs(z))), fmin(low, fabs(z))));
}

/* The file's axis is z. On it, a velocity across it has no direction, and so vanishes. */
static Location about_axis(rap_geometry geometry, rap_point point) {
    const double across = length_of(point.x, point.y, 0), x = share(point.x, across),
                 y = share(point.y, across);
    if (geometry == RAP_CYLINDRICAL)
        return (Location){.at = {across, point.z}, .unit = {{x, y, 0}, {0, 0, 1}}};
    const double radius = length_of(point.x, point.y, point.z), cosine = share(point.z, radius);
    const double from_pole = radius > 0 ? atan2(across, fabs(point.z)) : M_PI_2;
    return (Location){.at = {radius, point.z < 0 ? M_PI - from_pole : from_pole},
                      .unit = {{share(point.x, radius), share(point.y, radius), cosine},
                               {cosine * x, cosine * y, -share(across, radius)}},
                      .from_pole = from_pole,
                      .height = point.z};
}

static Location turned_place(const InitialData *data, rap_point point) {
    if (data->grid->grid.nz)
        return about_axis(data->geometry, point);
    if (grid_is_polar(data))
        return in_plane(point.x * sin(point.y), point.x * cos(point.y), sin(point.y), cos(point.y));
    const double radius = hypot(point.x, point.y);
    return in_plane(radius, atan2(fabs(point.x), point.y), share(point.x, radius), share(point.y, radius));
}

Location place_of(const InitialData *data, rap_point point) {
    Location place = {0};
    if (place_is_turned(data)) {
        place = turned_place(data, point);
        place.at[0] = place.at[data->along_y];
        return place;
    }
    const double position[DATA_AXES] = {point.x, point.y, point.z};
    for (int axis = 0; axis < DATA_AXES; axis++)
        place.at[axis] = position[parallel_axis(data, axis)];
    return place;
}

rap_state place_turn(const Location *place, rap_state state) {
    const double first = state.ux, second = state.uy;
    double *const components[DATA_AXES] = {&state.ux, &state.uy, &state.uz};
    for (int axis = 0; axis < DATA_AXES; axis++)
        *components[axis] = place->unit[0][axis] * first + place->unit[1][axis] * second;
    return state;
}
