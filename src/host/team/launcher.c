/* Asks the environment whether a launcher has started several ranks. */
#include "team/launcher.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool launcher_says(const char *variable, const char *text) {
    const char *value = getenv(variable);
    return value && strcmp(value, text) == 0;
}

static long number_in(const char *variable) {
    const char *value = getenv(variable);
    return value ? strtol(value, NULL, 10) : 0;
}

/* The words that started a process, each ended by a zero. There are none if they cannot be read. */
typedef struct {
    char words[4096];
    size_t length;
} CommandLine;

static CommandLine command_line_of(long process) {
    CommandLine line = {0};
    char path[64];
    (void)snprintf(path, sizeof path, "/proc/%ld/cmdline", process);
    FILE *file = fopen(path, "re");
    if (file) {
        line.length = fread(line.words, 1, sizeof line.words - 1, file);
        (void)fclose(file);
    }
    return line;
}

/* Slurm runs its own copy of a batch script, under this name. */
static bool is_batch_script(const CommandLine *line) {
    static const char name[] = "/slurm_script";
    return memmem(line->words, line->length, name, sizeof name) != NULL;
}

static bool is_among(const char *word, const char *const *list) {
    while (*list && strcmp(word, *list) != 0)
        list++;
    return *list != NULL;
}

/* A shell that was given neither a script nor -c. A login shell's name begins with a dash. */
static bool is_interactive_shell(const CommandLine *line) {
    static const char *const shells[] = {"sh",   "bash", "dash", "ash",  "zsh", "ksh",
                                         "mksh", "csh",  "tcsh", "fish", NULL};
    static const char *const with_value[] = {"--rcfile", "--init-file", "-o", "-O", NULL};
    const char *word = line->words, *slash = strrchr(word, '/');
    if (!is_among(slash ? slash + 1 : word + (word[0] == '-'), shells))
        return false;
    bool is_value = false;
    for (word += strlen(word) + 1; word < line->words + line->length; word += strlen(word) + 1) {
        if (!is_value && (word[0] != '-' || (word[1] != '-' && strchr(word, 'c'))))
            return false;
        is_value = !is_value && is_among(word, with_value);
    }
    return true;
}

/* A shell from srun --pty hands its step's variables to every command, and through sbatch to batch scripts.
 * Any other task, such as a profiler or a script, runs on every rank and passes its rank on. */
static bool step_is_inherited(void) {
    const long task = number_in("SLURM_TASK_PID");
    if (task == getpid())
        return false;
    const CommandLine line = command_line_of(task);
    if (getenv("SLURM_PTY_PORT") && (task == 0 || is_interactive_shell(&line)))
        return true;
    return getenv("SLURM_STEP_NUM_TASKS") && is_batch_script(&line);
}

Launch launcher_ask(void) {
    const Launch alone = {.shared = false, .ranks = 1, .rank = 0};
    if (launcher_says("RAPIDITY_MPI", "0"))
        return alone;
    /* srun sets the variables of PMI or PMIx as well as its own. MPICH's mpiexec adds MPI_LOCALNRANKS. */
    const bool srun = !step_is_inherited();
    const char *job = getenv("PMIX_NAMESPACE");
    const bool pmi = srun || getenv("MPI_LOCALNRANKS");
    const bool pmix = srun || (job && strncmp(job, "slurm.", strlen("slurm.")) != 0);
    /* srun comes after the mpiruns: they start their daemons through it, one to a node, and the ranks inherit
     * that count. PMIx, PMI and Cray's PALS and ALPS may name only the rank. */
    const struct {
        const char *size, *rank;
        bool trusted;
    } launchers[] = {
        {"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", true},
        {"PMI_SIZE", "PMI_RANK", pmi},
        {"MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK", true},
        {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID", srun},
        {NULL, "PMIX_RANK", pmix},
        {NULL, "PMI_RANK", pmi},
        {NULL, "PALS_RANKID", true},
        {NULL, "ALPS_APP_PE", true},
    };
    for (size_t k = 0; k < sizeof launchers / sizeof *launchers; k++) {
        const char *size = launchers[k].size, *rank = launchers[k].rank;
        const long ranks = size ? number_in(size) : 0;
        if (launchers[k].trusted && (size ? ranks > 0 : getenv(rank) != NULL))
            return (Launch){.shared = ranks != 1, .ranks = ranks, .rank = number_in(rank)};
    }
    return alone;
}
