/* Finds the root of a function inside a bracket. */
#include "analysis/root.h"

#include <float.h>
#include <math.h>

/* Every fourth step halves the bracket, so this many close any bracket of logarithms. */
enum { MAX_STEPS = 400, BISECT_EVERY = 4 };

/* False position with the Illinois rule: an end that stays twice running has its value halved. */
double root_find(RisingFunction function, const void *context, double target, double low, double high) {
    double below = function(context, low) - target, above = function(context, high) - target;
    if (isnan(below) || isnan(above))
        return NAN;
    if (below >= 0 || above <= 0)
        return below >= 0 ? low : high;

    int last_moved = 0;
    for (int step = 1; step <= MAX_STEPS; step++) {
        const double tolerance = DBL_EPSILON * (1 + fmax(fabs(low), fabs(high)));
        if (high - low <= 2 * tolerance)
            break;
        const double share = step % BISECT_EVERY ? below / (below - above) : 0.5;
        /* Staying clear of the ends closes the bracket as soon as one of them is at the root. */
        const double x = fmin(fmax(low + share * (high - low), low + tolerance), high - tolerance);
        const double value = function(context, x) - target;
        if (value == 0 || isnan(value))
            return x + value;
        if (value < 0) {
            above *= last_moved < 0 ? 0.5 : 1;
            low = x;
            below = value;
            last_moved = -1;
        } else {
            below *= last_moved > 0 ? 0.5 : 1;
            high = x;
            above = value;
            last_moved = 1;
        }
    }
    return 0.5 * (low + high);
}
