/* The commands that are written in Python. */
#include "cli/cli.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Returns only if Python cannot be started. */
static rap_status hand_over(const char *command, const Arguments *arguments, rap_error *error) {
    const char *python = getenv("RAPIDITY_PYTHON");
    python = python && *python ? python : "python3";
    char *script = shipped_path("python/launch.py"), *program = realpath("/proc/self/exe", NULL);
    const char **words = calloc((size_t)arguments->operand_count + 6, sizeof *words);
    if (script && program && words) {
        const char *first[] = {python, "-B", script, program, command};
        memcpy((void *)words, (const void *)first, sizeof first);
        for (int n = 0; n < arguments->operand_count; n++)
            words[5 + n] = arguments->operands[n];
        (void)execvp(python, (char *const *)words);
        error_write(error, "%s needs Python 3 with h5py and matplotlib, but %s cannot be started: %s",
                    command, python, strerror(errno));
    } else {
        error_write(error, "%s needs share/rapidity/python beside the program, and it is not there", command);
    }
    free((void *)words);
    free(script);
    free(program);
    return RAP_BAD_INPUT;
}

static rap_status plot(const Arguments *arguments, rap_error *error) {
    return hand_over("plot", arguments, error);
}

static rap_status paper(const Arguments *arguments, rap_error *error) {
    return hand_over("paper", arguments, error);
}

const Command plot_command = {.name = "plot",
                              .operands = "DIR|SNAPSHOT|JSON...",
                              .summary = "Draw runs, or the results of converge and bench",
                              .unparsed = true,
                              .run = plot};
const Command paper_command = {.name = "paper",
                               .operands = "",
                               .summary = "Remake the tables and figures of the method's paper",
                               .unparsed = true,
                               .run = paper};
