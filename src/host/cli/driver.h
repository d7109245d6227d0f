/* What `run` and `resume` share: signals, progress, and the result. */
#ifndef RAPIDITY_CLI_DRIVER_H
#define RAPIDITY_CLI_DRIVER_H

#include "cli/cli.h"
#include "cli/progress.h"

#define DRIVER_HELP                                                                                          \
    "SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGXCPU and --wall-time write a snapshot and exit with\n"             \
    "status 75; 'rapidity resume DIR' restarts the run, with the same result bit for bit."

/* Starts to catch signals. The options report to `meter`, which must outlive the run. */
rap_run_options driver_options(const Arguments *arguments, Meter *meter);
/* Executes the run, prints the result, and destroys the run. */
rap_status driver_execute(const Arguments *arguments, Meter *meter, rap_run *run, rap_error *error);

#endif
