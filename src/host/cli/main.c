/* The table of commands, and the one place that turns a status into a message and an exit status. */
#include "cli/cli.h"
#include "io/hush.h"
#include "support/words.h"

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
          "75 stopped early and can be resumed.\n\nTo begin: rapidity run riemann-2d-4\n",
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
    return FAIL(error, RAP_BAD_INPUT, "unknown command '%s'; %s", name,
                suggestion_text(&suggestion, "the commands are"));
}

static rap_status perform(const Command *command, int count, char **words, rap_team *team, rap_error *error) {
    const bool first = rap_team_rank(team) == 0;
    Arguments arguments;
    rap_status status =
        rap_team_agree(team, arguments_parse(command, count, words, &arguments, error), error);
    arguments.options.team = command->parallel ? team : NULL;
    if (status == RAP_OK && arguments.help && first)
        command_print_help(command, stdout);
    if (status == RAP_OK && !arguments.help && (first || command->parallel))
        status = command->run(&arguments, error);
    arguments_free(&arguments);
    return status;
}

static rap_status dispatch(int count, char **words, rap_team *team, rap_error *error) {
    const bool first = rap_team_rank(team) == 0;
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
    return help ? perform(command, 1, asked, team, error)
                : perform(command, count - 1, words + 1, team, error);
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
    rap_team *team = NULL;
    rap_status status = rap_team_join(&team, &error);
    if (status == RAP_OK)
        status = dispatch(count - 1, words + 1, team, &error);
    if (fflush(stdout) != 0 && errno != EPIPE && status == RAP_OK)
        status = FAIL(&error, RAP_IO_ERROR, "cannot write to standard output: %s", strerror(errno));
    status = rap_team_agree(team, status, &error);
    if (status != RAP_OK && rap_team_rank(team) == 0)
        fprintf(stderr, "rapidity: %s\n", error.message);
    hdf_hush();
    rap_team_leave(team);
    return exit_status(status);
}
