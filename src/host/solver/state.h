/* A solver's members, for the files of this folder. */
#ifndef RAPIDITY_SOLVER_STATE_H
#define RAPIDITY_SOLVER_STATE_H

#include "solver/choice.h"
#include "solver/samples.h"
#include "solver/warnings.h"

struct rap_solver {
    rap_settings settings; /* as given */
    Plan plan;
    Choice choice;
    void *self; /* the back end's */
    StartState start;
    rap_progress progress;
    rap_info info;
    double speed[AXES]; /* the fastest waves of the present state */
    double peaks[PEAKS];
    Samples samples;
    double *mappings[AXES], *metric; /* what the settings and the method point to */
    rap_error warnings[WARNINGS];    /* empty until they apply */
};

/* How many threads prepare the start state. */
int start_threads(const Plan *plan);

void solver_note_strategy(rap_solver *solver);

/* Takes the speeds, totals and peaks from a report of the whole grid. */
void solver_take_state(rap_solver *solver, const StepReport *report);

#endif
