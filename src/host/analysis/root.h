/* The root of a rising function of one variable. */
#ifndef RAPIDITY_ANALYSIS_ROOT_H
#define RAPIDITY_ANALYSIS_ROOT_H

typedef double (*RisingFunction)(const void *context, double x);

/* The x in [low, high] at which `function` passes `target`, to the rounding of 1 + |x|. The nearer end if it
 * does not pass it there, and NaN if the function gives one. */
double root_find(RisingFunction function, const void *context, double target, double low, double high);

#endif
