/* Parses a command's flags, and prints its help. */
#include "cli/arguments.h"

#include "cli/values.h"
#include "support/error.h"
#include "support/foreign.h"
#include "support/words.h"

#include <stdlib.h>
#include <string.h>

/* In the order of their FLAG_ bits. */
static const Flag SHARED[] = {
    {"--set", "KEY=VALUE", "override a key of the case, such as time.stop=2; may be repeated"},
    {"--backend", "NAME", "auto (the default), cuda, cpu or reference"},
    {"--threads", "N", "threads of the cpu back end (default: all cores)"},
    {"--simd", "NAME", "vectors of the cpu back end: auto (the default), avx512, avx2 or portable"},
    {"--out", "DIR", "the folder for the output"},
    {"--force", NULL, "remove the files of another run from that folder"},
    {"--wall-time", "TIME", "stop with a snapshot within this time, such as 90s, 1h30m or 1:30:00"},
    {"--json", NULL, "print the result as JSON"},
    {"--quiet", NULL, "print no progress"},
};
static const Flag HELP = {"--help", NULL, "show this text"};
enum { SHARED_COUNT = sizeof SHARED / sizeof SHARED[0], FLAG_PLACES = MAX_OWN_FLAGS + SHARED_COUNT + 1 };
enum { MOST_THREADS = 4096 };

/* The command's own flags, then the shared ones, then --help; NULL at a place that the command leaves empty.
 */
static const Flag *flag_at(const Command *command, int place) {
    const int shared = place - MAX_OWN_FLAGS;
    if (shared < 0)
        return command->own_flags[place].name ? &command->own_flags[place] : NULL;
    if (shared == SHARED_COUNT)
        return &HELP;
    return command->shared_flags >> shared & 1U ? &SHARED[shared] : NULL;
}

static rap_status find_flag(const Command *command, const char *name, int *place, rap_error *error) {
    Suggestion suggestion = suggestion_start(name + strspn(name, "-"));
    for (*place = 0; *place < FLAG_PLACES; ++*place) {
        const Flag *flag = flag_at(command, *place);
        if (flag && strcmp(flag->name, name) == 0)
            return RAP_OK;
        if (flag)
            suggestion_offer(&suggestion, flag->name + 2);
    }
    const char *advice = foreign_advice("option", name);
    if (advice)
        return FAIL(error, RAP_BAD_INPUT, "unknown option '%s'; %s", name, advice);
    if (suggestion.best[0])
        return FAIL(error, RAP_BAD_INPUT, "unknown option '%s'; did you mean '--%s'?", name, suggestion.best);
    return FAIL(error, RAP_BAD_INPUT, "%s has no option '%s'; see 'rapidity %s --help'", command->name, name,
                command->name);
}

static rap_status set_solver_flag(unsigned flag, const char *value, rap_options *options, rap_error *error) {
    static const char *const backends[] = {"auto", "cuda", "cpu", "reference", NULL};
    static const char *const vectors[] = {"auto", "avx512", "avx2", "portable", NULL};
    int choice = 0;
    int64_t threads = 0;
    if (flag == FLAG_BACKEND) {
        TRY(parse_choice("--backend", value, backends, &choice, error));
        options->backend = (rap_backend)choice;
    } else if (flag == FLAG_SIMD) {
        TRY(parse_choice("--simd", value, vectors, &choice, error));
        options->simd = choice ? vectors[choice] : NULL;
    } else {
        TRY(parse_count("--threads", value, 1, MOST_THREADS, &threads, error));
        options->threads = (int)threads;
    }
    return RAP_OK;
}

static rap_status set_shared_flag(unsigned flag, const char *value, Arguments *arguments, rap_error *error) {
    if (flag & (FLAG_BACKEND | FLAG_THREADS | FLAG_SIMD))
        return set_solver_flag(flag, value, &arguments->options, error);
    if (flag == FLAG_WALL_TIME)
        return parse_duration("--wall-time", value, &arguments->wall_seconds, error);
    if (flag == FLAG_SET)
        arguments->overrides[arguments->override_count++] = value;
    if (flag == FLAG_OUT)
        arguments->out = value;
    arguments->force |= flag == FLAG_FORCE;
    arguments->json |= flag == FLAG_JSON;
    arguments->quiet |= flag == FLAG_QUIET;
    return RAP_OK;
}

