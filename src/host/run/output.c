/* A run's snapshots and frames, from the copy of the state to the news that the file is there. */
#include "run/run.h"

#include "run/forecast.h"
#include "support/error.h"
#include "support/machine.h"
#include "team/team.h"

#include <math.h>

static rap_status write_capture(void *context, rap_error *error) {
    rap_run *run = context;
    return snapshot_write(run->folder.text, &run->capture, error);
}

static rap_status write_frame(void *context, rap_error *error) {
    rap_run *run = context;
    return frame_write(run->folder.text, &run->frame, error);
}

/* How many of the run's own snapshots have numbers up to this one. */
static int64_t count_own(const Series *series, int64_t number) {
    int64_t count = 0;
    for (int64_t n = 0; n < series->count && series->entries[n].number <= number; n++)
        count += !series->entries[n].foreign;
    return count;
}

/* The file is read again, since another may have been put in its place. */
static rap_status remove_if_own(const rap_run *run, SeriesEntry entry, rap_error *error) {
    SnapshotHeader header;
    if (snapshot_read_header(snapshot_path(run->folder.text, entry.number).text, &header, NULL, NULL) !=
            RAP_OK ||
        header.place.origin != run->notes.place.origin || header.progress.time != entry.time)
        return RAP_OK;
    return folder_remove(run->folder.text, output_name(SNAPSHOTS, entry.number).text, error);
}

/* Once `newest` is on disk. The series lets go of a snapshot first, so that it never names a missing one. */
static rap_status prune(rap_run *run, const SnapshotHeader *newest, rap_error *error) {
    const int64_t keep = newest->settings.output.keep;
    if (!keep || run->failed)
        return RAP_OK;
    Series *series = &run->series;
    for (int64_t surplus = count_own(series, newest->place.number) - keep, at = 0; surplus > 0; surplus--) {
        while (series->entries[at].foreign)
            at++;
        const SeriesEntry oldest = series->entries[at];
        series_drop(series, at);
        TRY(series_write(series, run->folder.text, &newest->settings, true, error));
        TRY(remove_if_own(run, oldest, error));
    }
    return RAP_OK;
}

static rap_status list_snapshot(rap_run *run, const SnapshotHeader *header, rap_error *error) {
    TRY(folder_mark_starting(run->folder.text, false, error));
    TRY(series_set(&run->series, (SeriesEntry){header->place.number, header->progress.time, .stride = 1},
                   error));
    TRY(prune(run, header, error));
    return series_write(&run->series, run->folder.text, &header->settings, false, error);
}

static rap_status list_frame(rap_run *run, rap_error *error) {
    const Frame *frame = &run->frame;
    TRY(series_set(&run->frames, frame_entry(frame->number, &frame->header), error));
    return series_write(&run->frames, run->folder.text, frame->settings, false, error);
}

static rap_status await_frame(rap_run *run, rap_error *error) {
    rap_status status = writer_finish(&run->writer, error);
    if (status == RAP_OK && run_is_first(run))
        status = list_frame(run, error);
    run->frame_seconds = fmax(run->frame_seconds, run->capture_seconds + run->writer.seconds);
    return rap_team_agree(run->options.solver.team, status, error);
}

static rap_status await_snapshot(rap_run *run, rap_error *error) {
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

rap_status run_await_output(rap_run *run, rap_error *error) {
    if (!run->writer.busy)
        return RAP_OK;
    return run->writing == FRAMES ? await_frame(run, error) : await_snapshot(run, error);
}

/* Only one thread may call MPI. A wall time can be kept only once it is known how long a file takes. */
static bool may_write_behind(const rap_run *run) {
    if (run->writing == FRAMES && frame_has_more(&run->frame))
        return false;
    const double seconds = run->writing == FRAMES ? run->frame_seconds : run->write_seconds;
    return run->options.write_behind && !run->options.solver.team &&
           (run->options.wall_seconds <= 0 || seconds > 0);
}

static rap_status start_writer(rap_run *run, OutputKind kind, rap_error *error) {
    run->writing = kind;
    writer_start(&run->writer, kind == FRAMES ? write_frame : write_capture, run, may_write_behind(run));
    return run->writer.threaded ? RAP_OK : run_await_output(run, error);
}

rap_status run_start_snapshot(rap_run *run, bool provisional, rap_error *error) {
    TRY(run_await_output(run, error));
    const double began = machine_seconds();
    run->notes.place.provisional = provisional;
    TRY(capture_take(&run->capture, run->solver, &run->notes, error));
    run->capture_seconds = machine_seconds() - began;
    run->notes.place.number += !provisional;
    return start_writer(run, SNAPSHOTS, error);
}

rap_status run_start_frame(rap_run *run, rap_error *error) {
    /* It is counted first, so that a restart from this state makes up for a failure. */
    Place *place = &run->notes.place;
    place->frames += !place->framed;
    place->framed = 1;
    TRY(run_await_output(run, error));
    const double began = machine_seconds();
    TRY(frame_take(&run->frame, run->solver, &run->notes, error));
    run->capture_seconds = machine_seconds() - began;
    const rap_status status = start_writer(run, FRAMES, error);
    rap_error *warning = &run->warnings[WARNING_FLOAT_RANGE];
    if (run->frame.spoilt && !warning->message[0])
        error_write(warning,
                    "frames hold %s in single precision, whose range of 1e-38 to 3e38 it leaves; "
                    "choose other units, or use snapshots",
                    frame_field_name(__builtin_ctz(run->frame.spoilt)));
    run_warn(run);
    return status;
}

void run_check_disk(rap_run *run) {
    rap_error *warning = &run->warnings[WARNING_DISK];
    if (run_is_first(run)) {
        const rap_progress *progress = rap_solver_progress(run->solver);
        const Outset outset = {progress->time,     progress->step,     run->between_outputs,
                               run->unsaved_start, run->unsaved_frame, count_own(&run->series, INT64_MAX)};
        const Forecast forecast = forecast_output(rap_solver_settings(run->solver), &run->notes, outset);
        forecast_check_disk(&forecast, run->folder.text, warning);
    }
    team_broadcast(run->options.solver.team, warning, sizeof *warning, 0);
}
