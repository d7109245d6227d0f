/* `rapidity compare`: the difference between two snapshots. */
#include "cli/cli.h"
#include "support/numbers.h"

#include <inttypes.h>
#include <string.h>

enum { TOLERANCE, INTERPOLATE };

static void print_table(const Arguments *arguments, const rap_comparison *comparison) {
    for (int k = 0; k < 2; k++)
        printf("%s: t = %s, step %" PRId64 "\n", arguments->operands[k],
               number_text(comparison->time[k]).text, comparison->step[k]);
    printf("\n%-7s %12s %12s %12s %16s  %s\n", "field", "L1", "L2", "Linf", "cells that differ", "first");
    for (int n = 0; n < comparison->field_count; n++) {
        const rap_difference *field = &comparison->fields[n];
        printf("%-7s %12.5e %12.5e %12.5e %17" PRId64, rap_field_name(field->field), field->norms.l1,
               field->norms.l2, field->norms.linf, field->cells);
        if (field->cells)
            printf("  %s", phrase_first_cell(field).text);
        putchar('\n');
    }
    if (comparison->same)
        puts("\nno difference: the fields are identical in every bit");
}

static cJSON *describe(const Arguments *arguments, const rap_comparison *comparison) {
    cJSON *report = cJSON_CreateObject();
    cJSON_AddBoolToObject(report, "identical", comparison->same);
    for (int k = 0; k < 2; k++) {
        cJSON *side = json_object(report, k ? "b" : "a");
        json_string(side, "path", arguments->operands[k]);
        json_number(side, "time", comparison->time[k]);
        json_integer(side, "step", comparison->step[k]);
        cJSON_AddBoolToObject(side, "altered", comparison->altered[k]);
    }
    cJSON *fields = json_object(report, "fields");
    for (int n = 0; n < comparison->field_count; n++) {
        const rap_difference *field = &comparison->fields[n];
        json_integer(json_norms(fields, rap_field_name(field->field), field->norms), "cells", field->cells);
    }
    return report;
}

static rap_status compare(const Arguments *arguments, rap_error *error) {
    const char *allowed = arguments->own[TOLERANCE];
    double tolerance = 0;
    if (allowed)
        TRY(parse_number("--tolerance", allowed, &tolerance, error));
    if (tolerance < 0)
        return FAIL(error, RAP_BAD_INPUT, "--tolerance cannot be negative");
    rap_comparison comparison;
    const rap_status status =
        (arguments->own[INTERPOLATE] ? rap_snapshot_compare_interpolated : rap_snapshot_compare)(
            arguments->operands[0], arguments->operands[1], &comparison, error);
    if (status != RAP_OK && strstr(error->message, "the grids differ") == error->message)
        return FAIL(error, status, "%s; --interpolate compares two grids of one domain", error->message);
    TRY(status);
    for (int k = 0; k < 2; k++)
        if (comparison.altered[k])
            fprintf(stderr, "warning: %s does not match its checksums: it is damaged or was edited\n",
                    arguments->operands[k]);
    if (arguments->json)
        TRY(print_json(describe(arguments, &comparison), error));
    else if (!arguments->quiet)
        print_table(arguments, &comparison);
    for (int n = 0; n < comparison.field_count; n++) {
        const rap_difference *field = &comparison.fields[n];
        if (allowed && !(field->norms.linf <= tolerance))
            return FAIL(error, COMPARISON_FAILED, "%s differs by %g, more than the tolerance of %g",
                        rap_field_name(field->field), field->norms.linf, tolerance);
        if (!allowed && field->cells)
            return FAIL(error, COMPARISON_FAILED, "the snapshots differ, first in %s",
                        phrase_difference(field).text);
    }
    return RAP_OK;
}

const Command compare_command = {
    .name = "compare",
    .operands = "A.h5 B.h5",
    .summary = "Print the norms of the difference between two snapshots",
    .details = "A folder stands for its newest snapshot. The exit status is 1 if a field differs in any\n"
               "bit or, with --tolerance, by more than that in any cell. A NaN always differs.",
    .least_operands = 2,
    .most_operands = 2,
    .shared_flags = FLAG_JSON | FLAG_QUIET,
    .own_flags = {[TOLERANCE] = {"--tolerance", "X", "the largest absolute difference that passes"},
                  [INTERPOLATE] = {"--interpolate", NULL,
                                   "interpolate the finer grid to the cells of the coarser"}},
    .run = compare,
};
