/* Teams in a build with MPI. A failed MPI call ends the job, as MPI does by default: no rank could go on. */
#include "team/team.h"

#include "support/error.h"
#include "team/communicator.h"
#include "team/launcher.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

struct rap_team {
    MPI_Comm all; /* a copy of MPI_COMM_WORLD, so that our messages never meet the caller's */
    int rank, size, node_rank, node_size;
    bool started_mpi, sleeps;
    MPI_Request requests[4];
    int request_count;
};

/* Only the thread that joined calls MPI, while OpenMP's threads compute. */
static rap_status start_mpi(rap_error *error) {
    int level = MPI_THREAD_SINGLE;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &level) != MPI_SUCCESS)
        return FAIL(error, RAP_BAD_INPUT, "MPI could not be started");
    if (level >= MPI_THREAD_FUNNELED)
        return RAP_OK;
    MPI_Finalize();
    return FAIL(error, RAP_BAD_INPUT, "this MPI library does not allow threads (MPI_THREAD_FUNNELED)");
}

static rap_team team_of_world(bool started_mpi) {
    rap_team team = {.started_mpi = started_mpi};
    MPI_Comm_dup(MPI_COMM_WORLD, &team.all);
    MPI_Comm_set_errhandler(team.all, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(team.all, &team.rank);
    MPI_Comm_size(team.all, &team.size);
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(team.all, MPI_COMM_TYPE_SHARED, team.rank, MPI_INFO_NULL, &node);
    MPI_Comm_rank(node, &team.node_rank);
    MPI_Comm_size(node, &team.node_size);
    MPI_Comm_free(&node);
    /* All ranks or none: a blocking collective call does not match a nonblocking one. */
    int sleeps = launcher_says("RAPIDITY_MPI_SLEEP", "1");
    MPI_Allreduce(MPI_IN_PLACE, &sleeps, 1, MPI_INT, MPI_MAX, team.all);
    team.sleeps = sleeps;
    return team;
}

static void disband(rap_team *team) {
    MPI_Comm_free(&team->all);
    if (team->started_mpi)
        MPI_Finalize();
}

/* Under another MPI's launcher every process takes itself for the only one, and all would do the same run. */
static rap_status check_launch(const rap_team *team, Launch launch, rap_error *error) {
    if (team->size > 1 || launch.ranks <= 1)
        return RAP_OK;
    return FAIL(error, RAP_BAD_INPUT,
                "%ld ranks were started, but MPI sees only one: use the launcher of the MPI library that "
                "Rapidity was built with (under Slurm, try srun --mpi=pmix), or set RAPIDITY_MPI=0 for "
                "independent runs",
                launch.ranks);
}

rap_status rap_team_join(rap_team **team, rap_error *error) {
    *team = NULL;
    const Launch launch = launcher_ask();
    int running = 0;
    int finished = 0;
    MPI_Initialized(&running);
    if (!running && !launch.shared)
        return RAP_OK;
    MPI_Finalized(&finished);
    if (finished)
        return FAIL(error, RAP_BAD_INPUT, "MPI has been finalised and cannot be started again");
    if (!running)
        TRY(start_mpi(error));

    rap_team world = team_of_world(!running);
    rap_team *joined = malloc(sizeof *joined);
    rap_status status = check_launch(&world, launch, error);
    if (!joined)
        status = FAIL(error, RAP_NO_MEMORY, "out of memory");
    status = rap_team_agree(&world, status, error);
    if (status != RAP_OK || !joined) {
        disband(&world);
        free(joined);
        return status;
    }
    *joined = world;
    *team = joined;
    return RAP_OK;
}

void rap_team_leave(rap_team *team) {
    if (!team)
        return;
    disband(team);
    free(team);
}

int rap_team_rank(const rap_team *team) {
    return team ? team->rank : 0;
}

int rap_team_size(const rap_team *team) {
    return team ? team->size : 1;
}

int team_node_rank(const rap_team *team) {
    return team ? team->node_rank : 0;
}

int team_node_size(const rap_team *team) {
    return team ? team->node_size : 1;
}

/* The library is not asked. Open MPI 4 answers how it was compiled, not what works in this job, and the
 * question aborts MPICH 3.4. */
bool team_reaches_device(const rap_team *team) {
    return team && launcher_says("RAPIDITY_MPI_DEVICE", "1");
}

MPI_Comm team_communicator(const rap_team *team) {
    return team->all;
}

/* MPI's own waiting spins, which on shared cores takes the time from the very ranks that are awaited. */
static void sleep_until_done(MPI_Request request) {
    enum { POLLS_BETWEEN_NAPS = 16 };
    static const struct timespec nap = {.tv_nsec = 20000};
    for (int done = 0;; (void)nanosleep(&nap, NULL))
        for (int n = 0; n < POLLS_BETWEEN_NAPS; n++) {
            MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE);
            if (done)
                return;
        }
}

