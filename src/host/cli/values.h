/* The values of flags. Messages name `flag`. */
#ifndef RAPIDITY_CLI_VALUES_H
#define RAPIDITY_CLI_VALUES_H

#include <rapidity/status.h>

#include <stdint.h>

rap_status parse_number(const char *flag, const char *text, double *value, rap_error *error);
rap_status parse_count(const char *flag, const char *text, int64_t least, int64_t most, int64_t *value,
                       rap_error *error);
/* "20,40,80": at most `capacity` counts of at least 1. */
rap_status parse_counts(const char *flag, const char *text, int64_t *values, int capacity, int *count,
                        rap_error *error);
/* "1h30m", "45s", "1:30:00", or seconds. */
rap_status parse_duration(const char *flag, const char *text, double *seconds, rap_error *error);
/* The index of `text` among `choices`, which end with NULL, in any letter case. */
rap_status parse_choice(const char *flag, const char *text, const char *const *choices, int *index,
                        rap_error *error);

#endif
