/* The command `verify`, and what it does with a case. */
#include "cli/progress.h"
#include "cli/verify/pair.h"
#include "cli/verify/validate.h"
#include "support/numbers.h"

#include <inttypes.h>

enum { STEPS };

static rap_status step_to_end(const Arguments *arguments, Pair *pair, int64_t steps, rap_error *error) {
    const rap_settings *settings = rap_solver_settings(pair->tested);
    const rap_progress *progress = rap_solver_progress(pair->tested);
    if (settings->time.max_steps > 0 && settings->time.max_steps < steps)
        steps = settings->time.max_steps;
    Meter meter = arguments->quiet ? (Meter){0} : meter_start(pair->tested);
    rap_status status = pair_compare(pair, error);
    while (status == RAP_OK && !pair->field && progress->step < steps &&
           progress->time < settings->time.stop) {
        status = pair_step(pair, error);
        meter_update(&meter);
    }
    meter_clear(&meter);
    return status == RAP_OK && !pair->field ? pair_compare_faces(pair, error) : status;
}

static cJSON *describe(const Pair *pair) {
    const rap_progress *progress = rap_solver_progress(pair->tested);
    cJSON *report = cJSON_CreateObject();
    json_string(report, "backend", rap_solver_info(pair->tested)->backend);
    json_string(report, "device", rap_solver_info(pair->tested)->device);
    json_integer(report, "steps", progress->step);
    json_number(report, "time", progress->time);
    pair_describe(pair, report);
    return report;
}

static rap_status verify_problem(const Arguments *arguments, const rap_problem *problem, int64_t steps,
                                 Pair *pair, rap_error *error) {
    rap_error reason;
    const rap_options options = options_preferring_gpu(problem, &arguments->options, &reason);
    TRY(pair_create(problem, &options, pair, error));
    rap_info explained = *rap_solver_info(pair->tested);
    explained.reason = reason.message;
    const rap_info *info = &explained;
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
    if (arguments->operand_count == 0)
        return validate(arguments, arguments->own[STEPS] ? steps : 0, error);
    rap_case *loaded = NULL;
    TRY(load_case(arguments->operands[0], arguments, NULL, 0, &loaded, error));
    Pair pair = {0};
    const rap_status status = verify_problem(arguments, rap_case_problem(loaded), steps, &pair, error);
    pair_destroy(&pair);
    rap_case_destroy(loaded);
    return status;
}

const Command verify_command = {
    .name = "verify",
    .operands = "[CASE]",
    .summary = "Step a back end beside the reference; name the first difference, or none",
    .details =
        "Compares the bits of every field, total and counter after every step, and exits with status 1\n"
        "if any differ. Without CASE it runs a short built-in set, and prints a report for a bug tracker.\n"
        "To validate a GPU: rapidity verify --backend cuda",
    .most_operands = 1,
    .shared_flags = FLAGS_SOLVER | FLAG_JSON | FLAG_QUIET,
    .own_flags = {[STEPS] = {"--steps", "N", "stop after this many steps (default: go to the case's end)"}},
    .run = verify,
};
