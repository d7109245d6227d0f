/* The MPI ranks that share one grid. Wherever a team is asked for, NULL means a single process. */
#ifndef RAPIDITY_TEAM_H
#define RAPIDITY_TEAM_H

#include <rapidity/status.h>

typedef struct rap_team rap_team;

/* Joins the ranks of this job, starting MPI if the program has not. Unless a launcher has started several
 * ranks, it sets `team` to NULL and starts nothing. Every call on a solver that has a team is made by all
 * ranks together, from the thread that joined. */
RAP_API rap_status rap_team_join(rap_team **team, rap_error *error);
/* Finalises MPI if rap_team_join started it; no team can be joined after that. */
RAP_API void rap_team_leave(rap_team *team);

RAP_API int rap_team_rank(const rap_team *team);
RAP_API int rap_team_size(const rap_team *team);

/* Gives every rank the status and message of the lowest rank that failed, or RAP_OK if none did. */
RAP_API rap_status rap_team_agree(rap_team *team, rap_status status, rap_error *error);

#endif
