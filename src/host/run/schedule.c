/* Output times. They depend on the settings alone, so a resumed run meets the same ones. */
#include "run/run.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Two times count as one output if they lie closer than this share of output.every. */
static const double SAME_OUTPUT = 1e-9;

/* start + k every, without its rounding error where it is a short decimal: 3 times 0.1 gives 0.3. */
static double output_time(const rap_settings *settings, double k) {
    const double time = settings->time.start + k * settings->output.every;
    char text[32];
    (void)snprintf(text, sizeof text, "%.11e", time);
    const double decimal = strtod(text, NULL);
    return fabs(decimal - time) <= 2 * DBL_EPSILON * fabs(time) ? decimal : time;
}

double schedule_next(const rap_settings *settings, double time, bool between_outputs) {
    const double every = settings->output.every, stop = settings->time.stop;
    if (every == 0)
        return stop;
    const double margin = SAME_OUTPUT * every, after = between_outputs ? time : time + margin;
    double k = floor((time - settings->time.start) / every);
    while (output_time(settings, k) <= after)
        k++;
    const double next = output_time(settings, k);
    return next < stop - margin ? next : stop;
}
