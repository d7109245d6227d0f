/* Tabulates the areas and volumes of a rank's block. */
#include "backend/metric.h"

#include "backend/plan.h"

#include "settings/grid.h"
#include "support/error.h"

#include <stdlib.h>

/* The two ends of a periodic axis are one face. */
static double face_gap(const GridAxis *axis, bool periodic, int64_t face) {
    const int64_t last = axis->cells - 1;
    return 0.5 * (grid_width(axis, face > 0   ? face - 1
                                   : periodic ? last
                                              : 0) +
                  grid_width(axis, face <= last ? face
                                   : periodic   ? 0
                                                : last));
}

/* A power of two near the middle cell's area, so that the table fits a float in any units of length. */
static double unit_of_area(const GridAxis *axis) {
    return ldexp(1, ilogb(grid_area(axis, axis->cells / 2)));
}

/* Entries behind the block's last cell and face repeat those. */
static void fill_table(const Method *method, const GridAxis *axis, bool periodic, int64_t first,
                       int64_t count, double unit, void *table) {
    const int64_t stride = metric_stride(count);
    const double spacing = grid_mean_width(axis);
    for (int64_t n = 0; n < stride; n++) {
        const int64_t cell = first + (n < count ? n : count - 1), face = first + (n < count ? n : count);
        const double area = grid_face_area(axis, face), volume = grid_volume(axis, cell) / spacing;
        const double rows[METRIC_ROWS] = {
            [METRIC_AREA] = area / unit,
            [METRIC_CORRECTION] =
                area > 0 ? (grid_area(axis, face) - grid_area(axis, face - 1)) / (12 * area) : 0,
            [METRIC_PER_GAP] = spacing / face_gap(axis, periodic, face),
            [METRIC_VOLUME] = volume / unit,
            [METRIC_PER_VOLUME] = unit / volume,
            [METRIC_PER_WIDTH] = spacing / grid_width(axis, cell),
            [METRIC_PER_RADIUS] =
                method->curved[1] && axis->name == 'x' ? method->length / grid_centre(axis, cell) : 1};
        for (int row = 0; row < METRIC_ROWS; row++)
            if (method->single)
                ((float *)table)[row * stride + n] = (float)rows[row];
            else
                ((double *)table)[row * stride + n] = rows[row];
    }
}

/* Over the whole grid. An angle is shortest at the innermost `radius`. */
static void find_limits(Method *method, int index, const GridAxis *axis, double radius) {
    method->least_width[index] = INFINITY;
    double low = grid_face_area(axis, 0);
    for (int64_t cell = 0; cell < axis->cells; cell++) {
        const double high = grid_face_area(axis, cell + 1);
        method->least_width[index] = fmin(method->least_width[index], radius * grid_width(axis, cell));
        method->area_rate[index] =
            fmax(method->area_rate[index], 0.5 * (low + high) / (radius * grid_volume(axis, cell)));
        low = high;
    }
}

/* The one or two rows that touch the equator, if the grid goes on beyond them and starts within a cell of the
 * origin. */
static void find_equator(Plan *plan, const GridAxis axes[2]) {
    const double tolerance = 1e-6;
    int64_t rows[2] = {0, 0};
    for (int64_t j = 0; j < axes[1].cells; j++) {
        rows[0] += rap_grid_edge(&plan->settings, 1, j + 1) < M_PI / 2 - tolerance;
        rows[1] += rap_grid_edge(&plan->settings, 1, j) < M_PI / 2 + tolerance;
    }
    for (int end = 0;
         end < 2 && rows[0] > 0 && rows[1] < axes[1].cells && axes[0].low < grid_width(&axes[0], 0); end++)
        plan->method.equator_rows[end] = rows[end] - plan->block.j0;
}

rap_status metric_create(Plan *plan, double **memory, rap_error *error) {
    Method *method = &plan->method;
    if (method->uniform)
        return RAP_OK;
    const rap_block block = plan->block;
    double *table = *memory =
        calloc((size_t)(metric_stride(block.nx) + metric_stride(block.ny) + metric_stride(block.nz)),
               METRIC_ROWS * sizeof(double));
    if (!table)
        return FAIL(error, RAP_NO_MEMORY, "there is no memory for the grid's areas and volumes");
    const GridAxis axes[] = {grid_axis(&plan->settings, 0), grid_axis(&plan->settings, 1),
                             grid_axis(&plan->settings, 2)};
    for (int axis = 0; axis < AXES; axis++) {
        const int side = 2 * axis;
        const int64_t count = index_along(plan_extent(plan), axis);
        fill_table(method, &axes[axis], plan->settings.boundary[side] == RAP_PERIODIC,
                   index_along((Index){block.i0, block.j0, block.k0}, axis), count, unit_of_area(&axes[axis]),
                   table);
        method->volume *= unit_of_area(&axes[axis]);
        find_limits(method, axis, &axes[axis], axis == 1 && method->curved[1] ? grid_centre(&axes[0], 0) : 1);
        method->metric.table[axis] = table;
        method->metric.stride[axis] = metric_stride(count);
        table += METRIC_ROWS * method->metric.stride[axis];
    }
    if (method->curved[1])
        find_equator(plan, axes);
    return RAP_OK;
}
