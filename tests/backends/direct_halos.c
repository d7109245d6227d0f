/* Stands in for an MPI library that reads and writes device memory, by wrapping two functions at link time.
 */
#include "emulator.h"
#include "team/team.h"

#include <stdlib.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
bool __wrap_team_reaches_device(const rap_team *team);
void __wrap_team_exchange_begin(rap_team *team, const Exchange *exchange);
void __real_team_exchange_begin(rap_team *team, const Exchange *exchange);

bool __wrap_team_reaches_device(const rap_team *team) {
    (void)team;
    return true;
}

void __wrap_team_exchange_begin(rap_team *team, const Exchange *exchange) {
    if (!team) {
        __real_team_exchange_begin(team, exchange);
        return;
    }
    const size_t bytes = exchange->bytes;
    char *host = malloc(4 * bytes);
    const Exchange staged = {{exchange->neighbour[0], exchange->neighbour[1]},
                             {host, host + bytes},
                             {host + 2 * bytes, host + 3 * bytes},
                             bytes};
    for (size_t end = 0; end < 2; end++)
        emulator_copy(host + end * bytes, exchange->send[end], bytes);
    __real_team_exchange_begin(team, &staged);
    team_exchange_end(team);
    for (int end = 0; end < 2; end++)
        if (exchange->neighbour[end] >= 0)
            emulator_copy(exchange->receive[end], staged.receive[end], bytes);
    free(host);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
