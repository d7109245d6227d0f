/* Teams in a build without MPI: the only team is NULL, a single process. */
#include "team/team.h"

#include "support/error.h"
#include "team/launcher.h"

#include <string.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"
/* NOLINTBEGIN(misc-unused-parameters, readability-non-const-parameter): the signatures are team.h's. */

rap_status rap_team_join(rap_team **team, rap_error *error) {
    *team = NULL;
    const Launch launch = launcher_ask();
    if (launch.ranks <= 1)
        return RAP_OK;
    return FAIL(error, RAP_BAD_INPUT,
                "%ld ranks were started, but this build has no MPI: build again with MPI and a parallel "
                "HDF5 installed, or set RAPIDITY_MPI=0 for independent runs",
                launch.ranks);
}

void rap_team_leave(rap_team *team) {
}

rap_status rap_team_agree(rap_team *team, rap_status status, rap_error *error) {
    return status;
}

int rap_team_rank(const rap_team *team) {
    return 0;
}

int rap_team_size(const rap_team *team) {
    return 1;
}

int team_node_rank(const rap_team *team) {
    return 0;
}

int team_node_size(const rap_team *team) {
    return 1;
}

bool team_reaches_device(const rap_team *team) {
    return false;
}

void team_max(rap_team *team, double *values, int count) {
}

void team_sum(rap_team *team, double *values, int count) {
}

void team_broadcast(rap_team *team, void *bytes, size_t size, int from_rank) {
}

void team_exchange_begin(rap_team *team, const Exchange *exchange) {
}

void team_exchange_poll(rap_team *team) {
}

void team_exchange_end(rap_team *team) {
}

void team_node_gather(rap_team *team, const void *own, void *all, int size) {
    memcpy(all, own, (size_t)size);
}

/* NOLINTEND(misc-unused-parameters, readability-non-const-parameter) */
