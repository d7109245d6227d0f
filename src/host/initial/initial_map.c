/* Checks that the file covers the grid, and interpolates between its points. */
#include "initial/initial_map.h"

#include "analysis/resample.h"
#include "analysis/velocity.h"
#include "initial/initial_bricks.h"
#include "initial/initial_place.h"
#include "settings/grid.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Half a cell, and a margin for stretched grids. */
static const double WITHIN_CELL = 0.6;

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
    const int own = place_grid_axis(data, axis);
    if (own == NO_AXIS || data->grid->boundary[2 * own] != RAP_PERIODIC)
        return 0;
    const GridAxis along = grid_axis(data->grid, own);
    const double *points = data->coordinates[axis].points;
    const double before = points[0] - along.low, after = along.high - points[data->cells[axis] - 1];
    const bool fills = before >= 0 && after >= 0 && before + after > 0 &&
                       before + after <= end_spacing(data, axis, false) + end_spacing(data, axis, true);
    return fills ? along.high - along.low : 0;
}

typedef struct {
    double low, high;
} Reach;

static Reach widened(Reach reach, double at) {
    return (Reach){fmin(reach.low, at), fmax(reach.high, at)};
}

/* The extremes of the file's coordinates lie on the grid's rim, or nearest to the origin. */
static Reach reach_in_plane(const InitialData *data, int axis) {
    const rap_settings *grid = data->grid;
    const int64_t nx = grid->grid.nx, ny = grid->grid.ny ? grid->grid.ny : 1;
    Reach reach = {INFINITY, -INFINITY};
    for (int64_t j = 0; j < ny; j++)
        for (int64_t i = 0; i < nx; i += j == 0 || j == ny - 1 || i == nx - 1 ? 1 : nx - 1)
            reach = widened(reach, place_of(data, rap_grid_point(grid, i, j)).at[axis]);
    if (axis == 0 && place_is_turned(data) && place_file_is_polar(data) && !data->along_y &&
        grid->grid.x[0] < 0 && grid->grid.x[1] > 0 && grid->grid.y[0] < 0 && grid->grid.y[1] > 0)
        reach.low = 0;
    return reach;
}

/* In 3D they lie where each of x, y and z is at an end, or nearest to 0. */
static Reach reach_in_space(const InitialData *data, int axis) {
    double marks[DATA_AXES][3];
    for (int own = 0; own < DATA_AXES; own++) {
        const GridAxis along = grid_axis(data->grid, own);
        marks[own][0] = marks[own][1] = grid_centre(&along, 0);
        marks[own][2] = grid_centre(&along, along.cells - 1);
        for (int64_t n = 1; n < along.cells && fabs(grid_centre(&along, n)) < fabs(marks[own][1]); n++)
            marks[own][1] = grid_centre(&along, n);
    }
    Reach reach = {INFINITY, -INFINITY};
    for (int n = 0; n < 27; n++) {
        const rap_point point = {.x = marks[0][n % 3], .y = marks[1][n / 3 % 3], .z = marks[2][n / 9]};
        reach = widened(reach, place_of(data, point).at[axis]);
    }
    return reach;
}

static void check_reach(InitialData *data, int axis) {
    const Reach reach = data->grid->grid.nz ? reach_in_space(data, axis) : reach_in_plane(data, axis);
    Coordinate *coordinate = &data->coordinates[axis];
    const double first = coordinate->points[0], last = coordinate->points[data->cells[axis] - 1];
    if (data->options.has_outside) {
        /* A grid that ends within the file's outermost cells, as at a wall or a pole, has no outside there.
         */
        const bool radial = axis == 0 && !data->along_y &&
                            (data->geometry != RAP_CARTESIAN || data_axis_starts(data, 0, 'r'));
        coordinate->ends[0] = !radial && reach.low < first - WITHIN_CELL * end_spacing(data, axis, false);
        coordinate->ends[1] = reach.high > last + WITHIN_CELL * end_spacing(data, axis, true);
        if (reach.high < first || reach.low > last)
            data_warn(data,
                      "initial.file: its '%s' covers %g to %g, and misses the grid's %g to %g; are the units "
                      "the same?",
                      coordinate->name, first, last, reach.low, reach.high);
    } else if (reach.low < first - end_spacing(data, axis, false) ||
               reach.high > last + end_spacing(data, axis, true))
        data_warn(
            data,
            "initial.file: its '%s' covers %g to %g, but the grid needs %g to %g; the cells beyond take "
            "the nearest state in the file, unless initial.outside gives another",
            coordinate->name, first, last, reach.low, reach.high);
}

