/* h5py's "lzf" compression, which the HDF5 library does not come with. For reading only. */
#ifndef RAPIDITY_HDF_LZF_H
#define RAPIDITY_HDF_LZF_H

#include <stdbool.h>

/* Registers the decoder with HDF5 and returns true, if `filter` is its number. */
bool lzf_provide(int filter);

#endif
