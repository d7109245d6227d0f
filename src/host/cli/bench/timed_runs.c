/* Steps several solvers in turn, and times them against each other. */
#include "cli/bench/bench.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WARM_UP_STEPS = 2, STEPS_A_TURN = 8 };

bool timed_runs_ended(const Bench *bench, const rap_solver *solver) {
    const rap_settings *settings = rap_solver_settings(solver);
    const rap_progress *progress = rap_solver_progress(solver);
    return progress->time >= settings->time.stop || (bench->steps && progress->step >= bench->steps) ||
           (settings->time.max_steps && progress->step >= settings->time.max_steps);
}

void timed_runs_release(Entry *entries, int count) {
    for (int n = 0; n < count; n++) {
        rap_solver_destroy(entries[n].solver);
        entries[n].solver = NULL;
    }
}

static rap_status start_all(Entry *entries, int count, rap_error *error) {
    timed_runs_release(entries, count);
    for (int n = 0; n < count; n++)
        TRY(rap_solver_create(&entries[n].problem, &entries[n].options, &entries[n].solver, error));
    return RAP_OK;
}

/* Gives each entry one turn; sets `going` if any has steps left. */
static rap_status take_turns(const Bench *bench, Entry *entries, int count, int steps, bool *going,
                             rap_error *error) {
    *going = false;
    for (int n = 0; n < count; n++) {
        for (int step = 0; step < steps && !timed_runs_ended(bench, entries[n].solver); step++)
            TRY(rap_solver_step(entries[n].solver, entries[n].problem.settings.time.stop, error));
        *going |= !timed_runs_ended(bench, entries[n].solver);
    }
    return RAP_OK;
}

/* A hash of the density's bits, and its mean. */
static rap_status read_density(rap_solver *solver, uint64_t *hash, double *mean, rap_error *error) {
    const int64_t cells = rap_solver_info(solver)->cells;
    double *values = malloc((size_t)cells * sizeof *values);
    if (!values)
        return FAIL(error, RAP_NO_MEMORY, "no memory to compare the results");
    const rap_status status = rap_solver_read(solver, RAP_FIELD_RHO, values, error);
    *hash = 0;
    *mean = 0;
    for (int64_t n = 0; n < cells && status == RAP_OK; n++) {
        uint64_t bits = 0;
        memcpy(&bits, &values[n], sizeof bits);
        *hash = (*hash << 7U | *hash >> 57U) * 6364136223846793005U + bits;
        *mean += values[n] / (double)cells;
    }
    free(values);
    return status;
}

rap_status timed_runs_run(const Bench *bench, Entry *entries, int count, rap_error *error) {
    bool going = false;
    TRY(start_all(entries, count, error));
    TRY(take_turns(bench, entries, count, WARM_UP_STEPS, &going, error));
    for (int repeat = 0; repeat < bench->repeats; repeat++) {
        TRY(start_all(entries, count, error));
        for (going = true; going;)
            TRY(take_turns(bench, entries, count, STEPS_A_TURN, &going, error));
        for (int n = 0; n < count; n++) {
            const uint64_t before = entries[n].fingerprint;
            double mean = 0;
            entries[n].seconds[repeat] = rap_solver_progress(entries[n].solver)->seconds;
            TRY(read_density(entries[n].solver, &entries[n].fingerprint, &mean, error));
            if (repeat > 0 && entries[n].fingerprint != before)
                return FAIL(error, COMPARISON_FAILED, "two repeats of one run gave different results");
        }
    }
    return RAP_OK;
}

rap_status timed_runs_compare(const Entry *entry, const Entry *standard, double tolerance, double *difference,
                              rap_error *error) {
    rap_comparison comparison;
    TRY(rap_solver_compare(entry->solver, standard->solver, &comparison, error));
    uint64_t hash = 0;
    double mean = 0;
    TRY(read_density(standard->solver, &hash, &mean, error));
    *difference = NAN;
    for (int n = 0; n < comparison.field_count; n++) {
        const rap_difference *field = &comparison.fields[n];
        if (tolerance == 0 && field->cells)
            return FAIL(error, COMPARISON_FAILED, "runs that must agree differ in %s",
                        phrase_difference(field).text);
        if (field->field == RAP_FIELD_RHO)
            *difference = field->norms.l1;
    }
    if (!(*difference <= tolerance * mean))
        return FAIL(error, COMPARISON_FAILED, "the densities of two runs differ by %.1f%% on average",
                    100 * *difference / mean);
    return RAP_OK;
}
