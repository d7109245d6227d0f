#include "team/launcher.h"

#include <stdlib.h>
#include <string.h>

bool launcher_says(const char *variable, const char *text) {
    const char *value = getenv(variable);
    return value && strcmp(value, text) == 0;
}

static long number_in(const char *variable) {
    const char *value = getenv(variable);
    return value ? strtol(value, NULL, 10) : 0;
}

Launch launcher_ask(void) {
    if (launcher_says("RAPIDITY_MPI", "0"))
        return (Launch){.shared = false, .ranks = 1};
    /* Open MPI; MPICH and its kin; MVAPICH; srun. Slurm is last: mpirun starts its daemons through srun, one
     * to a node, and the ranks inherit that count. */
    static const char *const sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE",
                                        "SLURM_STEP_NUM_TASKS"};
    for (size_t k = 0; k < sizeof sizes / sizeof *sizes; k++) {
        const long ranks = number_in(sizes[k]);
        if (ranks > 0)
            return (Launch){.shared = ranks > 1, .ranks = ranks};
    }
    /* PMIx, PMI and Cray's PALS and ALPS name only the rank. */
    const bool launched =
        getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("PALS_RANKID") || getenv("ALPS_APP_PE");
    return (Launch){.shared = launched, .ranks = launched ? 0 : 1};
}
