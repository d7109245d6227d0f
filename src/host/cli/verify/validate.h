/* `verify` without a case: runs the built-in trials beside the reference, and reports on them and the
 * machine. */
#ifndef RAPIDITY_CLI_VERIFY_VALIDATE_H
#define RAPIDITY_CLI_VERIFY_VALIDATE_H

#include "cli/cli.h"

/* With `steps` = 0, each trial takes its own number. */
rap_status validate(const Arguments *arguments, int64_t steps, rap_error *error);

#endif
