/* Writes the corners of an r-theta grid. */
#include "frames/mesh.h"

#include "hdf/hdf.h"
#include "snapshots/thinned.h"

#include <math.h>
#include <stdlib.h>

enum { STRUCTURE_BYTES = 4096 };

bool mesh_is_needed(const rap_settings *settings) {
    return settings->grid.geometry == RAP_SPHERICAL && settings->grid.ny;
}

int64_t mesh_file_bytes(const rap_settings *settings, int64_t stride) {
    const int64_t corners =
        (thinned_axis(settings, 0, stride).cells + 1) * (thinned_axis(settings, 1, stride).cells + 1);
    return STRUCTURE_BYTES + corners * 2 * (int64_t)sizeof(double);
}

static void write_corners(Hdf *file, const void *context) {
    const ThinnedAxis *radii = context, *angles = radii + 1;
    const int64_t nx = radii->cells, ny = angles->cells;
    const hsize_t extent[2] = {(hsize_t)nx + 1, 2}, shape[2] = {((hsize_t)ny + 1) * extent[0], 2};
    const hid_t stored = H5Screate_simple(2, shape, NULL), held = H5Screate_simple(2, extent, NULL);
    const hid_t dataset = hdf_create_dataset(file, MESH_CORNERS, H5T_IEEE_F64LE, stored);
    double *row = calloc(2 * extent[0], sizeof *row);
    if (!row)
        hdf_fail(file, "no memory for a row");
    for (int64_t j = 0; row && j <= ny && !file->failed; j++) {
        const double theta = thinned_edge(angles, j);
        for (int64_t i = 0; i <= nx; i++) {
            const double r = thinned_edge(radii, i);
            row[2 * i] = r * sin(theta);
            row[2 * i + 1] = r * cos(theta);
        }
        const hsize_t start[2] = {(hsize_t)j * extent[0], 0};
        hdf_check(file, H5Sselect_hyperslab(stored, H5S_SELECT_SET, start, NULL, extent, NULL), MESH_CORNERS);
        hdf_check(file, H5Dwrite(dataset, H5T_NATIVE_DOUBLE, held, stored, H5P_DEFAULT, row), MESH_CORNERS);
    }
    free(row);
    hdf_release(dataset);
    hdf_release(held);
    hdf_release(stored);
}

rap_status mesh_write(const char *folder, const char *name, const rap_settings *settings, int64_t stride,
                      rap_error *error) {
    const ThinnedAxis axes[2] = {thinned_axis(settings, 0, stride), thinned_axis(settings, 1, stride)};
    return hdf_write_alone(folder, name, mesh_file_bytes(settings, stride), write_corners, axes, error);
}
