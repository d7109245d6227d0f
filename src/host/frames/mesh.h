/* The corners of an r-theta grid's cells in the meridional plane, which series.xdmf cannot derive. */
#ifndef RAPIDITY_FRAMES_MESH_H
#define RAPIDITY_FRAMES_MESH_H

#include <rapidity/settings.h>

/* r sin(theta) and r cos(theta), in a row for each corner, with r running fastest. */
#define MESH_CORNERS "corners"

bool mesh_is_needed(const rap_settings *settings);

/* More than the file takes, for the grid thinned by a stride. */
int64_t mesh_file_bytes(const rap_settings *settings, int64_t stride);
/* By this rank alone, one angle at a time. */
rap_status mesh_write(const char *folder, const char *name, const rap_settings *settings, int64_t stride,
                      rap_error *error);

#endif