/* A point may lie anywhere in its cell, as those of linspace(0, 1, nx) do. */
static void check_centres(InitialData *data, int axis) {
    const Coordinate *coordinate = &data->coordinates[axis];
    const GridAxis along = grid_axis(data->grid, axis);
    double worst = WITHIN_CELL;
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
    const int64_t nx = data->grid->grid.nx, ny = grid_axis(data->grid, 1).cells,
                  nz = grid_axis(data->grid, 2).cells;
    if (data->cells[0] != nx || data->cells[1] != ny || data->cells[2] != nz)
        return DATA_REFUSE(data,
                           "it has %" PRId64 " rows, but the grid has %" PRId64
                           " cells%s; to resample it, add interpolate = true to initial",
                           data->cells[0], nx * ny * nz,
                           nz > 1   ? " in three dimensions"
                           : ny > 1 ? " in two dimensions"
                                    : "");
    if (ny > 1 && place_is_turned(data))
        data_warn(data,
                  "initial.file: only one of the file and the grid is in r and theta. To map the one onto "
                  "the other, add interpolate = true to initial");
    else
        for (int axis = 0; axis < DATA_AXES; axis++)
            if (data->coordinates[axis].points)
                check_centres(data, axis);
    return RAP_OK;
}

rap_status map_check(InitialData *data, rap_error *error) {
    if (!data->options.interpolate)
        return check_in_place(data, error);
    if (data->cells[1] > 1 && !data->grid->grid.ny)
        return DATA_REFUSE(data, "%s", "it has two dimensions, but the grid has one");
    for (int axis = 0; axis < DATA_AXES; axis++) {
        if (data->cells[axis] == 1 && (axis > 0 || data->solid))
            continue;
        if (!data->coordinates[axis].points)
            return data_refuse_coordinate(data, axis, error);
        check_reach(data, axis);
    }
    return RAP_OK;
}

bool map_covers(const InitialData *data, rap_point at) {
    const Location place = place_of(data, at);
    for (int axis = 0; axis < DATA_AXES; axis++) {
        const Coordinate *coordinate = &data->coordinates[axis];
        if (!coordinate->ends[0] && !coordinate->ends[1])
            continue;
        /* A cell at the very point of an end must not be lost to rounding. */
        const double first = coordinate->points[0], last = coordinate->points[data->cells[axis] - 1];
        const double rounding = 1e-12 * (last - first);
        if ((coordinate->ends[0] && place.at[axis] < first - rounding) ||
            (coordinate->ends[1] && place.at[axis] > last + rounding))
            return false;
    }
    return true;
}

static rap_state transposed(rap_state state) {
    rap_state swapped = state;
    swapped.vx = state.vy;
    swapped.vy = state.vx;
    swapped.ux = state.uy;
    swapped.uy = state.ux;
    return swapped;
}

static rap_status refuse_state(const InitialData *data, const int64_t cell[DATA_AXES], rap_state stored,
                               const char *fault, rap_error *error) {
    char where[DATA_AXES * (NAME_BYTES + 32)] = "";
    for (int axis = 0; axis < DATA_AXES; axis++) {
        const Coordinate *coordinate = &data->coordinates[axis];
        const size_t used = strlen(where);
        if (coordinate->points)
            (void)snprintf(where + used, sizeof where - used, "%s%s = %g", used ? ", " : "", coordinate->name,
                           coordinate->points[cell[axis]]);
    }
    const rap_state moving = with_velocity(stored);
    return DATA_REFUSE(data, "at %s it has rho = %g, p = %g and the speed %g, but %s", where, stored.rho,
                       stored.p, hypot(hypot(moving.vx, moving.vy), moving.vz), fault);
}

/* A mean would hide a bad value. */
static rap_status state_at(InitialData *data, const int64_t cell[DATA_AXES], rap_state *state,
                           rap_error *error) {
    rap_state stored;
    TRY(bricks_state(data, cell, &stored, error));
    /* In 3D, the rounding of W must not tell x from y. */
    const bool swap = data->grid->grid.nz && fabs(stored.vx) < fabs(stored.vy);
    *state = swap ? transposed(with_four_velocity(transposed(stored))) : with_four_velocity(stored);
    const char *fault = NULL;
    if (!(stored.rho > 0 && stored.p > 0 && isfinite(stored.rho + stored.p)))
        fault = "rho and p must be positive and finite";
    else if (!isfinite(state->ux) || !isfinite(state->uy) || !isfinite(state->uz))
        fault = "the speed must be below 1, the speed of light";
    else if (place_is_cross_section(data) && state->uy != 0)
        fault = "a 2D Cartesian grid takes no velocity along a cylinder's axis";
    return fault ? refuse_state(data, cell, stored, fault, error) : RAP_OK;
}

static bool is_polar_angle_in_3d(const InitialData *data, int axis) {
    return data->grid->grid.nz && data->geometry == RAP_SPHERICAL && axis == (data->along_y ? 0 : 1) &&
           data->cells[axis] > 1;
}

