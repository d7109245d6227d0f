/* Checks that all ranks were given the same thing. All ranks call these together; the team may be NULL. */
#ifndef RAPIDITY_TEAM_ALIKE_H
#define RAPIDITY_TEAM_ALIKE_H

#include <rapidity/team.h>

/* `what` is a plural for the message, such as "case files". A text may be NULL. */
rap_status alike_texts(rap_team *team, const char *const *texts, int count, const char *what,
                       rap_error *error);
/* Each rank may name a GPU of its own. */
rap_status alike_overrides(rap_team *team, const char *const *overrides, int count, rap_error *error);
/* A relative path must start from the same working folder too. */
rap_status alike_path(rap_team *team, const char *path, const char *what, rap_error *error);

#endif
