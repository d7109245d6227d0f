/* The corners of an r-theta grid's cells in the meridional plane, which series.xdmf cannot derive. */
#ifndef RAPIDITY_IO_MESH_H
#define RAPIDITY_IO_MESH_H

#include <rapidity/settings.h>

/* r sin(theta) and r cos(theta), in a row for each corner, with r running fastest. */
#define MESH_CORNERS "corners"

/* By this rank alone, one angle at a time. */
rap_status mesh_write(const char *folder, const rap_settings *settings, rap_error *error);

#endif
