/* `rapidity check`: validates a case without running it. */
#include "cli/cli.h"
#include "solver/slabs.h"
#include "team/launcher.h"

#include <limits.h>
#include <string.h>

static void print_settings(const rap_case *loaded, const rap_info *info) {
    const rap_settings settings = rap_settings_resolve(&rap_case_problem(loaded)->settings);
    printf("%s is valid\n\n", rap_case_source(loaded)->path);
    const rap_key *key = NULL;
    for (int n = 0; (key = rap_key_at(n)); n++) {
        const bool along_y = strstr(key->name, ".y") || strcmp(key->name, "grid.ny") == 0;
        rap_value value;
        if ((settings.grid.ny || !along_y) && rap_settings_get(&settings, key->name, &value, NULL) == RAP_OK)
            printf("  %-17s %s\n", key->name, value.text);
    }
    printf("\n  %-17s %s\n", "exact solution", rap_case_problem(loaded)->exact ? "known" : "none");
    printf("  %-17s %s\n", "cells", phrase_grid(&settings).text);
    printf("  %-17s %s%s%s\n", "back end", phrase_backend(info).text,
           info->reason && *info->reason ? ": " : "", info->reason ? info->reason : "");
    printf("  %-17s %s%s, %.0f bytes a cell\n", "memory", phrase_bytes((double)info->bytes).text,
           info->ranks > 1 ? " a rank" : "", (double)info->bytes / (double)(info->block.nx * info->block.ny));
}

static cJSON *describe(const rap_case *loaded, const rap_info *info) {
    cJSON *report = cJSON_CreateObject();
    json_string(report, "case", rap_case_name(loaded));
    json_string(report, "backend", info->backend);
    json_integer(report, "ranks", info->ranks);
    json_integer(report, "cells", info->cells);
    json_integer(report, "bytes", info->bytes);
    cJSON_AddBoolToObject(report, "exact", rap_case_problem(loaded)->exact != NULL);
    json_settings(report, "settings", &rap_case_problem(loaded)->settings);
    return report;
}

static rap_status check(const Arguments *arguments, rap_error *error) {
    rap_case *loaded = NULL;
    TRY(load_case(arguments->operands[0], arguments, NULL, 0, &loaded, error));
    rap_info info = {0};
    const long launched = launcher_ask().ranks;
    const int ranks = launched > 1 && launched <= INT_MAX ? (int)launched : 1;
    rap_status status =
        problem_check_for_ranks(rap_case_problem(loaded), &arguments->options, ranks, &info, error);
    if (status == RAP_OK && speaks(arguments) && arguments->json)
        status = print_json(describe(loaded, &info), error);
    else if (status == RAP_OK && speaks(arguments) && !arguments->quiet)
        print_settings(loaded, &info);
    rap_case_destroy(loaded);
    return status;
}

const Command check_command = {
    .name = "check",
    .operands = "CASE",
    .summary = "Validate a case; print the settings in force and the memory needed",
    .details = "Evaluates the initial state and the boundary conditions at every cell, and writes no file.",
    .least_operands = 1,
    .most_operands = 1,
    .shared_flags = FLAGS_SOLVER | FLAG_JSON | FLAG_QUIET,
    .run = check,
};