/* Whether two angles are mirror images in the equator, but for rounding. */
static bool mirror_each_other(const InitialData *data, int axis, int64_t index) {
    const double *points = data->coordinates[axis].points;
    return fabs(points[index] + points[data->cells[axis] - 1 - index] - M_PI) < 1e-14;
}

/* The same bracket, weighed from its nearer point, so that a mirror image rounds alike. */
static Bracket from_nearer_point(const double *points, Bracket bracket, double period, double at) {
    const int64_t *index = bracket.index;
    if (index[0] == index[1])
        return bracket;
    double before = at - points[index[0]], after = points[index[1]] - at;
    before += before < 0 ? period : 0;
    after += after < 0 ? period : 0;
    const bool second = after < before;
    return (Bracket){{index[second], index[!second]}, fmin(before, after) / (before + after)};
}

static Bracket bracket_of(const InitialData *data, const Location *place, int axis) {
    const double *points = data->coordinates[axis].points;
    const int64_t last = data->cells[axis] - 1;
    if (last == 0)
        return (Bracket){0};
    /* pi - theta is rounded, so the south takes the mirror image of the north's bracket, if the file has it.
     */
    if (is_polar_angle_in_3d(data, axis) && place->height <= 0) {
        const Bracket north = resample_bracket(points, last + 1, 0, place->from_pole);
        if (mirror_each_other(data, axis, north.index[0]) && mirror_each_other(data, axis, north.index[1]))
            return place->height == 0
                       ? (Bracket){{last / 2, last - last / 2}, 0.5}
                       : (Bracket){{last - north.index[0], last - north.index[1]}, north.weight};
    }
    const double period = period_of(data, axis);
    const Bracket bracket = resample_bracket(points, last + 1, period, place->at[axis]);
    return data->grid->grid.nz && place_grid_axis(data, axis) != NO_AXIS
               ? from_nearer_point(points, bracket, period, place->at[axis])
               : bracket;
}

/* Within one plane of the file. In 3D it is the mean of both orders of x and y, which round differently. */
static rap_status interpolate_plane(InitialData *data, const Bracket brackets[DATA_AXES], int64_t plane,
                                    rap_state *state, rap_error *error) {
    rap_state corners[2][2], rows[2], columns[2];
    const int64_t *x = brackets[0].index, *y = brackets[1].index;
    for (int j = 0; j < 2; j++)
        for (int i = 0; i < 2; i++) {
            if (j == 1 && y[1] == y[0])
                corners[1][i] = corners[0][i];
            else
                TRY(state_at(data, (int64_t[]){x[i], y[j], plane}, &corners[j][i], error));
        }
    for (int n = 0; n < 2; n++) {
        rows[n] = resample_state(corners[n][0], corners[n][1], brackets[0].weight);
        columns[n] = resample_state(corners[0][n], corners[1][n], brackets[1].weight);
    }
    *state = resample_state(rows[0], rows[1], brackets[1].weight);
    if (data->grid->grid.nz && data->geometry == RAP_CARTESIAN)
        *state = resample_state(*state, resample_state(columns[0], columns[1], brackets[0].weight), 0.5);
    return RAP_OK;
}

/* Between the origin, the axis or a pole and the first cell's centre, a velocity away from it goes to zero.
 */
static double taper(double distance, double first, double spacing) {
    return distance >= 0 && distance < first && first <= spacing ? distance / first : 1;
}

static rap_state tapered(const InitialData *data, const Location *place, rap_state state) {
    if (data->geometry != RAP_CARTESIAN && !data->along_y)
        state.ux *= taper(place->at[0], data->coordinates[0].points[0], end_spacing(data, 0, false));
    const int axis = data->along_y ? 0 : 1;
    if (is_polar_angle_in_3d(data, axis)) {
        const double *points = data->coordinates[axis].points;
        const bool south = place->height < 0 && !mirror_each_other(data, axis, 0);
        state.uy *= taper(place->from_pole, south ? M_PI - points[data->cells[axis] - 1] : points[0],
                          end_spacing(data, axis, south));
    }
    return state;
}

rap_status map_interpolate(InitialData *data, rap_point at, rap_state *state, rap_error *error) {
    const Location place = place_of(data, at);
    Bracket brackets[DATA_AXES];
    for (int axis = 0; axis < DATA_AXES; axis++)
        brackets[axis] = bracket_of(data, &place, axis);
    const int64_t *planes = brackets[2].index;
    TRY(interpolate_plane(data, brackets, planes[0], state, error));
    if (planes[1] != planes[0]) {
        rap_state other;
        TRY(interpolate_plane(data, brackets, planes[1], &other, error));
        *state = resample_state(*state, other, brackets[2].weight);
    }
    *state = tapered(data, &place, *state);
    if (place_is_turned(data))
        *state = place_turn(&place, *state);
    return RAP_OK;
}
