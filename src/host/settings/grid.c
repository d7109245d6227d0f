/* The positions, widths, areas and volumes of cells. */
#include "settings/grid.h"

#include "support/error.h"

#include <rapidity/solver.h>

#include <inttypes.h>
#include <math.h>

/* From a cell to the next. The scheme needs a mapping that is smooth on the scale of its stencil. */
static const double LARGEST_GROWTH = 1.5;
/* An angle this near to pi, as one typed with seven digits is, means the pole. */
static const double POLE_TOLERANCE = 1e-6;

/* Whether an end of a curved axis has no area: it lies at `zero`, or is a wall within a hundredth of a cell
 * of that. */
static bool end_is_singular(const GridAxis *axis, int end, double zero, rap_boundary boundary) {
    const double gap = fabs((end ? axis->high : axis->low) - zero), *mapping = axis->mapping;
    double width = axis->spacing == RAP_UNIFORM ? grid_mean_width(axis) : 0;
    if (axis->spacing == RAP_MAPPED && mapping && axis->cells > 0)
        width = (axis->high - axis->low) * (end ? 1 - mapping[2 * axis->cells - 2] : mapping[2]);
    return axis->area != AREA_CONSTANT && (gap == 0 || (boundary == RAP_REFLECT && gap < 0.01 * width));
}

GridAxis grid_axis(const rap_settings *settings, int axis) {
    const rap_geometry geometry = settings->grid.geometry;
    if (axis == 0) {
        const double *x = settings->grid.x;
        GridAxis radius = {'x',
                           settings->grid.nx,
                           x[0],
                           x[1],
                           settings->grid.x_spacing,
                           settings->grid.x_mapping,
                           geometry == RAP_CARTESIAN     ? AREA_CONSTANT
                           : geometry == RAP_CYLINDRICAL ? AREA_RADIUS
                                                         : AREA_RADIUS_SQUARED,
                           {false, false}};
        radius.singular[0] = end_is_singular(&radius, 0, 0, settings->boundary[RAP_X_MIN]);
        return radius;
    }
    if (axis >= grid_dimensions(settings))
        return (GridAxis){.name = "xyz"[axis], .cells = 1, .low = -0.5, .high = 0.5};
    if (axis == 2)
        return (GridAxis){'z',
                          settings->grid.nz,
                          settings->grid.z[0],
                          settings->grid.z[1],
                          settings->grid.z_spacing,
                          settings->grid.z_mapping,
                          AREA_CONSTANT,
                          {false, false}};
    const double *y = settings->grid.y;
    const bool polar = geometry == RAP_SPHERICAL;
    GridAxis along = {'y',
                      settings->grid.ny,
                      y[0],
                      polar && fabs(y[1] - M_PI) < POLE_TOLERANCE ? M_PI : y[1],
                      settings->grid.y_spacing,
                      settings->grid.y_mapping,
                      polar ? AREA_SINE : AREA_CONSTANT,
                      {false, false}};
    for (int end = 0; end < 2; end++)
        along.singular[end] = end_is_singular(&along, end, end * M_PI, settings->boundary[RAP_Y_MIN + end]);
    return along;
}

const double **grid_mapping(rap_settings *settings, int axis) {
    return axis == 0   ? &settings->grid.x_mapping
           : axis == 1 ? &settings->grid.y_mapping
                       : &settings->grid.z_mapping;
}

bool grid_is_uniform(const rap_settings *settings) {
    return settings->grid.geometry == RAP_CARTESIAN && grid_axis(settings, 0).spacing == RAP_UNIFORM &&
           grid_axis(settings, 1).spacing == RAP_UNIFORM && grid_axis(settings, 2).spacing == RAP_UNIFORM;
}

double grid_angle(const rap_settings *settings) {
    if (settings->grid.geometry == RAP_CARTESIAN)
        return 1;
    return settings->grid.geometry == RAP_SPHERICAL && settings->grid.ny == 0 ? 4 * M_PI : 2 * M_PI;
}

/* The mapping `beyond` points past the one at `end`, from which `inward` leads into the table. The logarithm
 * of its steps goes on as a parabola, so it keeps rising. */
