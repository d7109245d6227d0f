/* `bench schemes` and `bench threshold`: hybrid schemes against `char`, with the paper's indicator and
 * fluxes. */
#include "cli/bench/bench.h"

#include <math.h>
#include <string.h>

/* A hybrid's density is to stay this near char's, on average, as a share of the mean density. */
static const double SAME_SOLUTION = 0.05;

static const char *const CASES[] = {"riemann-1d-1",
                                    "riemann-1d-2",
                                    "riemann-1d-3",
                                    "riemann-1d-4",
                                    "density-perturbation",
                                    "blast-waves",
                                    "riemann-2d-1",
                                    "riemann-2d-2",
                                    "riemann-2d-3",
                                    "riemann-2d-4",
                                    "shock-bubble-1",
                                    "shock-bubble-2",
                                    NULL};

/* The time of h1, h2 and h3 over char's on those cases, from Kumar, Biswas, Meena and Kumar. */
static const double PUBLISHED[][3] = {
    {0.6676, 0.5777, 0.9307}, {0.7919, 0.7145, 0.9001}, {0.7029, 0.6196, 0.9178}, {0.6548, 0.5525, 0.8956},
    {0.8643, 0.8252, 0.9225}, {0.7363, 0.6576, 0.9170}, {0.6050, 0.5166, 0.9685}, {0.5644, 0.4694, 0.9788},
    {0.5248, 0.3985, 0.9669}, {0.5382, 0.4494, 0.9817}, {0.5264, 0.4145, 0.9392}, {0.5488, 0.4135, 0.9775}};

static const double THRESHOLDS[] = {1, 2, 5, 10, 20, 40, 70, 100};
enum { THRESHOLD_COUNT = sizeof THRESHOLDS / sizeof *THRESHOLDS };

static double published_cost(const char *name, rap_scheme scheme) {
    for (int n = 0; CASES[n]; n++)
        if (strcmp(name, CASES[n]) == 0)
            return scheme == RAP_CHAR ? 1 : PUBLISHED[n][scheme - RAP_H1];
    return NAN;
}

static bool is_overridden(const Bench *bench, const char *key) {
    for (int n = 0; n < bench->arguments->override_count; n++)
        if (strcasestr(bench->arguments->overrides[n], key))
            return true;
    return false;
}

static Entry entry_for(const Bench *bench, const rap_case *loaded, rap_scheme scheme) {
    Entry entry = {.problem = *rap_case_problem(loaded), .options = bench->options};
    if (!is_overridden(bench, "safeguards"))
        entry.problem.settings.scheme.safeguards = false;
    if (!is_overridden(bench, "indicator"))
        entry.problem.settings.scheme.indicator = RAP_ABSOLUTE;
    entry.problem.settings.scheme.name = scheme;
    return entry;
}

/* The first entry is char's. Runs that were cut short by a count of steps end at different times, and are
 * compared all the same. */
static rap_status add_row(Table *table, const rap_case *loaded, const Entry *entries, int n,
                          rap_error *error) {
    const Bench *bench = table->bench;
    const Entry *entry = &entries[n];
    const rap_settings settings = rap_settings_resolve(&entry->problem.settings);
    const rap_progress *progress = rap_solver_progress(entry->solver);
    cJSON *row = table_add_row(table);
    rap_value scheme, indicator;
    TRY(rap_settings_get(&settings, "scheme.name", &scheme, error));
    TRY(rap_settings_get(&settings, "scheme.indicator", &indicator, error));
    json_string(row, "case", rap_case_name(loaded));
    json_string(row, "grid", phrase_grid(&settings).text);
    json_string(row, "scheme", scheme.text);
    json_string(row, "indicator", indicator.text);
    json_number(row, "threshold", n ? settings.scheme.threshold : NAN);
    json_integer(row, "steps", progress->step);
    timing_add(bench, row, "seconds", entry->seconds);
    json_number(row, "cost", timing_median(bench, entry->seconds) / timing_median(bench, entries[0].seconds));
    if (entry->problem.settings.scheme.threshold == RAP_AUTOMATIC)
        json_number(row, "published_cost", published_cost(rap_case_name(loaded), settings.scheme.name));
    json_number(row, "troubled_fraction", (double)progress->troubled_faces / (double)progress->faces);
    double difference = 0;
    TRY(timed_runs_compare(entry, &entries[0], SAME_SOLUTION, &difference, error));
    json_number(row, "difference", difference);
    if (entry->problem.exact) {
        rap_errors errors;
        TRY(rap_solver_errors(entry->solver, &entry->problem, &errors, error));
        json_number(row, "error", errors.rho.l1);
    }
    table_print_row(table, row);
    return RAP_OK;
}

