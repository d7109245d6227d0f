/* An initial state in an HDF5 file or a text table, on the case's grid or on another. */
#ifndef RAPIDITY_INITIAL_INITIAL_FILE_H
#define RAPIDITY_INITIAL_INITIAL_FILE_H

#include "initial/initial_options.h"

#include <rapidity/problem.h>

typedef struct InitialFile InitialFile;

/* Checks the file against the grid of `settings`, which must outlive it. On failure, close `file` all the
 * same. */
rap_status initial_file_open(const char *path, const rap_settings *settings, InitialOptions options,
                             InitialFile **file, rap_error *error);
void initial_file_close(InitialFile *file);

/* Both are false with `initial.row`, whose caller sees the states itself. */
bool initial_file_has_tracer(const InitialFile *file);
bool initial_file_has_vz(const InitialFile *file);
/* NULL past the last one. */
const char *initial_file_warning(const InitialFile *file, int index);

/* False for a cell that takes `initial.outside`, and so is not to be read. */
bool initial_file_covers(InitialFile *file, rap_point at);
/* The state of a cell. A ghost cell has that of the nearest cell of the grid. */
rap_status initial_file_read(InitialFile *file, rap_point at, rap_state *state, rap_error *error);

#endif
