/* Gravity and injection: from a problem's callbacks to the method's tables. */
#ifndef RAPIDITY_SOLVER_SOURCES_H
#define RAPIDITY_SOLVER_SOURCES_H

#include "backend/plan.h"

/* What the solver must know of the sources, over all ranks. */
typedef struct {
    double longest_step;    /* that gravity allows */
    double speed[AXES];     /* the fastest waves of the injected states */
    double tracer_reach[2]; /* the largest of their -X and of their X */
    double densest;         /* their largest rate of E */
    double D, tau;          /* what a strength of 1 injects in a unit of time */
    Box box;                /* around this rank's cells that are fed */
} Sources;

/* Collective. Asks for every value and checks it. Finds all but `D` and `tau`. If the plan's method has a
 * table for gravity, fills that. */
rap_status sources_survey(const rap_problem *problem, const Plan *plan, Sources *sources, rap_error *error);

/* Collective. Surveys the sources and makes their tables, once the method has its units. */
rap_status sources_open(const rap_problem *problem, Plan *plan, Sources *sources, rap_error *error);

void sources_free(Method *method);

/* The strength of the injection, checked. */
rap_status sources_strength(const rap_problem *problem, const Plan *plan, double time, double *strength,
                            rap_error *error);

#endif
