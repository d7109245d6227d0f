/* Where the cells of a thinned grid lie. */
#include "snapshots/thinned.h"

#include "settings/grid.h"

#include <rapidity/solver.h>

ThinnedAxis thinned_axis(const rap_settings *settings, int axis, int64_t stride) {
    const int64_t whole = grid_axis(settings, axis).cells;
    return (ThinnedAxis){settings, axis, stride, 0, whole, (whole + stride - 1) / stride};
}

/* The cell that holds a position, or the nearest. An edge belongs to the cell above it. */
static int64_t cell_at(const rap_settings *settings, int axis, double position) {
    int64_t low = 0, high = grid_axis(settings, axis).cells;
    while (high - low > 1) {
        const int64_t middle = low + (high - low) / 2;
        if (rap_grid_edge(settings, axis, middle) <= position)
            low = middle;
        else
            high = middle;
    }
    return low;
}

ThinnedGrid thinned_grid(const rap_settings *settings, int64_t stride, rap_slice slice) {
    ThinnedGrid grid;
    for (int axis = 0; axis < AXES; axis++)
        grid.along[axis] = thinned_axis(settings, axis, stride);
    if (slice != RAP_NO_SLICE) {
        const int axis = (int)slice - RAP_SLICE_X;
        const int64_t layer = cell_at(settings, axis, settings->frames.slice_at);
        grid.along[axis] = (ThinnedAxis){settings, axis, 1, layer, layer + 1, 1};
    }
    return grid;
}

rap_block thinned_cells(const ThinnedGrid *grid) {
    return (rap_block){0, 0, grid->along[0].cells, grid->along[1].cells, 0, grid->along[2].cells};
}

/* The first of the run's cells that this one stands for. */
static int64_t first_of(const ThinnedAxis *along, int64_t cell) {
    return cell < along->cells ? along->first + cell * along->stride : along->end;
}

int64_t thinned_sample(const ThinnedAxis *along, int64_t cell) {
    return (first_of(along, cell) + first_of(along, cell + 1) - 1) / 2;
}

/* The first cell whose sample is the run's cell `index` or a later one; `cells` if there is none. */
static int64_t first_from(const ThinnedAxis *along, int64_t index) {
    if (index >= along->end)
        return along->cells;
    const int64_t cell = index > along->first ? (index - along->first) / along->stride : 0;
    return thinned_sample(along, cell) < index ? cell + 1 : cell;
}

BlockSpan thinned_within(const ThinnedAxis *along, BlockSpan span) {
    const int64_t first = first_from(along, span.first);
    return (BlockSpan){first, first_from(along, span.first + span.count) - first};
}

double thinned_centre(const ThinnedAxis *along, int64_t cell) {
    const GridAxis axis = grid_axis(along->settings, along->axis);
    return grid_centre(&axis, thinned_sample(along, cell));
}

double thinned_edge(const ThinnedAxis *along, int64_t edge) {
    const rap_settings *settings = along->settings;
    /* For viewers that know only 2D, a 1D grid is a strip a tenth as high as it is long. */
    if (along->axis && !settings->grid.ny)
        return (double)edge * (settings->grid.x[1] - settings->grid.x[0]) / 10;
    return rap_grid_edge(settings, along->axis, first_of(along, edge));
}

double thinned_volume(const ThinnedAxis *along, int64_t cell) {
    double volume = 0;
    for (int64_t index = first_of(along, cell); index < first_of(along, cell + 1); index++)
        volume += rap_grid_volume(along->settings, along->axis, index);
    return volume;
}
