/* A solver's members, for the files of this folder. */
#ifndef RAPIDITY_SOLVER_STATE_H
#define RAPIDITY_SOLVER_STATE_H

#include "solver/choice.h"

struct rap_solver {
    rap_settings settings; /* as given */
    Plan plan;
    Choice choice;
    void *self; /* the back end's */
    StartState start;
    rap_progress progress;
    rap_info info;
    double speed[2]; /* the fastest waves of the present state */
    double stable_dt;
};

/* Takes the speeds, totals and Lorentz factor from a report of the whole grid. */
void solver_take_state(rap_solver *solver, const StepReport *report);

#endif
