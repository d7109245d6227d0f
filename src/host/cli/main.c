/* The table of commands, and the one place that turns a status into a message and an exit status. */
#include "cli/cli.h"
#include "hdf/hdf_exit.h"
#include "support/foreign.h"
#include "support/words.h"
#include "team/alike.h"
#include "team/launcher.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sysexits.h>

static const Command *const COMMANDS[] = {
    &run_command,   &resume_command, &check_command, &verify_command, &compare_command, &converge_command,
    &bench_command, &plot_command,   &paper_command, &cases_command,  &devices_command,
};
enum { COMMAND_COUNT = sizeof COMMANDS / sizeof COMMANDS[0] };

static void print_overview(FILE *stream) {
    fputs("Usage: rapidity COMMAND [ARGUMENTS]\n\n"
          "Special relativistic hydrodynamics with hybrid WENO schemes, on GPUs and CPUs.\n\nCommands:\n",
          stream);
    for (int n = 0; n < COMMAND_COUNT; n++)
        fprintf(stream, "  %-10s %s\n", COMMANDS[n]->name, COMMANDS[n]->summary);
    fputs("\nOptions:\n  --help     show this text; after a command, that command's\n"
          "  --version  show the version\n\n"
          "Exit status: 0 done, 1 the run or comparison failed, 2 bad usage or input,\n"
          "75 stopped early and can be restarted with 'rapidity resume'.\n\nTo begin: rapidity run "
          "riemann-2d-4\n",
          stream);
}

static rap_status find_command(const char *name, const Command **command, rap_error *error) {
    Suggestion suggestion = suggestion_start(name);
    for (int n = 0; n < COMMAND_COUNT; n++) {
        *command = COMMANDS[n];
        if (strcmp(name, COMMANDS[n]->name) == 0)
            return RAP_OK;
        suggestion_offer(&suggestion, COMMANDS[n]->name);
    }
    if (name[0] == '-') {
        suggestion_offer(&suggestion, "--help");
        suggestion_offer(&suggestion, "--version");
    }
    if (strstr(name, ".lua"))
        return FAIL(error, RAP_BAD_INPUT, "a command comes first: rapidity run %s", name);
    const char *advice = foreign_advice("command", name);
    return FAIL(error, RAP_BAD_INPUT, "unknown command '%s'; %s", name,
                advice ? advice : suggestion_text(&suggestion, "the commands are"));
}

/* This process among those that a launcher started. */
typedef struct {
    rap_team *team; /* NULL until a command that shares a grid joins it */
    bool first;     /* whether it prints, and does what only one has to do */
    bool joining;   /* whether it has a part in the command even if it is not the first */
} Process;

static rap_status join(Process *process, rap_error *error) {
    process->joining = true;
    TRY(rap_team_join(&process->team, error));
    process->first = rap_team_rank(process->team) == 0;
    return RAP_OK;
}

/* These decide which calls the ranks make together. The threads may differ, and `cpu` and `reference` may
 * be mixed. */
static rap_status check_ranks_alike(const Command *command, const Arguments *arguments, rap_team *team,
                                    rap_error *error) {
    TRY(alike_texts(team, &command->name, 1, "commands", error));
    const rap_backend backend = arguments->options.backend;
    const char *kind = backend == RAP_BACKEND_AUTO ? "auto" : backend == RAP_BACKEND_CUDA ? "cuda" : "cpu";
    TRY(alike_texts(team, &kind, 1, "back ends", error));
    TRY(alike_texts(team, arguments->own, MAX_OWN_FLAGS, "flags", error));
    return alike_overrides(team, arguments->overrides, arguments->override_count, error);
}

static rap_status perform(const Command *command, int count, char **words, Process *process,
                          rap_error *error) {
    Arguments arguments;
    rap_status status = arguments_parse(command, count, words, &arguments, error);
    if (command->parallel && !arguments.help) {
        const rap_status joined = join(process, error);
        status = joined == RAP_OK ? rap_team_agree(process->team, status, error) : joined;
        if (status == RAP_OK)
            status = check_ranks_alike(command, &arguments, process->team, error);
    }
    arguments.options.team = process->team;
    if (status == RAP_OK && arguments.help && process->first)
        command_print_help(command, stdout);
    if (status == RAP_OK && !arguments.help && (process->first || process->joining))
        status = command->run(&arguments, error);
    arguments_free(&arguments);
    return status;
}

static rap_status dispatch(int count, char **words, Process *process, rap_error *error) {
    const bool first = process->first;
    if (count == 0) {
        if (first)
            print_overview(stderr);
        return FAIL(error, RAP_BAD_INPUT, "a command is missing");
    }
    const bool help = !strcmp(words[0], "--help") || !strcmp(words[0], "-h") || !strcmp(words[0], "help");
    if (help && count == 1) {
        if (first)
            print_overview(stdout);
        return RAP_OK;
    }
    if (strcmp(words[0], "--version") == 0) {
        if (first)
            printf("rapidity %s\n", rap_version());
        return RAP_OK;
    }
    const Command *command = NULL;
    TRY(find_command(words[help], &command, error));
    char flag[] = "--help", *asked[] = {flag};
    return help ? perform(command, 1, asked, process, error)
                : perform(command, count - 1, words + 1, process, error);
}

static int exit_status(rap_status status) {
    switch (status) {
    case RAP_OK:
        return 0;
    case RAP_BAD_INPUT:
    case RAP_NO_MEMORY:
    case RAP_NO_DEVICE:
        return 2;
    case RAP_INTERRUPTED:
        return EX_TEMPFAIL;
    default:
        return 1;
    }
}

int main(int count, char **words) {
    (void)signal(SIGXFSZ, SIG_IGN); /* a write past ulimit -f then fails with a cause that can be named */
    rap_error error = {""};
    Process process = {.first = launcher_ask().rank == 0};
    rap_status status = dispatch(count - 1, words + 1, &process, &error);
    if (fflush(stdout) != 0 && errno != EPIPE && status == RAP_OK)
        status = FAIL(&error, RAP_IO_ERROR, "cannot write to standard output: %s", strerror(errno));
    status = rap_team_agree(process.team, status, &error);
    /* Without a team, a launcher may end the first rank before it has spoken, as soon as another one fails.
     * So those with no part in the command succeed, and all that could not join say why. */
    if (!process.first && !process.joining)
        status = RAP_OK;
    if (status != RAP_OK && (process.first || !process.team))
        fprintf(stderr, "rapidity: %s\n", error.message);
    hdf_silence_at_exit();
    rap_team_leave(process.team);
    return exit_status(status);
}
