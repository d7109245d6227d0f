/* The commands, and what they share. */
#ifndef RAPIDITY_CLI_CLI_H
#define RAPIDITY_CLI_CLI_H

#include "cli/arguments.h"
#include "cli/values.h"
#include "files/json.h"
#include "support/error.h"

extern const Command run_command, resume_command, check_command, converge_command, verify_command,
    compare_command, devices_command, cases_command, bench_command, plot_command, paper_command;

/* What a command returns when a comparison fails: exit status 1. */
#define COMPARISON_FAILED RAP_STEP_FAILED

/* shipped.c: the files that come with the program. */
/* The path of share/rapidity/`name` beside the program, to free; NULL if it is not there. */
char *shipped_path(const char *name);
/* The shipped cases' names, sorted and followed by NULL; free them with shipped_free. NULL without memory. */
char **shipped_cases(void);
void shipped_free(char **names);
/* The path of a shipped case, to free; NULL if there is none of that name. */
char *shipped_case_path(const char *name);
/* Loads a case by its path or shipped name, with the command line's overrides and then the `extra` ones. */
rap_status load_case(const char *name, const Arguments *arguments, const char *const *extra, int extra_count,
                     rap_case **loaded, rap_error *error);
/* With grid.nx = `cells`. In 2D the cells keep the shape that they have in `base`, as nearly as can be. */
rap_status load_resized_case(const char *name, const Arguments *arguments, const rap_settings *base,
                             int64_t cells, rap_case **loaded, rap_error *error);

/* gpu.c: for commands that are about the GPU, however small the grid. Replaces `auto` by `cuda` if the
 * problem can run there, else by `cpu`, and says why; `reason` is empty if the back end was named. */
rap_options options_preferring_gpu(const rap_problem *problem, const rap_options *asked, rap_error *reason);

/* print.c: figures for people to read. */
typedef struct {
    char text[384];
} Phrase;
Phrase phrase_seconds(double seconds);
Phrase phrase_bytes(double bytes);
Phrase phrase_grid(const rap_settings *settings);
Phrase phrase_backend(const rap_info *info);
Phrase phrase_first_cell(const rap_difference *difference);
/* The field, the first cell that differs, and its two values. */
Phrase phrase_difference(const rap_difference *difference);
bool is_emulated(const rap_info *info);
/* Whether this rank is the one that prints. */
bool speaks(const Arguments *arguments);
/* Names the back end on standard error, and why it was chosen, unless --quiet. */
void announce_backend(const Arguments *arguments, const rap_info *info);
/* Prints the object to standard output, and deletes it. */
rap_status print_json(cJSON *object, rap_error *error);

#endif
