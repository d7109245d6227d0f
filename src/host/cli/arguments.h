/* A command's description, from which its arguments are parsed and its help is printed. */
#ifndef RAPIDITY_CLI_ARGUMENTS_H
#define RAPIDITY_CLI_ARGUMENTS_H

#include <rapidity/rapidity.h>

#include <stdio.h>

/* The flags that several commands share. */
enum {
    FLAG_SET = 1 << 0,
    FLAG_BACKEND = 1 << 1,
    FLAG_THREADS = 1 << 2,
    FLAG_SIMD = 1 << 3,
    FLAG_OUT = 1 << 4,
    FLAG_FORCE = 1 << 5,
    FLAG_WALL_TIME = 1 << 6,
    FLAG_JSON = 1 << 7,
    FLAG_QUIET = 1 << 8,
    FLAGS_SOLVER = FLAG_SET | FLAG_BACKEND | FLAG_THREADS | FLAG_SIMD,
    FLAGS_RUN = FLAGS_SOLVER | FLAG_OUT | FLAG_FORCE | FLAG_WALL_TIME | FLAG_JSON | FLAG_QUIET
};
enum { MAX_OWN_FLAGS = 16 };

typedef struct {
    const char *name;  /* "--cells" */
    const char *value; /* what the help calls its value; NULL if it takes none */
    const char *help;
} Flag;

typedef struct {
    const char **operands; /* followed by NULL */
    int operand_count;
    const char **overrides;
    int override_count;
    rap_options options; /* with the team, under an MPI launcher */
    const char *out;
    double wall_seconds;
    bool force, json, quiet, help;
    /* The values of the command's own flags, in their order: NULL if not given, "" if the flag takes none. */
    const char *own[MAX_OWN_FLAGS];
} Arguments;

typedef struct {
    const char *name;
    const char *operands; /* as the help shows them */
    const char *summary;  /* one line */
    const char *details;  /* the help's last paragraphs; may be NULL */
    int least_operands, most_operands;
    unsigned shared_flags;
    Flag own_flags[MAX_OWN_FLAGS];
    bool parallel; /* all ranks of an MPI job run it together; else only the first, without MPI */
    bool unparsed; /* every word is an operand, --help too */
    /* A failure's message is printed by main, which also turns the status into the exit status. */
    rap_status (*run)(const Arguments *arguments, rap_error *error);
} Command;

/* Free the arguments whatever this returns. */
rap_status arguments_parse(const Command *command, int count, char **words, Arguments *arguments,
                           rap_error *error);
void arguments_free(Arguments *arguments);
void command_print_help(const Command *command, FILE *stream);

#endif
