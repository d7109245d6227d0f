/* Where the cells of a thinned grid lie. */
#include "snapshots/thinned.h"

#include "settings/grid.h"

#include <rapidity/solver.h>

ThinnedAxis thinned_axis(const rap_settings *settings, int axis, int64_t stride) {
    const int64_t whole = grid_axis(settings, axis).cells;
    return (ThinnedAxis){settings, axis, stride, whole, (whole + stride - 1) / stride};
}

/* The first of the run's cells that this one stands for. */
static int64_t first_of(const ThinnedAxis *along, int64_t cell) {
    return cell < along->cells ? cell * along->stride : along->whole;
}

int64_t thinned_sample(const ThinnedAxis *along, int64_t cell) {
    return (first_of(along, cell) + first_of(along, cell + 1) - 1) / 2;
}

int64_t thinned_first_from(const ThinnedAxis *along, int64_t index) {
    const int64_t cell = index / along->stride;
    return cell < along->cells && thinned_sample(along, cell) < index ? cell + 1 : cell;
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
