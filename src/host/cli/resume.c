/* `rapidity resume`: restarts a run from a snapshot. */
#include "cli/driver.h"

static rap_status resume(const Arguments *arguments, rap_error *error) {
    Meter meter;
    const rap_run_options options = driver_options(arguments, &meter);
    rap_run *run = NULL;
    TRY(rap_run_resume(arguments->operands[0], arguments->overrides, arguments->override_count, &options,
                       &run, error));
    return driver_execute(arguments, &meter, run, error);
}

const Command resume_command = {
    .name = "resume",
    .operands = "DIR|SNAPSHOT",
    .summary = "Restart a run from a snapshot, or from the newest one in a folder",
    .details = "The snapshot alone is enough, on any back end and any number of threads or ranks. The\n"
               "output goes to its folder unless --out says otherwise. --set can change the time (but\n"
               "time.start), scheme, output, frames and gpu keys; --set time.stop=T extends a\n"
               "finished run.\n\n" DRIVER_HELP,
    .least_operands = 1,
    .most_operands = 1,
    .shared_flags = FLAGS_RUN,
    .parallel = true,
    .run = resume,
};
