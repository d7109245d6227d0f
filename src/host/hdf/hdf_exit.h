/* For a program that is about to end. */
#ifndef RAPIDITY_HDF_HDF_EXIT_H
#define RAPIDITY_HDF_HDF_EXIT_H

/* Turns HDF5's own messages off for good. After a damaged file it loses track of some memory, and would
 * complain of that at exit. */
void hdf_silence_at_exit(void);

#endif
