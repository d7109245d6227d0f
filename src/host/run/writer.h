/* Does one job of writing at a time, on a thread of its own if it may. */
#ifndef RAPIDITY_RUN_WRITER_H
#define RAPIDITY_RUN_WRITER_H

#include <rapidity/status.h>

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

typedef rap_status (*WriterJob)(void *context, rap_error *error);

/* All zero is idle. */
typedef struct {
    bool busy; /* from writer_start to writer_finish */
    bool threaded;
    pthread_t thread;
    atomic_bool done;
    WriterJob job;
    void *context;
    /* Of the last job. */
    rap_status status;
    rap_error error;
    double seconds;
} Writer;

/* The writer must be idle. Without `behind`, or if no thread can be had, the job is done on return. */
void writer_start(Writer *writer, WriterJob job, void *context, bool behind);
/* Whether there is a job that writer_finish would not have to wait for. */
bool writer_is_done(const Writer *writer);
/* Waits for the job, and returns its outcome. */
rap_status writer_finish(Writer *writer, rap_error *error);

#endif
