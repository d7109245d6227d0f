/* What snapshots and frames share: the account of the run that made them, and their dimension scales. */
#ifndef RAPIDITY_SNAPSHOTS_DESCRIPTION_H
#define RAPIDITY_SNAPSHOTS_DESCRIPTION_H

#include "hdf/hdf.h"
#include "snapshots/snapshot.h"

/* The root's labels, the settings in force, the units, and the case. */
void description_write(Hdf *file, const rap_settings *settings, const SnapshotNotes *notes,
                       const char *backend);
/* More than that takes, with HDF5's own structures and the warnings. */
int64_t description_bytes(const rap_settings *settings, const SnapshotNotes *notes);

/* Makes dimension scales of the datasets time and of the grid's axes. */
void description_make_scales(Hdf *file, int dimensions);
/* Gives a dataset of cells those of space. */
void description_attach_scales(Hdf *file, const char *name, int dimensions);

#endif
