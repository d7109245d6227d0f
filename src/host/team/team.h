/* What ranks do together. `team/` is the only place that knows MPI, but for the file that opens HDF5 on it.
 * Every function accepts a NULL team, a single process. */
#ifndef RAPIDITY_TEAM_TEAM_H
#define RAPIDITY_TEAM_TEAM_H

#include <rapidity/team.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* This rank's number among those on its node, and how many those are. */
int team_node_rank(const rap_team *team);
int team_node_size(const rap_team *team);

/* In place, over all ranks. MPI leaves open what a maximum makes of NaN, and the order of a sum: for the same
 * bits on every rank count, pass no NaN, and sum only what adds exactly. */
void team_max(rap_team *team, double *values, int count);
void team_sum(rap_team *team, double *values, int count);
void team_broadcast(rap_team *team, void *bytes, size_t size, int from_rank);

/* Whether halo buffers may lie in device memory: only if the user has said so. */
bool team_reaches_device(const rap_team *team);

/* What crosses the two borders of a rank's block: index 0 is the low border, 1 the high one. Both neighbours
 * may be the same rank. */
typedef struct {
    int neighbour[2]; /* a rank, or -1 for none */
    const void *send[2];
    void *receive[2];
    size_t bytes; /* of each buffer */
} Exchange;

/* Starts the exchange without blocking. One exchange is under way at a time. */
void team_exchange_begin(rap_team *team, const Exchange *exchange);
/* Lets the exchange move on; for the calling thread to do now and then while it computes. */
void team_exchange_poll(rap_team *team);
void team_exchange_end(rap_team *team);

/* By all ranks together. `all` receives the `size` bytes of each rank on this node, in their order. */
void team_node_gather(rap_team *team, const void *own, void *all, int size);

#ifdef __cplusplus
}
#endif

#endif
