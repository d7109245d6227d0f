/* Output times. They depend on the settings alone, so a resumed run meets the same ones. */
#ifndef RAPIDITY_RUN_SCHEDULE_H
#define RAPIDITY_RUN_SCHEDULE_H

#include <rapidity/settings.h>

/* The times of the next snapshot and the next frame, which is infinite if there are no frames. */
typedef struct {
    double snapshot, frame;
} Due;

/* The first output times after `time`, or `time.stop`. `between_outputs` says that `time` is not a
 * snapshot's. */
Due schedule_next(const rap_settings *settings, double time, bool between_outputs);

#endif