static rap_status hold(Table *table, const rap_case *loaded, Entry *entries, int count, rap_error *error) {
    rap_status status = timed_runs_run(table->bench, entries, count, error);
    for (int n = 0; n < count && status == RAP_OK; n++)
        status = add_row(table, loaded, entries, n, error);
    timed_runs_release(entries, count);
    return status;
}

static rap_status study_schemes(Bench *bench, const rap_case *loaded, void *table, rap_error *error) {
    Entry entries[] = {entry_for(bench, loaded, RAP_CHAR), entry_for(bench, loaded, RAP_H1),
                       entry_for(bench, loaded, RAP_H2), entry_for(bench, loaded, RAP_H3)};
    return hold(table, loaded, entries, 4, error);
}

rap_status bench_schemes(Bench *bench, rap_error *error) {
    static const Column columns[] = {{"case", "case", 20, 0, 's'},
                                     {"scheme", "scheme", 6, 0, 's'},
                                     {"seconds", "seconds", 9, 3, 'f'},
                                     {"seconds_spread", "spread", 7, 1, '%'},
                                     {"cost", "cost", 6, 3, 'f'},
                                     {"published_cost", "published", 9, 3, 'f'},
                                     {"troubled_fraction", "troubled", 8, 1, '%'},
                                     {"difference", "|rho - char|", 12, 2, 'e'},
                                     {0}};
    Table table = table_start(bench, "rows", "The cost of each scheme, with char's as 1", columns);
    return bench_each_case(bench, CASES, study_schemes, &table, error);
}

static rap_status study_threshold(Bench *bench, const rap_case *loaded, void *table, rap_error *error) {
    Entry entries[1 + 2 * THRESHOLD_COUNT] = {entry_for(bench, loaded, RAP_CHAR)};
    for (int n = 0; n < 2 * THRESHOLD_COUNT; n++) {
        entries[1 + n] = entry_for(bench, loaded, n < THRESHOLD_COUNT ? RAP_H1 : RAP_H2);
        entries[1 + n].problem.settings.scheme.threshold = THRESHOLDS[n % THRESHOLD_COUNT];
    }
    return hold(table, loaded, entries, 1 + 2 * THRESHOLD_COUNT, error);
}

rap_status bench_threshold(Bench *bench, rap_error *error) {
    static const Column columns[] = {{"case", "case", 20, 0, 's'},
                                     {"scheme", "scheme", 6, 0, 's'},
                                     {"threshold", "K", 4, 0, 'f'},
                                     {"troubled_fraction", "troubled", 8, 1, '%'},
                                     {"seconds", "seconds", 9, 4, 'f'},
                                     {"seconds_spread", "spread", 7, 1, '%'},
                                     {"cost", "cost", 6, 3, 'f'},
                                     {"error", "L1 error", 11, 4, 'e'},
                                     {"difference", "|rho - char|", 12, 2, 'e'},
                                     {0}};
    static const char *const tubes[] = {"riemann-1d-1", "riemann-1d-2", "riemann-1d-3", "riemann-1d-4", NULL};
    Table table = table_start(bench, "rows", "The threshold K, with char's cost as 1", columns);
    return bench_each_case(bench, tubes, study_threshold, &table, error);
}
