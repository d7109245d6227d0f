/* A run's progress on standard error: a bar on a terminal, plain lines in a log. */
#ifndef RAPIDITY_CLI_PROGRESS_H
#define RAPIDITY_CLI_PROGRESS_H

#include <rapidity/solver.h>

/* All zero shows nothing. */
typedef struct {
    const rap_solver *solver;
    bool terminal, drawn;
    rap_progress first; /* when this process began to step */
    double began, due;
} Meter;

Meter meter_start(const rap_solver *solver);
/* Cheap enough to call after every step. */
void meter_update(Meter *meter);
/* Wipes the bar, to make room for a line. */
void meter_clear(Meter *meter);

#endif
