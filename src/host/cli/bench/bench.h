/* What the benchmarks of `rapidity bench` share. */
#ifndef RAPIDITY_CLI_BENCH_BENCH_H
#define RAPIDITY_CLI_BENCH_BENCH_H

#include "cli/cli.h"

enum { MOST_REPEATS = 100, MOST_VALUES = 16 };

typedef struct {
    const Arguments *arguments;
    const char *only_case; /* NULL: the benchmark's own choice */
    int repeats;
    int64_t steps;              /* 0: the benchmark's own choice */
    int64_t cells[MOST_VALUES]; /* --cells */
    int cell_count;
    rap_options options; /* with the back end that was chosen */
    bool timed;          /* false on the emulator, whose times mean nothing */
    cJSON *report;
} Bench;

rap_status bench_schemes(Bench *bench, rap_error *error);
rap_status bench_threshold(Bench *bench, rap_error *error);
rap_status bench_divergence(Bench *bench, rap_error *error);
rap_status bench_patterns(Bench *bench, rap_error *error); /* the second half of `divergence` */
rap_status bench_scaling(Bench *bench, rap_error *error);

/* Calls `study` on the one case that was asked for, or else on each of `names`, which end with NULL. */
typedef rap_status Study(Bench *bench, const rap_case *loaded, void *context, rap_error *error);
rap_status bench_each_case(Bench *bench, const char *const *names, Study *study, void *context,
                           rap_error *error);

/* timed_runs.c: solvers that are timed against each other. */
typedef struct {
    rap_problem problem;
    rap_options options;
    rap_solver *solver; /* holds the last repeat's result */
    double seconds[MOST_REPEATS];
    uint64_t fingerprint;
} Entry;

/* Warms up, and then takes all entries to their end `repeats` times. They step in turn, so that a change in
 * the machine's speed hits all alike. Fails unless every repeat gives the same bits. */
rap_status timed_runs_run(const Bench *bench, Entry *entries, int count, rap_error *error);
void timed_runs_release(Entry *entries, int count);
/* Whether a solver has reached time.stop, time.max_steps or --steps. */
bool timed_runs_ended(const Bench *bench, const rap_solver *solver);
/* The mean difference of two solvers' densities; fails unless they are within `tolerance` of the mean
 * density, or with a tolerance of 0 the same in every bit of every field. */
rap_status timed_runs_compare(const Entry *entry, const Entry *standard, double tolerance, double *difference,
                              rap_error *error);

/* table.c: rows that are both printed and kept in the report. */
typedef struct {
    const char *key, *heading;
    int width, digits;
    char style; /* 's' text, 'f' or 'e' as in printf, '%' a share in percent */
} Column;

typedef struct {
    const Bench *bench;
    const Column *columns; /* until one without a key */
    const char *title;
    cJSON *rows;
} Table;

Table table_start(const Bench *bench, const char *key, const char *title, const Column *columns);
cJSON *table_add_row(const Table *table);
void table_print_row(Table *table, const cJSON *row);

/* Prints all rows, unless the device is emulated. */
void table_print_times(Table *table);

/* NaN on the emulator. */
double timing_median(const Bench *bench, const double *seconds);
/* Adds the median as `key`, the range over the median as `key`_spread, and all as `key`_repeats. */
void timing_add(const Bench *bench, cJSON *row, const char *key, const double *seconds);

#endif
