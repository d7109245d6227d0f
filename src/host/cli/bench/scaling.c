/* `bench scaling`. A large grid takes long to set up, so its repeats follow each other in one run. */
#include "cli/bench/bench.h"

#include <inttypes.h>
#include <math.h>
#include <omp.h>

enum { MOST_TEAMS = 16, USUAL_STEPS = 5 };

/* 1, 2, 4, ... threads, and the most. */
static int list_entries(const Bench *bench, const rap_problem *problem, Entry entries[MOST_TEAMS]) {
    const int most = bench->options.threads ? bench->options.threads : omp_get_max_threads();
    int count = 0;
    for (int threads = 1; count < MOST_TEAMS; threads *= 2) {
        entries[count] = (Entry){.problem = *problem, .options = bench->options};
        entries[count++].options.threads = threads < most ? threads : most;
        if (threads >= most || bench->options.backend != RAP_BACKEND_CPU)
            break;
    }
    return count;
}

/* The first turn warms up. Steps go on past time.stop, so that every grid has as many. */
static rap_status time_steps(const Bench *bench, Entry *entry, rap_error *error) {
    const int64_t steps = bench->steps ? bench->steps : USUAL_STEPS;
    TRY(rap_solver_create(&entry->problem, &entry->options, &entry->solver, error));
    const rap_progress *progress = rap_solver_progress(entry->solver);
    for (int repeat = -1; repeat < bench->repeats; repeat++) {
        const double before = progress->seconds;
        for (int64_t step = 0; step < steps; step++)
            TRY(rap_solver_step(entry->solver, INFINITY, error));
        entry->seconds[repeat < 0 ? 0 : repeat] = (progress->seconds - before) / (double)steps;
    }
    return RAP_OK;
}

static rap_status add_row(Table *table, const char *name, Entry *entry, const Entry *first,
                          rap_error *error) {
    const Bench *bench = table->bench;
    double difference = 0;
    TRY(time_steps(bench, entry, error));
    if (entry != first)
        TRY(timed_runs_compare(entry, first, 0, &difference, error));
    const rap_info *info = rap_solver_info(entry->solver);
    const double seconds = timing_median(bench, entry->seconds), cells = (double)info->cells;
    cJSON *row = table_add_row(table);
    json_string(row, "case", name);
    json_string(row, "grid", phrase_grid(&entry->problem.settings).text);
    json_integer(row, "cells", info->cells);
    json_integer(row, "threads", info->threads);
    timing_add(bench, row, "step_seconds", entry->seconds);
    json_number(row, "cell_nanoseconds", 1e9 * seconds / cells);
    json_number(row, "zone_cycles_per_second", cells / seconds);
    json_number(row, "speed_up", timing_median(bench, first->seconds) / seconds);
    json_number(row, "bytes_per_cell", (double)info->bytes / cells);
    table_print_row(table, row);
    return RAP_OK;
}

static rap_status study_size(Table *table, const rap_case *base, int64_t cells, rap_error *error) {
    const Bench *bench = table->bench;
    rap_case *loaded = NULL;
    TRY(load_resized_case(bench->only_case ? bench->only_case : rap_case_name(base), bench->arguments,
                          &rap_case_problem(base)->settings, cells, &loaded, error));
    Entry entries[MOST_TEAMS];
    const int count = list_entries(bench, rap_case_problem(loaded), entries);
    rap_status status = RAP_OK;
    for (int n = 0; n < count && status == RAP_OK; n++) {
        status = add_row(table, rap_case_name(loaded), &entries[n], &entries[0], error);
        timed_runs_release(&entries[n], n > 0);
    }
    timed_runs_release(entries, 1);
    rap_case_destroy(loaded);
    return status;
}

static rap_status study(Bench *bench, const rap_case *loaded, void *table, rap_error *error) {
    static const int64_t usual[] = {100, 200, 400, 1024, 2048, 4096};
    const int count = bench->cell_count ? bench->cell_count : (int)(sizeof usual / sizeof *usual);
    for (int n = 0; n < count; n++)
        TRY(study_size(table, loaded, bench->cell_count ? bench->cells[n] : usual[n], error));
    return RAP_OK;
}

rap_status bench_scaling(Bench *bench, rap_error *error) {
    static const Column columns[] = {{"case", "case", 20, 0, 's'},
                                     {"grid", "grid", 13, 0, 's'},
                                     {"threads", "threads", 7, 0, 'f'},
                                     {"cell_nanoseconds", "ns/cell/step", 12, 2, 'f'},
                                     {"step_seconds_spread", "spread", 7, 1, '%'},
                                     {"zone_cycles_per_second", "cycles/s", 9, 2, 'e'},
                                     {"speed_up", "speed-up", 8, 2, 'f'},
                                     {"bytes_per_cell", "bytes/cell", 10, 0, 'f'},
                                     {0}};
    static const char *const cases[] = {"riemann-2d-4", NULL};
    Table table = table_start(bench, "rows", "Speed and memory, in the first steps", columns);
    return bench_each_case(bench, cases, study, &table, error);
}