static double mapping_extended(const double *end, int64_t inward, int64_t beyond) {
    double step = end[0] - end[inward], value = *end;
    const double second = end[inward] - end[2 * inward], third = end[2 * inward] - end[3 * inward];
    double growth = step / second;
    const double change = growth / (second / third), most = sqrt(LARGEST_GROWTH);
    for (; beyond > 0; beyond--) {
        growth = fmax(1 / most, fmin(growth * change, most));
        step *= growth;
        value += step;
    }
    return value;
}

/* From the middle of a uniform axis, so that a grid mirrors exactly. */
static double from_middle(const GridAxis *axis, int64_t point) {
    return 0.5 * (double)(point - axis->cells) * grid_mean_width(axis);
}

/* Point 2 i is the low edge of cell i, and 2 i + 1 its centre. */
static double position(const GridAxis *axis, int64_t point) {
    const int64_t last = 2 * axis->cells;
    if (point == 0 || point == last)
        return point ? axis->high : axis->low;
    if (axis->spacing == RAP_UNIFORM)
        return 0.5 * (axis->low + axis->high) + from_middle(axis, point);
    if (axis->spacing == RAP_LOG)
        return axis->low * pow(axis->high / axis->low, (double)point / (double)last);
    const double share = point < 0      ? mapping_extended(axis->mapping, 1, -point)
                         : point > last ? mapping_extended(axis->mapping + last, -1, point - last)
                                        : axis->mapping[point];
    return axis->low + (axis->high - axis->low) * share;
}

double grid_centre(const GridAxis *axis, int64_t cell) {
    return position(axis, 2 * cell + 1);
}

double grid_width(const GridAxis *axis, int64_t cell) {
    if (axis->spacing == RAP_UNIFORM)
        return grid_mean_width(axis);
    if (axis->spacing == RAP_LOG)
        return grid_centre(axis, cell) * log(axis->high / axis->low) / (double)axis->cells;
    const int64_t at = 2 * cell + 1;
    return (8 * (position(axis, at + 1) - position(axis, at - 1)) -
            (position(axis, at + 2) - position(axis, at - 2))) /
           6;
}

static double area_at(const GridAxis *axis, int64_t point) {
    const double x = position(axis, point);
    if (axis->area != AREA_SINE)
        return axis->area == AREA_CONSTANT ? 1 : axis->area == AREA_RADIUS ? x : x * x;
    if (axis->spacing != RAP_UNIFORM)
        return sin(x);
    return cos(0.5 * (axis->low + axis->high - M_PI) + from_middle(axis, point));
}

double grid_area(const GridAxis *axis, int64_t cell) {
    const double sign = axis->area == AREA_RADIUS_SQUARED ? 1 : -1;
    if (cell < 0 && axis->singular[0])
        return sign * grid_area(axis, -1 - cell);
    if (cell >= axis->cells && axis->singular[1])
        return sign * grid_area(axis, 2 * axis->cells - 1 - cell);
    return area_at(axis, 2 * cell + 1);
}

/* The areas of the centres, reconstructed as a flux is. Within half a cell of the origin that would be
 * negative. */
double grid_face_area(const GridAxis *axis, int64_t face) {
    if ((face == 0 && axis->singular[0]) || (face == axis->cells && axis->singular[1]))
        return 0;
    double pair[3];
    for (int k = 0; k < 3; k++)
        pair[k] = grid_area(axis, face - 1 - k) + grid_area(axis, face + k);
    return fmax((37 * pair[0] - 8 * pair[1] + pair[2]) / 60, 0.5 * area_at(axis, 2 * face));
}

/* The numerical flux on a cylinder's axis or a pole would be a twelfth of the first cell's gain. Leaving that
 * share out of the volume keeps the order with no flux there. */
double grid_volume(const GridAxis *axis, int64_t cell) {
    const bool first = (cell == 0 && axis->singular[0]) || (cell == axis->cells - 1 && axis->singular[1]);
    const double share = first && axis->area != AREA_RADIUS_SQUARED ? 11.0 / 12 : 1;
    return share * grid_area(axis, cell) * grid_width(axis, cell);
}

static rap_status check_log(const GridAxis *axis, rap_error *error) {
    const char name = axis->name;
    if (!(axis->low > 0))
        return FAIL(error, RAP_BAD_INPUT,
                    "grid.%c_spacing is 'log', so grid.%c must start above 0, not at %g", name, name,
                    axis->low);
    const double needed = ceil(log(axis->high / axis->low) / log(LARGEST_GROWTH));
    if ((double)axis->cells < needed)
        return FAIL(error, RAP_BAD_INPUT,
                    "grid.%c_spacing is too abrupt: each cell is %.3g times as wide as the one before, and "
                    "the limit is %g; raise grid.n%c to at least %.0f",
                    name, pow(axis->high / axis->low, 1 / (double)axis->cells), LARGEST_GROWTH, name, needed);
    return RAP_OK;
}

