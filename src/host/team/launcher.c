#include "team/launcher.h"

#include <fcntl.h>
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

static bool has_terminal(void) {
    const int terminal = open("/dev/tty", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (terminal >= 0)
        (void)close(terminal);
    return terminal >= 0;
}

/* Slurm runs its own copy of a batch script, under this name. */
static bool is_batch_script(long process) {
    static const char name[] = "/slurm_script";
    char path[64], words[4096];
    (void)snprintf(path, sizeof path, "/proc/%ld/cmdline", process);
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    const size_t length = fread(words, 1, sizeof words, file);
    (void)fclose(file);
    return memmem(words, length, name, sizeof name) != NULL;
}

/* A shell from srun --pty hands its step's variables to every command, and through sbatch to batch scripts.
 * The tasks of an srun typed there inherit SLURM_PTY_PORT too, but they have no terminal. */
static bool step_is_inherited(void) {
    const long task = number_in("SLURM_TASK_PID");
    if (task == getpid())
        return false;
    if (getenv("SLURM_PTY_PORT") && (task == 0 || has_terminal()))
        return true;
    return getenv("SLURM_STEP_NUM_TASKS") && is_batch_script(task);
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
