/* Datasets of numbers or of text, each with an attribute `checksum`. */
#ifndef RAPIDITY_HDF_ARRAY_H
#define RAPIDITY_HDF_ARRAY_H

#include "hdf/hdf.h"
#include "support/block.h"

typedef struct {
    char name[48];
    bool bytes;                    /* uint8, not float64 */
    int64_t sheets, rows, columns; /* of the whole dataset; 0 for a dimension that it lacks */
    rap_block block;               /* the part in memory, row by row; it may be empty */
    bool narrow;                   /* float32 in the file, if that keeps every value */
} Array;

/* A block as HDF5 takes it: the slowest dimension first. */
typedef struct {
    hsize_t start[3], extent[3];
} Hyperslab;

Hyperslab hyperslab_of(rap_block block, int dimensions);

/* All of the dataset. */
rap_block array_whole(const Array *array);

/* A term for each value of the block, from its bits and its place. The terms are summed modulo 2^64, so the
 * checksum of a dataset is the sum of those of any blocks that tile it. */
uint64_t array_checksum(const Array *array, const void *values);
/* The sum of every rank's checksum. */
uint64_t checksum_total(rap_team *team, uint64_t checksum);
uint64_t checksum_stored(Hdf *file, const char *name);

/* Collective. The ranks' blocks tile the dataset. */
void array_write(Hdf *file, const Array *array, const void *values);
/* Checks the dataset's shape and type, but not its checksum. */
void array_read(Hdf *file, const Array *array, void *values);

/* How many values one HDF5 call moves at most: MPI-IO counts bytes in an int. */
enum { PIECE_VALUES = 1 << 26 };
/* The same with another limit, for tests. */
void array_write_in_pieces(Hdf *file, const Array *array, const void *values, int64_t piece_values);

typedef struct {
    const char **items; /* free() it; the text lies in the same allocation */
    int count;
} Strings;

/* Collective. As fixed-length UTF-8; one string with `scalar`. */
void strings_write(Hdf *file, const char *name, const char *const *items, int count, bool scalar);
/* Checks the checksum. Empty on failure. */
Strings strings_read(Hdf *file, const char *name);

#endif
