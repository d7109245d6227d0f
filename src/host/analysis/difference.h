/* Building a rap_comparison, a field at a time. */
#ifndef RAPIDITY_ANALYSIS_DIFFERENCE_H
#define RAPIDITY_ANALYSIS_DIFFERENCE_H

#include <rapidity/snapshot.h>

enum { MOST_FIELDS = RAP_FIELD_VZ + 1 };

/* Refuses two different grids, or with `resampled` two different domains, and lists the fields to compare:
 * the tracer if both states have one, and the third velocity if either has one. */
rap_status comparison_begin(rap_comparison *comparison, const rap_settings *settings[2],
                            const rap_progress *progress[2], bool resampled, rap_field fields[MOST_FIELDS],
                            int *count, rap_error *error);
/* Adds a block's cells, in the order of rows. Until comparison_add, `l1` and `l2` are sums. */
void difference_add(rap_difference *difference, rap_block block, const double *a, const double *b);
void comparison_add(rap_comparison *comparison, rap_difference difference, int64_t cells);

/* Of two axes with the same cells and spacing: whether their mappings, if any, differ by rounding at most. */
bool mappings_agree(const rap_settings *a, const rap_settings *b, int axis);

#endif
