/* A team as MPI sees it, for opening HDF5 files on it. Empty in a build without MPI. */
#ifndef RAPIDITY_TEAM_COMMUNICATOR_H
#define RAPIDITY_TEAM_COMMUNICATOR_H

#ifdef RAPIDITY_HAS_MPI
#include <rapidity/team.h>

#include <mpi.h>

/* `team` is not NULL. */
MPI_Comm team_communicator(const rap_team *team);
#endif

#endif