static void reduce(rap_team *team, void *values, int count, MPI_Datatype type, MPI_Op operation) {
    if (!team->sleeps) {
        MPI_Allreduce(MPI_IN_PLACE, values, count, type, operation, team->all);
        return;
    }
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallreduce(MPI_IN_PLACE, values, count, type, operation, team->all, &request);
    sleep_until_done(request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

rap_status rap_team_agree(rap_team *team, rap_status status, rap_error *error) {
    if (!team)
        return status;
    int first = status == RAP_OK ? team->size : team->rank;
    reduce(team, &first, 1, MPI_INT, MPI_MIN);
    if (first == team->size)
        return RAP_OK;
    struct {
        rap_status status;
        rap_error error;
    } failure = {.status = status};
    if (team->rank == first && error)
        failure.error = *error;
    else
        error_write(&failure.error, "rank %d failed", first);
    team_broadcast(team, &failure, sizeof failure, first);
    if (error)
        *error = failure.error;
    return failure.status;
}

void team_max(rap_team *team, double *values, int count) {
    if (team)
        reduce(team, values, count, MPI_DOUBLE, MPI_MAX);
}

void team_sum(rap_team *team, double *values, int count) {
    if (team)
        reduce(team, values, count, MPI_DOUBLE, MPI_SUM);
}

/* A run of bytes as MPI counts it: with an int. A longer run is one element of a type made for it. */
typedef struct {
    int count;
    MPI_Datatype type;
} Span;

static Span span_make(size_t bytes) {
    if (bytes <= INT_MAX)
        return (Span){(int)bytes, MPI_BYTE};
    const size_t piece = (size_t)1 << 30;
    const int counts[2] = {(int)(bytes / piece), (int)(bytes % piece)};
    const MPI_Aint offsets[2] = {0, (MPI_Aint)(bytes - bytes % piece)};
    MPI_Datatype types[2] = {MPI_DATATYPE_NULL, MPI_BYTE};
    MPI_Type_contiguous((int)piece, MPI_BYTE, &types[0]);
    Span span = {1, MPI_DATATYPE_NULL};
    MPI_Type_create_struct(2, counts, offsets, types, &span.type);
    MPI_Type_commit(&span.type);
    MPI_Type_free(&types[0]);
    return span;
}

/* Messages under way keep their type alive. */
static void span_free(Span *span) {
    if (span->type != MPI_BYTE)
        MPI_Type_free(&span->type);
}

void team_broadcast(rap_team *team, void *bytes, size_t size, int from_rank) {
    if (!team)
        return;
    Span span = span_make(size);
    if (team->sleeps && span.type == MPI_BYTE) { /* MPICH 4.0 fails in an MPI_Ibcast past 2 GiB */
        MPI_Request request = MPI_REQUEST_NULL;
        MPI_Ibcast(bytes, span.count, span.type, from_rank, team->all, &request);
        sleep_until_done(request);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    } else {
        MPI_Bcast(bytes, span.count, span.type, from_rank, team->all);
    }
    span_free(&span);
}

/* A message's tag is the border through which it leaves, so that two ranks that are each other's neighbour
 * on both sides cannot mix their messages up. */
void team_exchange_begin(rap_team *team, const Exchange *exchange) {
    if (!team)
        return;
    Span span = span_make(exchange->bytes);
    for (int border = 0; border < 2; border++) {
        const int neighbour = exchange->neighbour[border];
        if (neighbour < 0)
            continue;
        MPI_Irecv(exchange->receive[border], span.count, span.type, neighbour, 1 - border, team->all,
                  &team->requests[team->request_count++]);
        MPI_Isend(exchange->send[border], span.count, span.type, neighbour, border, team->all,
                  &team->requests[team->request_count++]);
    }
    span_free(&span);
}

void team_exchange_poll(rap_team *team) {
    if (!team || team->request_count == 0)
        return;
    int done = 0;
    MPI_Status statuses[4];
    MPI_Testall(team->request_count, team->requests, &done, statuses);
    if (done)
        team->request_count = 0;
}

void team_exchange_end(rap_team *team) {
    if (!team)
        return;
    for (int n = 0; team->sleeps && n < team->request_count; n++)
        sleep_until_done(team->requests[n]);
    MPI_Status statuses[4];
    MPI_Waitall(team->request_count, team->requests, statuses);
    team->request_count = 0;
}

void team_node_gather(rap_team *team, const void *own, void *all, int size) {
    if (!team) {
        memcpy(all, own, (size_t)size);
        return;
    }
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(team->all, MPI_COMM_TYPE_SHARED, team->rank, MPI_INFO_NULL, &node);
    MPI_Allgather(own, size, MPI_BYTE, all, size, MPI_BYTE, node);
    MPI_Comm_free(&node);
}
