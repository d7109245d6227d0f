/* The thread that writes while the run goes on. */
#include "run/writer.h"

#include "support/error.h"
#include "support/machine.h"

static void *work(void *context) {
    Writer *writer = context;
    const double began = machine_seconds();
    writer->status = writer->job(writer->context, &writer->error);
    writer->seconds = machine_seconds() - began;
    atomic_store(&writer->done, true);
    return NULL;
}

void writer_start(Writer *writer, WriterJob job, void *context, bool behind) {
    writer->busy = true;
    writer->job = job;
    writer->context = context;
    atomic_store(&writer->done, false);
    writer->threaded = behind && pthread_create(&writer->thread, NULL, work, writer) == 0;
    if (!writer->threaded)
        (void)work(writer);
}

bool writer_is_done(const Writer *writer) {
    return writer->busy && atomic_load(&writer->done);
}

rap_status writer_finish(Writer *writer, rap_error *error) {
    if (writer->threaded)
        (void)pthread_join(writer->thread, NULL);
    writer->busy = writer->threaded = false;
    return writer->status == RAP_OK ? RAP_OK : FAIL(error, writer->status, "%s", writer->error.message);
}
