/* A case's parameters as JSON, for `check`, the summary and the output files. */
#ifndef RAPIDITY_RUN_PARAMETERS_H
#define RAPIDITY_RUN_PARAMETERS_H

#include "files/json.h"

#include <rapidity/solver.h>

/* A member for each parameter of the case, which may be NULL. */
void json_parameters(cJSON *parent, const rap_case *loaded);

/* Collective. The same as a text, to free(). */
rap_status parameters_share(rap_team *team, const rap_case *loaded, char **text, rap_error *error);

#endif
