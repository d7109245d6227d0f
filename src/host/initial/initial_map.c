/* From a point of the grid to the file's coordinates, and from the file's velocities to the grid's. */
#include "initial/initial_map.h"

#include "analysis/resample.h"
#include "analysis/velocity.h"
#include "settings/grid.h"

#include <inttypes.h>
#include <stddef.h>

/* A point in the file's coordinates, and the unit vector along its radius. */
typedef struct {
    double at[2], outward[2];
} Location;

static bool grid_is_polar(const InitialData *data) {
    return data->grid->grid.ny && data->grid->grid.geometry == RAP_SPHERICAL;
}

/* On a Cartesian grid, the profile of a cylinder is seen along its axis. */
static bool is_cross_section(const InitialData *data) {
    return data->geometry == RAP_CYLINDRICAL && data->grid->grid.geometry == RAP_CARTESIAN &&
           data->grid->grid.ny && data->cells[1] == 1 && !data->along_y;
}

static bool file_is_polar(const InitialData *data) {
    return data->grid->grid.ny && (data->geometry == RAP_SPHERICAL || is_cross_section(data));
}

static bool is_turned(const InitialData *data) {
    return file_is_polar(data) != grid_is_polar(data);
}

static Location locate(const InitialData *data, rap_point point) {
    Location place = {{point.x, point.y}, {1, 0}};
    if (is_turned(data) && grid_is_polar(data)) {
        place = (Location){{point.x * sin(point.y), point.x * cos(point.y)}, {sin(point.y), cos(point.y)}};
    } else if (is_turned(data)) {
        const double radius = hypot(point.x, point.y);
        place = (Location){{radius, atan2(fabs(point.x), point.y)},
                           {radius > 0 ? point.x / radius : 0, radius > 0 ? point.y / radius : 0}};
    }
    if (data->along_y && data->grid->grid.ny)
        place.at[0] = place.at[1];
    return place;
}

/* e_r = (sin theta, cos theta) and e_theta = (cos theta, -sin theta): a reflection, and so its own inverse.
 * At x < 0, theta grows the other way round. */
static rap_state turn(rap_state state, Location place) {
    const double first = state.ux, second = place.outward[0] < 0 ? -state.uy : state.uy;
    state.ux = place.outward[0] * first + place.outward[1] * second;
    state.uy = place.outward[1] * first - place.outward[0] * second;
    return state;
}

/* The gap between the points at an end; more than one, if they mark a jump. */
static double end_spacing(const InitialData *data, int axis, bool high) {
    const double *points = data->coordinates[axis].points;
    const int64_t last = data->cells[axis] - 1;
    double spacing = 0;
    for (int64_t n = 1; n <= last && spacing == 0; n++)
        spacing = high ? points[last] - points[last - n] : points[n] - points[0];
    return spacing;
}

/* The length of a periodic axis whose cells the file's points are the centres of, or else 0. */
static double period_of(const InitialData *data, int axis) {
    const int own = data->along_y && data->grid->grid.ny ? 1 : axis;
    if (is_turned(data) || data->grid->boundary[own ? RAP_Y_MIN : RAP_X_MIN] != RAP_PERIODIC)
        return 0;
    const GridAxis along = grid_axis(data->grid, own);
    const double *points = data->coordinates[axis].points;
    const double before = points[0] - along.low, after = along.high - points[data->cells[axis] - 1];
    const bool fills = before >= 0 && after >= 0 && before + after > 0 &&
                       before + after <= end_spacing(data, axis, false) + end_spacing(data, axis, true);
    return fills ? along.high - along.low : 0;
}

/* The extremes of the file's coordinates lie on the grid's rim, or nearest to the origin. */
static void check_reach(InitialData *data, int axis) {
    const rap_settings *grid = data->grid;
    const int64_t nx = grid->grid.nx, ny = grid->grid.ny ? grid->grid.ny : 1;
    double low = INFINITY, high = -INFINITY;
    for (int64_t j = 0; j < ny; j++)
        for (int64_t i = 0; i < nx; i += j == 0 || j == ny - 1 || i == nx - 1 ? 1 : nx - 1) {
            const double at = locate(data, rap_grid_point(grid, i, j)).at[axis];
            low = fmin(low, at);
            high = fmax(high, at);
        }
    if (axis == 0 && is_turned(data) && file_is_polar(data) && !data->along_y && grid->grid.x[0] < 0 &&
        grid->grid.x[1] > 0 && grid->grid.y[0] < 0 && grid->grid.y[1] > 0)
        low = 0;
    const Coordinate *coordinate = &data->coordinates[axis];
    const double first = coordinate->points[0], last = coordinate->points[data->cells[axis] - 1];
    if (low < first - end_spacing(data, axis, false) || high > last + end_spacing(data, axis, true))
        data_warn(
            data,
            "initial.file: its '%s' covers %g to %g, but the grid needs %g to %g; the cells beyond take "
            "the nearest state in the file",
            coordinate->name, first, last, low, high);
}