static rap_status check_mapping(const GridAxis *axis, rap_error *error) {
    const int64_t last = 2 * axis->cells;
    const double *mapping = axis->mapping;
    if (!(fabs(mapping[0]) < 1e-9 && fabs(mapping[last] - 1) < 1e-9))
        return FAIL(error, RAP_BAD_INPUT,
                    "grid.%c_spacing must map 0 to 0 and 1 to 1, not to %.12g and %.12g", axis->name,
                    mapping[0], mapping[last]);
    for (int64_t point = 1; point <= last; point++)
        if (!(position(axis, point) > position(axis, point - 1)))
            return FAIL(error, RAP_BAD_INPUT,
                        "grid.%c_spacing must rise, but it goes from %g at %g to %g at %g (cell %" PRId64 ")",
                        axis->name, mapping[point - 1], (double)(point - 1) / (double)last, mapping[point],
                        (double)point / (double)last, (point - 1) / 2);
    /* Half cells are compared, a whole cell apart and side by side, so that no ripple hides inside the cells.
     */
    for (int64_t point = 2; point <= last; point++)
        for (int64_t before = point - 1; before > 0 && before >= point - 2; before--) {
            const double growth = (position(axis, point) - position(axis, point - 1)) /
                                  (position(axis, before) - position(axis, before - 1));
            if (fmax(growth, 1 / growth) > LARGEST_GROWTH)
                return FAIL(error, RAP_BAD_INPUT,
                            "grid.%c_spacing is too abrupt at %c = %g (cell %" PRId64
                            "): the width changes by a factor of %.3g within a cell, and the limit is %g; "
                            "smooth the mapping, give it a slope above 0, or use more cells",
                            axis->name, axis->name, position(axis, point - 1), (point - 1) / 2,
                            fmax(growth, 1 / growth), LARGEST_GROWTH);
        }
    return RAP_OK;
}

rap_status grid_check_spacing(const GridAxis *axis, rap_error *error) {
    if (axis->spacing == RAP_LOG)
        return check_log(axis, error);
    return axis->spacing == RAP_MAPPED && axis->mapping ? check_mapping(axis, error) : RAP_OK;
}

rap_status grid_check_seam(const GridAxis *axis, rap_error *error) {
    const double first = grid_width(axis, 0), last = grid_width(axis, axis->cells - 1);
    if (fmax(first / last, last / first) <= LARGEST_GROWTH)
        return RAP_OK;
    return FAIL(
        error, RAP_BAD_INPUT,
        "grid.%c_spacing is too abrupt across the periodic boundary: the first cell is %.3g wide and "
        "the last %.3g, and the limit is a factor of %g; give the mapping the same slope at both ends",
        axis->name, first, last, LARGEST_GROWTH);
}

static double centre_along(const rap_settings *settings, int axis, int64_t cell) {
    if (axis >= grid_dimensions(settings))
        return 0;
    const GridAxis along = grid_axis(settings, axis);
    return grid_centre(&along, cell);
}

rap_point rap_grid_point_3d(const rap_settings *settings, int64_t i, int64_t j, int64_t k) {
    return (rap_point){
        centre_along(settings, 0, i), centre_along(settings, 1, j), i, j, centre_along(settings, 2, k), k};
}

rap_point rap_grid_point(const rap_settings *settings, int64_t i, int64_t j) {
    return rap_grid_point_3d(settings, i, j, 0);
}

double rap_grid_edge(const rap_settings *settings, int axis, int64_t index) {
    const GridAxis along = grid_axis(settings, axis);
    return position(&along, 2 * index);
}

double rap_grid_volume(const rap_settings *settings, int axis, int64_t index) {
    const GridAxis along = grid_axis(settings, axis);
    return (axis ? 1 : grid_angle(settings)) * grid_volume(&along, index);
}

bool grid_has_driven_side(const rap_settings *settings) {
    bool driven = false;
    for (int side = 0; side < 2 * grid_dimensions(settings); side++)
        driven = driven || settings->boundary[side] == RAP_DRIVEN;
    return driven;
}