/* Takes "--flag", "--flag=value" or "--flag value" at `*next`, and leaves `*next` on its last word. */
static rap_status parse_flag(const Command *command, int count, char **words, int *next, Arguments *arguments,
                             rap_error *error) {
    const char *word = words[*next], *equals = strchr(word, '=');
    char name[64];
    (void)snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    int place = 0;
    TRY(find_flag(command, name, &place, error));
    const Flag *flag = flag_at(command, place);
    const char *value = equals ? equals + 1 : "";
    if (equals && !flag->value)
        return FAIL(error, RAP_BAD_INPUT, "%s takes no value", name);
    if (!equals && flag->value && *next + 1 < count && strncmp(words[*next + 1], "--", 2) != 0)
        value = words[++*next];
    if (flag->value && !*value)
        return FAIL(error, RAP_BAD_INPUT, "%s needs a value: %s %s", name, name, flag->value);
    if (place >= MAX_OWN_FLAGS)
        return set_shared_flag(1U << (place - MAX_OWN_FLAGS), value, arguments, error);
    arguments->own[place] = value;
    return RAP_OK;
}

static rap_status check_operands(const Command *command, const Arguments *arguments, rap_error *error) {
    if (arguments->operand_count < command->least_operands)
        return FAIL(error, RAP_BAD_INPUT, "an argument is missing; usage: rapidity %s %s", command->name,
                    command->operands);
    if (arguments->operand_count <= command->most_operands)
        return RAP_OK;
    const char *extra = arguments->operands[command->most_operands];
    if (strchr(extra, '=') && command->shared_flags & FLAG_SET)
        return FAIL(error, RAP_BAD_INPUT, "unexpected argument '%s'; did you mean '--set %s'?", extra, extra);
    return FAIL(error, RAP_BAD_INPUT, "unexpected argument '%s'; see 'rapidity %s --help'", extra,
                command->name);
}

rap_status arguments_parse(const Command *command, int count, char **words, Arguments *arguments,
                           rap_error *error) {
    *arguments = (Arguments){.operands = calloc((size_t)count + 1, sizeof(char *)),
                             .overrides = calloc((size_t)count + 1, sizeof(char *))};
    if (!arguments->operands || !arguments->overrides)
        return FAIL(error, RAP_NO_MEMORY, "no memory for the arguments");
    for (int n = 0; n < count && !command->unparsed && strcmp(words[n], "--") != 0; n++)
        arguments->help |= strcmp(words[n], "--help") == 0 || strcmp(words[n], "-h") == 0;
    if (arguments->help)
        return RAP_OK;
    bool flags = !command->unparsed;
    for (int n = 0; n < count; n++) {
        if (flags && strcmp(words[n], "--") == 0)
            flags = false;
        else if (flags && words[n][0] == '-' && words[n][1])
            TRY(parse_flag(command, count, words, &n, arguments, error));
        else
            arguments->operands[arguments->operand_count++] = words[n];
    }
    return command->unparsed ? RAP_OK : check_operands(command, arguments, error);
}

void arguments_free(Arguments *arguments) {
    free((void *)arguments->operands);
    free((void *)arguments->overrides);
}

void command_print_help(const Command *command, FILE *stream) {
    fprintf(stream, "Usage: rapidity %s %s%s[OPTIONS]\n\n%s.\n\nOptions:\n", command->name, command->operands,
            *command->operands ? " " : "", command->summary);
    for (int place = 0; place < FLAG_PLACES; place++) {
        const Flag *flag = flag_at(command, place);
        if (!flag)
            continue;
        char form[64];
        (void)snprintf(form, sizeof form, "%s %s", flag->name, flag->value ? flag->value : "");
        fprintf(stream, "  %-18s %s\n", form, flag->help);
    }
    if (command->details)
        fprintf(stream, "\n%s\n", command->details);
}
