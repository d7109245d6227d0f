/* Takes the GPU for commands that are about it, also for grids that `auto` would keep on the CPU. */
#include "cli/cli.h"

rap_options options_preferring_gpu(const rap_problem *problem, const rap_options *asked, rap_error *reason) {
    rap_options options = *asked;
    reason->message[0] = '\0';
    if (asked->backend != RAP_BACKEND_AUTO)
        return options;
    options.backend = RAP_BACKEND_CUDA;
    if (problem->settings.gpu.device != RAP_AUTOMATIC)
        return options; /* the CPU is no stand-in for a GPU that was named */
    if (rap_problem_check(problem, &options, NULL, reason) == RAP_OK)
        error_write(reason, "a usable GPU is present");
    else
        options.backend = RAP_BACKEND_CPU;
    return options;
}
