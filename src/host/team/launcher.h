/* What the environment says about the launcher (mpirun, srun, ...) that started this process. */
#ifndef RAPIDITY_TEAM_LAUNCHER_H
#define RAPIDITY_TEAM_LAUNCHER_H

#include <stdbool.h>

typedef struct {
    bool shared; /* whether this process may be one of several ranks */
    long ranks;  /* how many were started; 0 where the launcher does not say */
    long rank;   /* this one's number, known without starting MPI */
} Launch;

Launch launcher_ask(void);

/* Whether the environment variable holds exactly this text. */
bool launcher_says(const char *variable, const char *text);

#endif
