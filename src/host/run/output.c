/* A run's snapshots, from the copy of the state to the news that the file is there. */
#include "run/run.h"

#include "support/error.h"
#include "support/machine.h"

#include <math.h>

static rap_status write_capture(void *context, rap_error *error) {
    rap_run *run = context;
    return snapshot_write(run->folder.text, &run->capture, error);
}

static rap_status list_snapshot(rap_run *run, const SnapshotHeader *header, rap_error *error) {
    TRY(series_set(&run->series, (SeriesEntry){header->place.number, header->progress.time}, error));
    return series_write(&run->series, run->folder.text, &header->settings, false, error);
}

rap_status run_await_snapshot(rap_run *run, rap_error *error) {
    if (!run->writer.busy)
        return RAP_OK;
    const SnapshotHeader *header = &run->capture.header;
    const rap_status written = writer_finish(&run->writer, error);
    /* The number is free for another try only while the solver holds that state. */
    if (written != RAP_OK && header->progress.step == rap_solver_progress(run->solver)->step)
        run->notes.place.number = header->place.number;
    TRY(written);
    const double began = machine_seconds();
    run->snapshot = snapshot_path(run->folder.text, header->place.number);
    if (header->progress.step > run->saved_step)
        run->saved_step = header->progress.step;
    const rap_status status = rap_team_agree(
        run->options.solver.team, run_is_first(run) ? list_snapshot(run, header, error) : RAP_OK, error);
    run->write_seconds =
        fmax(run->write_seconds, run->capture_seconds + run->writer.seconds + machine_seconds() - began);
    if (run->options.written)
        run->options.written(run->options.context, &header->progress, run->snapshot.text);
    return status;
}

/* Only one thread may call MPI. A wall time can be kept only once it is known how long a snapshot takes. */
static bool may_write_behind(const rap_run *run) {
    return run->options.write_behind && !run->options.solver.team &&
           (run->options.wall_seconds <= 0 || run->write_seconds > 0);
}

rap_status run_start_snapshot(rap_run *run, bool provisional, rap_error *error) {
    TRY(run_await_snapshot(run, error));
    const double began = machine_seconds();
    run->notes.place.provisional = provisional;
    TRY(capture_take(&run->capture, run->solver, &run->notes, error));
    run->capture_seconds = machine_seconds() - began;
    run->notes.place.number += !provisional;
    writer_start(&run->writer, write_capture, run, may_write_behind(run));
    return run->writer.threaded ? RAP_OK : run_await_snapshot(run, error);
}
