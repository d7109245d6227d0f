/* Linear interpolation between the points of a grid. */
#ifndef RAPIDITY_ANALYSIS_RESAMPLE_H
#define RAPIDITY_ANALYSIS_RESAMPLE_H

#include <rapidity/problem.h>

/* Two points, and the weight of the second. They are the same point if one alone counts. */
typedef struct {
    int64_t index[2];
    double weight;
} Bracket;

/* `points` must not fall. Beyond them the nearest one counts, unless they repeat with a `period` above 0. */
Bracket resample_bracket(const double *points, int64_t count, double period, double at);

/* Lies between `a` and `b`, and leaves a uniform field its bits. */
static inline double resample_value(double a, double b, double weight) {
    return a == b || weight == 0 ? a : (1 - weight) * a + weight * b;
}

/* Of states that give their four-velocity. Any mean of those is slower than light. */
rap_state resample_state(rap_state a, rap_state b, double weight);

#endif
