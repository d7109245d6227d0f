/* For a program that is about to end. */
#ifndef RAPIDITY_IO_HUSH_H
#define RAPIDITY_IO_HUSH_H

/* Turns HDF5's own messages off for good. After a damaged file it loses track of some memory, and would
 * complain of that at exit. */
void hdf_hush(void);

#endif
