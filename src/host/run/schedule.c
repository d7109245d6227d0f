/* Finds the times of snapshots and frames. */
#include "run/schedule.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Two times count as one output if they lie closer than this share of the time between outputs. */
static const double SAME_OUTPUT = 1e-9;

/* start + k every, without its rounding error where it is a short decimal: 3 times 0.1 gives 0.3. */
static double output_time(const rap_settings *settings, double every, double k) {
    const double time = settings->time.start + k * every;
    char text[32];
    (void)snprintf(text, sizeof text, "%.11e", time);
    const double decimal = strtod(text, NULL);
    return fabs(decimal - time) <= 2 * DBL_EPSILON * fabs(time) ? decimal : time;
}

/* The first multiple of `every` after `time`, or the first of the listed times, or else time.stop. */
static double next_time(const rap_settings *settings, double every, const double *listed, int count,
                        double time, bool between_outputs) {
    const double margin = SAME_OUTPUT * every, after = between_outputs ? time : time + margin;
    const double stop = settings->time.stop;
    double next = stop;
    if (every > 0) {
        double k = floor((time - settings->time.start) / every);
        while (output_time(settings, every, k) <= after)
            k++;
        next = output_time(settings, every, k);
    }
    for (int n = 0; n < count; n++)
        if (listed[n] > after && listed[n] < next)
            next = listed[n];
    return next < stop - margin ? next : stop;
}

Due schedule_next(const rap_settings *settings, double time, bool between_outputs) {
    const double snapshot = next_time(settings, settings->output.every, settings->output.times.at,
                                      settings->output.times.count, time, between_outputs);
    const double every = settings->frames.every;
    if (every == 0)
        return (Due){snapshot, INFINITY};
    const double frame = next_time(settings, every, NULL, 0, time, between_outputs);
    /* A frame that all but meets a snapshot takes its time, and spares the run a sliver of a step. */
    return (Due){snapshot, fabs(frame - snapshot) <= SAME_OUTPUT * every ? snapshot : frame};
}