/* A point may lie anywhere in its cell, as those of linspace(0, 1, nx) do. */
static void check_centres(InitialData *data, int axis) {
    const Coordinate *coordinate = &data->coordinates[axis];
    const GridAxis along = grid_axis(data->grid, axis);
    double worst = 0.6;
    int64_t cell = -1;
    for (int64_t n = 0; n < along.cells; n++) {
        const double off = fabs(coordinate->points[n] - grid_centre(&along, n)) / grid_width(&along, n);
        if (off > worst) {
            worst = off;
            cell = n;
        }
    }
    if (cell >= 0)
        data_warn(
            data,
            "initial.file: its coordinate '%s' does not match the grid: the values at %g go into the cell "
            "at %c = %g. To place them by their coordinates, add interpolate = true to initial",
            coordinate->name, coordinate->points[cell], along.name, grid_centre(&along, cell));
}

static rap_status check_in_place(InitialData *data, rap_error *error) {
    const int64_t nx = data->grid->grid.nx, ny = data->grid->grid.ny ? data->grid->grid.ny : 1;
    if (data->cells[0] != nx || data->cells[1] != ny)
        return DATA_REFUSE(data,
                           "it has %" PRId64 " rows, but the grid has %" PRId64
                           " cells%s; to resample it, add interpolate = true to initial",
                           data->cells[0], nx * ny, ny > 1 ? " in two dimensions" : "");
    if (ny > 1 && is_turned(data))
        data_warn(data,
                  "initial.file: only one of the file and the grid is in r and theta. To map the one onto "
                  "the other, add interpolate = true to initial");
    else
        for (int axis = 0; axis < 2; axis++)
            if (data->coordinates[axis].points)
                check_centres(data, axis);
    return RAP_OK;
}

rap_status map_check(InitialData *data, rap_error *error) {
    if (!data->options.interpolate)
        return check_in_place(data, error);
    if (data->cells[1] > 1 && !data->grid->grid.ny)
        return DATA_REFUSE(data, "%s", "it has two dimensions, but the grid has one");
    for (int axis = 0; axis < 1 + (data->cells[1] > 1); axis++) {
        if (!data->coordinates[axis].points)
            return DATA_REFUSE(
                data, "interpolate needs the values of a coordinate %s; rename it, or add it. It holds %s",
                axis ? "'y', 'z' or 'theta'" : "'x' or 'r'", data_names(data).text);
        check_reach(data, axis);
    }
    return RAP_OK;
}

int64_t map_index(const InitialData *data, int axis, int64_t index) {
    return data->coordinates[axis].falls ? data->cells[axis] - 1 - index : index;
}

rap_state map_stored(const InitialData *data, int64_t i, int64_t j) {
    const int64_t index = (j - data->band.j0) * data->band.nx + i - data->band.i0;
    double values[MEMBERS];
    for (int n = 0; n < MEMBERS; n++)
        values[n] = data->values[n] ? data->values[n][index] : 0;
    return state_of_members(values);
}

/* A mean would hide a bad value. */
static rap_status state_at(const InitialData *data, int64_t i, int64_t j, rap_state *state,
                           rap_error *error) {
    const rap_state stored = map_stored(data, map_index(data, 0, i), map_index(data, 1, j));
    *state = with_four_velocity(stored);
    const char *fault = NULL;
    if (!(stored.rho > 0 && stored.p > 0 && isfinite(stored.rho + stored.p)))
        fault = "rho and p must be positive and finite";
    else if (!isfinite(state->ux) || !isfinite(state->uy))
        fault = "the speed must be below 1, the speed of light";
    else if (is_cross_section(data) && state->uy != 0)
        fault = "a Cartesian grid has no velocity along a cylinder's axis";
    if (!fault)
        return RAP_OK;
    const Coordinate *x = &data->coordinates[0], *y = &data->coordinates[1];
    const rap_state moving = with_velocity(stored);
    if (y->points)
        return DATA_REFUSE(data, "at %s = %g, %s = %g it has rho = %g, p = %g and the speed %g, but %s",
                           x->name, x->points[i], y->name, y->points[j], stored.rho, stored.p,
                           hypot(moving.vx, moving.vy), fault);
    return DATA_REFUSE(data, "at %s = %g it has rho = %g, p = %g and the speed %g, but %s", x->name,
                       x->points[i], stored.rho, stored.p, hypot(moving.vx, moving.vy), fault);
}

rap_status map_interpolate(const InitialData *data, rap_point at, rap_state *state, rap_error *error) {
    const Location place = locate(data, at);
    Bracket brackets[2] = {0};
    for (int axis = 0; axis < 2; axis++)
        if (data->cells[axis] > 1)
            brackets[axis] = resample_bracket(data->coordinates[axis].points, data->cells[axis],
                                              period_of(data, axis), place.at[axis]);
    rap_state rows[2], pair[2];
    for (int j = 0; j < 2; j++) {
        for (int i = 0; i < 2; i++)
            TRY(state_at(data, brackets[0].index[i], brackets[1].index[j], &pair[i], error));
        rows[j] = resample_state(pair[0], pair[1], brackets[0].weight);
    }
    *state = resample_state(rows[0], rows[1], brackets[1].weight);
    /* Between the first cell's centre and the origin or the axis, the radial velocity goes to zero. */
    const double first = data->coordinates[0].points[0];
    if (data->geometry != RAP_CARTESIAN && !data->along_y && place.at[0] >= 0 && place.at[0] < first &&
        first <= end_spacing(data, 0, false))
        state->ux *= place.at[0] / first;
    if (is_turned(data))
        *state = turn(*state, place);
    return RAP_OK;
}
