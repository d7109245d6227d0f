/* Where two states differ: those of two snapshots, or of two solvers. */
#ifndef RAPIDITY_SNAPSHOT_H
#define RAPIDITY_SNAPSHOT_H

#include <rapidity/analysis.h>

/* The layout of the snapshots that this release writes. It reads every earlier one. */
#define RAP_SNAPSHOT_FORMAT 3

typedef struct {
    rap_field field;
    rap_norms norms;
    int64_t cells; /* whose bits differ, or that hold a NaN */
    /* The first of those cells, row by row, and its two values. */
    int64_t i, j;
    double values[2];
    int64_t k;
    int dimensions; /* of the grid */
} rap_difference;

typedef struct {
    double time[2];
    int64_t step[2];
    bool altered[2]; /* a snapshot's values are not those that were written: it is damaged or edited */
    bool same;       /* no field has a cell that differs */
    int field_count;
    rap_difference fields[16];
} rap_comparison;

/* Compares every field of two snapshots of one grid, a few rows at a time. */
RAP_API rap_status rap_snapshot_compare(const char *a, const char *b, rap_comparison *comparison,
                                        rap_error *error);

/* The same for two grids of one domain. The one with more cells is interpolated linearly to the centres of
 * the other, whose cells the result counts. */
RAP_API rap_status rap_snapshot_compare_interpolated(const char *a, const char *b, rap_comparison *comparison,
                                                     rap_error *error);

/* Compares every field of two solvers of one grid, over this rank's block. */
RAP_API rap_status rap_solver_compare(rap_solver *a, rap_solver *b, rap_comparison *comparison,
                                      rap_error *error);

#endif
