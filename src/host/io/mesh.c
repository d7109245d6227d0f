/* Writes the corners of an r-theta grid. */
#include "io/mesh.h"

#include "io/folder.h"
#include "io/hdf.h"
#include "support/error.h"

#include <rapidity/solver.h>

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

enum { STRUCTURE_BYTES = 4096 };

static void write_corners(Hdf *file, const rap_settings *settings) {
    const int64_t nx = settings->grid.nx, ny = settings->grid.ny;
    const hsize_t extent[2] = {(hsize_t)nx + 1, 2}, shape[2] = {((hsize_t)ny + 1) * extent[0], 2};
    const hid_t stored = H5Screate_simple(2, shape, NULL), held = H5Screate_simple(2, extent, NULL);
    const hid_t dataset = hdf_create_dataset(file, MESH_CORNERS, H5T_IEEE_F64LE, stored);
    double *row = calloc(2 * extent[0], sizeof *row);
    if (!row)
        hdf_fail(file, "no memory for a row");
    for (int64_t j = 0; row && j <= ny && !file->failed; j++) {
        const double theta = rap_grid_edge(settings, 1, j);
        for (int64_t i = 0; i <= nx; i++) {
            const double r = rap_grid_edge(settings, 0, i);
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

rap_status mesh_write(const char *folder, const rap_settings *settings, rap_error *error) {
    const Path path = path_join(folder, MESH_FILE), partial = path_partial(folder);
    const int64_t corners = (settings->grid.nx + 1) * (settings->grid.ny + 1);
    int cause = file_make_room(folder, STRUCTURE_BYTES + corners * 2 * (int64_t)sizeof(double));
    if (cause)
        return file_failure("write", path.text, cause, error);
    Hdf file;
    hdf_create(&file, partial.text, NULL);
    write_corners(&file, settings);
    hdf_close(&file);
    if (file.failed) {
        (void)unlink(partial.text);
        return hdf_write_verdict(&file, path.text, error);
    }
    cause = file_publish(folder, path.text);
    return cause ? file_failure("write", path.text, cause, error) : RAP_OK;
}
