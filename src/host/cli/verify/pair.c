/* Steps a back end beside the reference, and finds their first difference. */
#include "cli/verify/pair.h"

#include "backend/backend.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

rap_status pair_create(const rap_problem *problem, const rap_options *options, Pair *pair, rap_error *error) {
    *pair = (Pair){.i = -1};
    TRY(rap_solver_create(problem, options, &pair->tested, error));
    TRY(rap_solver_create(problem, &(rap_options){.backend = RAP_BACKEND_REFERENCE}, &pair->reference,
                          error));
    pair->faces = malloc(2 * (size_t)rap_solver_info(pair->tested)->cells);
    return pair->faces ? RAP_OK : FAIL(error, RAP_NO_MEMORY, "no memory to compare the troubled faces");
}

void pair_destroy(Pair *pair) {
    free(pair->faces);
    rap_solver_destroy(pair->reference);
    rap_solver_destroy(pair->tested);
}

/* NaN equals nothing, and the two zeros differ. */
static void compare_number(Pair *pair, const char *name, double tested, double reference) {
    if (pair->field || (tested == reference && !signbit(tested) == !signbit(reference)))
        return;
    pair->field = name;
    (void)snprintf(pair->detail.text, sizeof pair->detail.text, "%s: %.17g against %.17g", name, tested,
                   reference);
}

rap_status pair_compare_faces(Pair *pair, rap_error *error) {
    const rap_block block = rap_solver_info(pair->tested)->block;
    const int64_t cells = block.nx * block.ny * block.nz;
    TRY(rap_solver_read_troubled(pair->tested, pair->faces, error));
    TRY(rap_solver_read_troubled(pair->reference, pair->faces + cells, error));
    for (int64_t n = 0; n < cells && !pair->field; n++)
        if (pair->faces[n] != pair->faces[cells + n]) {
            pair->field = "troubled";
            pair->i = n % block.nx;
            pair->j = n / block.nx % block.ny;
            pair->k = n / block.nx / block.ny;
            (void)snprintf(pair->detail.text, sizeof pair->detail.text,
                           "troubled at cell (%" PRId64 ", %" PRId64 ", %" PRId64 "): %d against %d", pair->i,
                           pair->j, pair->k, pair->faces[n], pair->faces[cells + n]);
        }
    return RAP_OK;
}

rap_status pair_compare(Pair *pair, rap_error *error) {
    rap_comparison comparison;
    TRY(rap_solver_compare(pair->tested, pair->reference, &comparison, error));
    compare_number(pair, "time", comparison.time[0], comparison.time[1]);
    for (int n = 0; n < comparison.field_count && !pair->field; n++)
        if (comparison.fields[n].cells) {
            pair->field = rap_field_name(comparison.fields[n].field);
            pair->i = comparison.fields[n].i;
            pair->j = comparison.fields[n].j;
            pair->k = comparison.fields[n].k;
            pair->detail = phrase_difference(&comparison.fields[n]);
        }
    const rap_progress *a = rap_solver_progress(pair->tested), *b = rap_solver_progress(pair->reference);
#define COMPARE(member) compare_number(pair, #member, (double)a->member, (double)b->member)
    COMPARE(troubled_faces), COMPARE(fallback_cells), COMPARE(retried_steps), COMPARE(faces), COMPARE(step);
    COMPARE(dt), COMPARE(step_troubled_fraction), COMPARE(step_fallback_cells), COMPARE(max_lorentz);
    COMPARE(totals.D), COMPARE(totals.mx), COMPARE(totals.my), COMPARE(totals.E), COMPARE(totals.tracer);
    COMPARE(start_D), COMPARE(start_E), COMPARE(entered_D), COMPARE(entered_E), COMPARE(vacuum_cells);
    COMPARE(owing_cells), COMPARE(totals.tau), COMPARE(start_tau), COMPARE(entered_tau), COMPARE(totals.mz);
#undef COMPARE
    return RAP_OK;
}

rap_status pair_step(Pair *pair, rap_error *error) {
    return pair_steps(pair, 1, error);
}

rap_status pair_steps(Pair *pair, int most, rap_error *error) {
    const double stop = rap_solver_settings(pair->tested)->time.stop;
    rap_progress rows[MOST_STEPS_AT_ONCE];
    int taken = 0;
    rap_error cause;
    const rap_status tested = rap_solver_steps(
        pair->tested, stop, most < MOST_STEPS_AT_ONCE ? most : MOST_STEPS_AT_ONCE, rows, &taken, error);
    rap_status reference = rap_solver_step(pair->reference, stop, &cause);
    for (int step = 1; step < taken && reference == RAP_OK; step++)
        reference = rap_solver_step(pair->reference, stop, &cause);
    if (tested != RAP_OK)
        return FAIL(error, tested, "%s: %s",
                    tested == reference ? "both back ends fail at the same step"
                                        : "only the tested back end fails",
                    error->message);
    if (reference != RAP_OK)
        return FAIL(error, reference, "only the reference fails: %s", cause.message);
    return pair_compare(pair, error);
}

void pair_describe(const Pair *pair, cJSON *report) {
    cJSON_AddBoolToObject(report, "identical", !pair->field);
    if (!pair->field)
        return;
    cJSON *difference = json_object(report, "difference");
    json_integer(difference, "step", rap_solver_progress(pair->tested)->step);
    json_string(difference, "field", pair->field);
    if (pair->i >= 0) {
        json_integer(difference, "i", pair->i);
        json_integer(difference, "j", pair->j);
        json_integer(difference, "k", pair->k);
    }
}
