/* An initial state in an HDF5 file, as h5py, xarray or an earlier run wrote it. It is read in bands of rows.
 */
#ifndef RAPIDITY_IO_INITIAL_FILE_H
#define RAPIDITY_IO_INITIAL_FILE_H

#include <rapidity/problem.h>

typedef struct InitialFile InitialFile;

/* Checks the datasets against the grid of `settings`. On failure, close `file` all the same. */
rap_status initial_file_open(const char *path, const rap_settings *settings, InitialFile **file,
                             rap_error *error);
void initial_file_close(InitialFile *file);

bool initial_file_has_tracer(const InitialFile *file);

/* The state of a cell. A ghost cell has that of the nearest cell of the grid. */
rap_status initial_file_read(InitialFile *file, int64_t i, int64_t j, rap_state *state, rap_error *error);

#endif
