/* Where the cells of the whole grid lie, and how large they are. Cells are uniform in an index, of which the
 * position is a smooth function that goes on into the ghost cells. */
#ifndef RAPIDITY_SETTINGS_GRID_H
#define RAPIDITY_SETTINGS_GRID_H

#include <rapidity/settings.h>

/* One axis of the settings. An axis that the grid lacks is one cell of width 1. */
typedef struct {
    char name; /* 'x', 'y' or 'z' */
    int64_t cells;
    double low, high;
    rap_spacing spacing;
    const double *mapping;
    enum { AREA_CONSTANT, AREA_RADIUS, AREA_RADIUS_SQUARED, AREA_SINE } area;
    bool singular[2]; /* whether the low and the high end have no area: an axis, a pole or the origin */
} GridAxis;

GridAxis grid_axis(const rap_settings *settings, int axis);

static inline int grid_dimensions(const rap_settings *settings) {
    return settings->grid.nz ? 3 : settings->grid.ny ? 2 : 1;
}

/* Where the settings keep the mapping of an axis. */
const double **grid_mapping(rap_settings *settings, int axis);

/* Whether the grid is Cartesian, with uniform spacing. */
bool grid_is_uniform(const rap_settings *settings);

/* What a volume gains from the angles that the grid leaves out: 1, 2 pi or 4 pi. */
double grid_angle(const rap_settings *settings);

static inline double grid_mean_width(const GridAxis *axis) {
    return (axis->high - axis->low) / (double)axis->cells;
}

double grid_centre(const GridAxis *axis, int64_t cell);
/* The derivative of the position by the index, at the centre. */
double grid_width(const GridAxis *axis, int64_t cell);
/* 1, r, r^2 or sin(theta) at the centre, with its sign beyond a singular end. */
double grid_area(const GridAxis *axis, int64_t cell);
/* The area that goes with the numerical flux of a cell's low face. */
double grid_face_area(const GridAxis *axis, int64_t face);
double grid_volume(const GridAxis *axis, int64_t cell);

/* Refuses spacing that does not rise, or changes too abruptly. A mapping that is NULL is not checked. */
rap_status grid_check_spacing(const GridAxis *axis, rap_error *error);
/* Refuses ends whose cells differ too much to be neighbours, as a periodic boundary makes them. */
rap_status grid_check_seam(const GridAxis *axis, rap_error *error);

/* Whether a side of the grid depends on time. */
bool grid_has_driven_side(const rap_settings *settings);

#endif
