/* `rapidity run`: solves a case. */
#include "cli/driver.h"

static rap_status run(const Arguments *arguments, rap_error *error) {
    rap_case *loaded = NULL;
    TRY(load_case(arguments->operands[0], arguments, NULL, 0, &loaded, error));
    Meter meter;
    rap_run_options options = driver_options(arguments, &meter);
    char folder[512];
    (void)snprintf(folder, sizeof folder, "out/%s", rap_case_name(loaded));
    if (!options.folder)
        options.folder = folder;
    rap_run *created = NULL;
    rap_status status = rap_run_create_from_case(loaded, &options, &created, error);
    if (status == RAP_OK)
        status = driver_execute(arguments, &meter, created, error);
    rap_case_destroy(loaded);
    return status;
}

const Command run_command = {
    .name = "run",
    .operands = "CASE",
    .summary = "Solve a case, and write its snapshots, history and summary",
    .details = "CASE is a Lua file, or the name of a shipped case ('rapidity cases' lists them).\n"
               "The output goes to out/NAME unless --out says otherwise.\n\n" DRIVER_HELP,
    .least_operands = 1,
    .most_operands = 1,
    .shared_flags = FLAGS_RUN,
    .parallel = true,
    .run = run,
};
