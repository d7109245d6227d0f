#include "cli/cli.h"
#include "cli/progress.h"
#include "support/numbers.h"

#include <inttypes.h>
#include <stdlib.h>

enum { STEPS };

typedef struct {
    rap_solver *tested, *reference;
    uint8_t *faces;    /* of both */
    const char *field; /* that differs; NULL while none does */
    int64_t i, j;      /* its first cell; negative if it has no cells */
    Phrase detail;
} Pair;

static void compare_count(Pair *pair, const char *name, double tested, double reference) {
    if (pair->field || tested == reference)
        return;
    pair->field = name;
    (void)snprintf(pair->detail.text, sizeof pair->detail.text, "%s: %.17g against %.17g", name, tested,
                   reference);
}

static rap_status compare_faces(Pair *pair, rap_error *error) {
    const rap_block block = rap_solver_info(pair->tested)->block;
    const int64_t cells = block.nx * block.ny;
    TRY(rap_solver_read_troubled(pair->tested, pair->faces, error));
    TRY(rap_solver_read_troubled(pair->reference, pair->faces + cells, error));
    for (int64_t n = 0; n < cells && !pair->field; n++)
        if (pair->faces[n] != pair->faces[cells + n]) {
            pair->field = "troubled";
            pair->i = n % block.nx;
            pair->j = n / block.nx;
            (void)snprintf(pair->detail.text, sizeof pair->detail.text,
                           "troubled at cell (%" PRId64 ", %" PRId64 "): %d against %d", pair->i, pair->j,
                           pair->faces[n], pair->faces[cells + n]);
        }
    return RAP_OK;
}

static rap_status compare_states(Pair *pair, rap_error *error) {
    rap_comparison comparison;
    TRY(rap_solver_compare(pair->tested, pair->reference, &comparison, error));
    compare_count(pair, "time", comparison.time[0], comparison.time[1]);
    for (int n = 0; n < comparison.field_count && !pair->field; n++)
        if (comparison.fields[n].cells) {
            pair->field = rap_field_name(comparison.fields[n].field);
            pair->i = comparison.fields[n].i;
            pair->j = comparison.fields[n].j;
            pair->detail = phrase_difference(&comparison.fields[n]);
        }
    const rap_progress *a = rap_solver_progress(pair->tested), *b = rap_solver_progress(pair->reference);
    compare_count(pair, "troubled_faces", (double)a->troubled_faces, (double)b->troubled_faces);
    compare_count(pair, "fallback_cells", (double)a->fallback_cells, (double)b->fallback_cells);
    compare_count(pair, "retried_steps", (double)a->retried_steps, (double)b->retried_steps);
    return RAP_OK;
}

static rap_status step_both(Pair *pair, rap_error *error) {
    const double stop = rap_solver_settings(pair->tested)->time.stop;
    rap_error cause;
    const rap_status tested = rap_solver_step(pair->tested, stop, error);
    const rap_status reference = rap_solver_step(pair->reference, stop, &cause);
    if (tested != RAP_OK)
        return FAIL(error, tested, "%s: %s",
                    tested == reference ? "both back ends fail at the same step"
                                        : "only the tested back end fails",
                    error->message);
    if (reference != RAP_OK)
        return FAIL(error, reference, "only the reference fails: %s", cause.message);
    return compare_states(pair, error);
}

static rap_status step_to_end(const Arguments *arguments, Pair *pair, int64_t steps, rap_error *error) {
    const rap_settings *settings = rap_solver_settings(pair->tested);
    const rap_progress *progress = rap_solver_progress(pair->tested);
    if (settings->time.max_steps > 0 && settings->time.max_steps < steps)
        steps = settings->time.max_steps;
    Meter meter = arguments->quiet ? (Meter){0} : meter_start(pair->tested);
    rap_status status = compare_states(pair, error);
    while (status == RAP_OK && !pair->field && progress->step < steps &&
           progress->time < settings->time.stop) {
        status = step_both(pair, error);
        meter_update(&meter);
    }
    meter_clear(&meter);
    /* The steps' own flags are covered by their count and their effect; these are the ones that snapshots
     * show. */
    return status == RAP_OK && !pair->field ? compare_faces(pair, error) : status;
}

static cJSON *describe(const Pair *pair) {
    const rap_progress *progress = rap_solver_progress(pair->tested);
    cJSON *report = cJSON_CreateObject();
    json_string(report, "backend", rap_solver_info(pair->tested)->backend);
    json_string(report, "device", rap_solver_info(pair->tested)->device);
    json_integer(report, "steps", progress->step);
    json_number(report, "time", progress->time);
    cJSON_AddBoolToObject(report, "identical", !pair->field);
    if (!pair->field)
        return report;
    cJSON *difference = json_object(report, "difference");
    json_integer(difference, "step", progress->step);
    json_string(difference, "field", pair->field);
    if (pair->i >= 0) {
        json_integer(difference, "i", pair->i);
        json_integer(difference, "j", pair->j);
    }
    return report;
}

static rap_status verify_problem(const Arguments *arguments, const rap_problem *problem, int64_t steps,
                                 Pair *pair, rap_error *error) {
    TRY(rap_solver_create(problem, &arguments->options, &pair->tested, error));
    TRY(rap_solver_create(problem, &(rap_options){.backend = RAP_BACKEND_REFERENCE}, &pair->reference,
                          error));
    const rap_info *info = rap_solver_info(pair->tested);
    pair->faces = malloc(2 * (size_t)info->cells);
    if (!pair->faces)
        return FAIL(error, RAP_NO_MEMORY, "no memory to compare the troubled faces");
    announce_backend(arguments, info);
    TRY(step_to_end(arguments, pair, steps, error));
    const rap_progress *progress = rap_solver_progress(pair->tested);
    if (arguments->json)
        TRY(print_json(describe(pair), error));
    if (pair->field)
        return FAIL(error, COMPARISON_FAILED,
                    "%s first differs from the reference at step %" PRId64 ", in %s",
                    phrase_backend(info).text, progress->step, pair->detail.text);
    if (!arguments->json)
        printf("no difference: %s and the reference are identical in every bit for %" PRId64
               " steps, to t = %s\n",
               phrase_backend(info).text, progress->step, number_text(progress->time).text);
    return RAP_OK;
}

static rap_status verify(const Arguments *arguments, rap_error *error) {
    int64_t steps = INT64_MAX;
    if (arguments->own[STEPS])
        TRY(parse_count("--steps", arguments->own[STEPS], 1, INT64_MAX, &steps, error));
    rap_case *loaded = NULL;
    TRY(load_case(arguments->operands[0], arguments, NULL, 0, &loaded, error));
    Pair pair = {.i = -1, .j = -1};
    const rap_status status = verify_problem(arguments, rap_case_problem(loaded), steps, &pair, error);
    free(pair.faces);
    rap_solver_destroy(pair.reference);
    rap_solver_destroy(pair.tested);
    rap_case_destroy(loaded);
    return status;
}

const Command verify_command = {
    .name = "verify",
    .operands = "CASE",
    .summary = "Step a back end beside the reference; name the first difference, or none",
    .details = "Compares the bits of every field after every step, and exits with status 1 if any differ.\n"
               "To validate a GPU: rapidity verify riemann-2d-4 --backend cuda",
    .least_operands = 1,
    .most_operands = 1,
    .shared_flags = FLAGS_SOLVER | FLAG_JSON | FLAG_QUIET,
    .own_flags = {[STEPS] = {"--steps", "N", "stop after this many steps (default: go to the case's end)"}},
    .run = verify,
};
