/* Writes a case's parameters as JSON. */
#include "run/parameters.h"

#include "support/error.h"
#include "team/team.h"

#include <stdlib.h>
#include <string.h>

void json_parameters(cJSON *parent, const rap_case *loaded) {
    for (int n = 0; loaded && rap_case_parameter(loaded, n); n++)
        json_parameter(parent, rap_case_parameter(loaded, n));
}

/* All ranks take the first one's text: a parameter that only a function reads may be unknown to some. */
rap_status parameters_share(rap_team *team, const rap_case *loaded, char **text, rap_error *error) {
    cJSON *parameters = cJSON_CreateObject();
    json_parameters(parameters, loaded);
    *text = json_finish(parameters);
    size_t size = *text ? strlen(*text) + 1 : 0;
    team_broadcast(team, &size, sizeof size, 0);
    if (rap_team_rank(team) != 0) {
        free(*text);
        *text = size ? malloc(size) : NULL;
    }
    TRY(rap_team_agree(
        team, *text ? RAP_OK : FAIL(error, RAP_NO_MEMORY, "no memory for the case's parameters"), error));
    team_broadcast(team, *text, size, 0);
    return RAP_OK;
}
