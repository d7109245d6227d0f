/* The loop of a run. Whatever one rank decides or fails at, all learn before they go on. */
#include "run/run.h"

#include "run/schedule.h"
#include "support/error.h"
#include "support/machine.h"
#include "support/numbers.h"
#include "team/team.h"

#include <inttypes.h>
#include <math.h>

static rap_status agree(const rap_run *run, rap_status status, rap_error *error) {
    return rap_team_agree(run->options.solver.team, status, error);
}

static rap_status sync_history(rap_run *run, rap_error *error) {
    return agree(run, run->history ? history_sync(run->history, error) : RAP_OK, error);
}

/* The history goes first, so that it never ends before the newest snapshot. */
static rap_status write_output(rap_run *run, bool provisional, rap_error *error) {
    TRY(sync_history(run, error));
    return run_start_snapshot(run, provisional, error);
}

static rap_status open_records(rap_run *run, rap_error *error) {
    const rap_progress *progress = rap_solver_progress(run->solver);
    const bool starting =
        run->saved_step < 0 && run->unsaved_start && rap_solver_settings(run->solver)->output.snapshots;
    TRY(folder_mark_starting(run->folder.text, starting, error));
    /* A summary from before a restart would outlive this one if it were killed. */
    TRY(folder_remove(run->folder.text, SUMMARY_FILE, error));
    if (!run->history) {
        const int64_t kept_step = run->saved_step > progress->step ? run->saved_step : progress->step;
        const rap_status status = history_open(run->folder.text, rap_solver_settings(run->solver)->tracer,
                                               kept_step, &run->history, error);
        if (status != RAP_OK) {
            history_close(run->history);
            run->history = NULL;
            return status;
        }
    }
    return history_add(run->history, progress, error);
}

static rap_status begin(rap_run *run, rap_error *error) {
    run->failed = false;
    run_check_disk(run);
    run_warn(run);
    TRY(agree(run, run_is_first(run) ? open_records(run, error) : RAP_OK, error));
    if (run->unsaved_frame)
        TRY(run_start_frame(run, error));
    run->unsaved_frame = false;
    if (run->unsaved_start && rap_solver_settings(run->solver)->output.snapshots)
        TRY(write_output(run, run->between_outputs, error));
    run->unsaved_start = false;
    return RAP_OK;
}

static bool has_ended(const rap_run *run) {
    const rap_settings *settings = rap_solver_settings(run->solver);
    const rap_progress *progress = rap_solver_progress(run->solver);
    return progress->time >= settings->time.stop ||
           (settings->time.max_steps > 0 && progress->step >= settings->time.max_steps);
}

/* Signals and the progress bar wait for a batch of steps, so it is kept to about this long. */
static const double BATCH_SECONDS = 0.25;
enum { LARGEST_BATCH = 64 };

/* The wall time left for steps. It keeps back enough for the file under way, those that are due, and the last
 * snapshot. */
static double seconds_left(const rap_run *run) {
    if (run->options.wall_seconds <= 0)
        return INFINITY;
    return run->options.wall_seconds - (machine_seconds() - run->created_at) -
           (2 + run->writer.busy) * run->write_seconds - (1 + run->writer.busy) * run->frame_seconds;
}

/* Steps may slow down, so a batch takes at most half of the time that is left. */
static double next_batch(const rap_run *run, double step_seconds) {
    if (run->options.stepped && !run->options.batch_steps)
        return 1;
    const int64_t max_steps = rap_solver_settings(run->solver)->time.max_steps;
    double steps = fmin(fmin(BATCH_SECONDS, seconds_left(run) / 2) / step_seconds, LARGEST_BATCH);
    if (max_steps > 0)
        steps = fmin(steps, (double)(max_steps - rap_solver_progress(run->solver)->step));
    return fmax(floor(steps), 1);
}

static rap_status record_steps(rap_run *run, const rap_progress *rows, int count, rap_error *error) {
    for (int n = 0; run->history && n < count; n++)
        TRY(history_add(run->history, &rows[n], error));
    return RAP_OK;
}

/* The frame goes first: a restart from the snapshot then finds all frames up to its time. */
static rap_status write_what_is_due(rap_run *run, Due *due, rap_error *error) {
    const rap_settings *settings = rap_solver_settings(run->solver);
    const double time = rap_solver_progress(run->solver)->time;
    if (time >= due->frame)
        TRY(run_start_frame(run, error));
    if (writer_is_done(&run->writer))
        TRY(run_await_output(run, error));
    if (time >= due->snapshot && settings->output.snapshots)
        TRY(write_output(run, false, error));
    if (time >= fmin(due->snapshot, due->frame))
        *due = schedule_next(settings, time, run->between_outputs);
    return RAP_OK;
}

/* The largest over the ranks counts, so all take the smallest batch. */
enum { ASKED, OUT_OF_TIME, FAILED, NEGATED_BATCH, SIGNAL_COUNT };

static rap_status take_steps(rap_run *run, rap_error *error) {
    const rap_settings *settings = rap_solver_settings(run->solver);
    const rap_progress *progress = rap_solver_progress(run->solver);
    Due due = schedule_next(settings, progress->time, run->between_outputs);
    rap_progress rows[LARGEST_BATCH];
    for (int batch = 1, taken = 0; !has_ended(run);) {
        const double began = machine_seconds();
        const int64_t step = progress->step;
        const rap_status stepped =
            rap_solver_steps(run->solver, fmin(due.snapshot, due.frame), batch, rows, &taken, error);
        if (progress->step > step)
            run->notes.place.framed = 0;
        TRY(stepped);
        run_warn(run);
        run->between_outputs = progress->time < due.snapshot;
        const rap_status status = record_steps(run, rows, taken, error);
        const bool asked = run->options.stepped && !run->options.stepped(run->options.context, progress);
        const double step_seconds = (machine_seconds() - began) / taken;
        double signals[SIGNAL_COUNT] = {[ASKED] = asked,
                                        [OUT_OF_TIME] = seconds_left(run) <= step_seconds,
                                        [FAILED] = status != RAP_OK,
                                        [NEGATED_BATCH] = -next_batch(run, step_seconds)};
        team_max(run->options.solver.team, signals, SIGNAL_COUNT);
        batch = (int)-signals[NEGATED_BATCH];
        if (signals[FAILED] > 0)
            return agree(run, status, error);
        TRY(write_what_is_due(run, &due, error));
        if (signals[ASKED] + signals[OUT_OF_TIME] > 0 && !has_ended(run))
            return FAIL(error, RAP_INTERRUPTED, "stopped %s at t = %s, step %" PRId64,
                        signals[ASKED] > 0 ? "on request" : "for the wall time",
                        number_text(progress->time).text, progress->step);
    }
    return RAP_OK;
}

/* Saves the state in which the steps ended, unless the folder holds it or a later one. */
static rap_status save_last_state(rap_run *run, rap_status outcome, rap_error *error) {
    const bool wanted = outcome != RAP_OK || rap_solver_settings(run->solver)->output.snapshots;
    run->failed = outcome == RAP_STEP_FAILED;
    /* The state is worth more than the history: it is saved even if that fails. */
    rap_error history_error;
    const rap_status history = sync_history(run, &history_error);
    if (wanted && rap_solver_progress(run->solver)->step > run->saved_step) {
        TRY(run_start_snapshot(run, run->between_outputs, error));
        TRY(run_await_output(run, error));
    }
    return history == RAP_OK ? RAP_OK : FAIL(error, history, "%s", history_error.message);
}

static rap_status close_records(rap_run *run, rap_status outcome, const char *message, rap_error *error) {
    const rap_settings *settings = rap_solver_settings(run->solver);
    const char *word =
        rap_solver_progress(run->solver)->time < settings->time.stop ? "max_steps" : "finished";
    if (outcome != RAP_OK)
        word = outcome == RAP_INTERRUPTED ? "interrupted" : "failed";
    TRY(agree(run, series_write(&run->series, run->folder.text, settings, true, error), error));
    TRY(agree(run, series_write(&run->frames, run->folder.text, settings, true, error), error));
    return run_summarise(run, word, outcome == RAP_OK ? NULL : message, error);
}

/* What ended the steps stays the cause; a later failure takes over only from success or an interruption. */
static rap_status merge(rap_status outcome, rap_error *cause, rap_status later,
                        const rap_error *later_cause) {
    if (later == RAP_OK)
        return outcome;
    if (outcome == RAP_STEP_FAILED || outcome == RAP_DEVICE_ERROR)
        error_write(cause, "%s; then, %s", cause->message, later_cause->message);
    if (outcome != RAP_OK && outcome != RAP_INTERRUPTED)
        return outcome;
    *cause = *later_cause;
    return later;
}

rap_status rap_run_execute(rap_run *run, rap_error *error) {
    rap_error cause = {""}, later = {""};
    const rap_status begun = begin(run, error);
    if (begun != RAP_OK) {
        /* The first frame may be under way, and the caller is free to use HDF5 once this returns. */
        (void)run_await_output(run, &later);
        return begun;
    }
    rap_status outcome = take_steps(run, &cause);
    run_warn(run);
    outcome = merge(outcome, &cause, run_await_output(run, &later), &later);
    /* After a fault of the device, its state cannot be trusted. */
    if (outcome != RAP_DEVICE_ERROR)
        outcome = merge(outcome, &cause, save_last_state(run, outcome, &later), &later);
    capture_free(&run->capture);
    frame_free(&run->frame);
    outcome = merge(outcome, &cause, close_records(run, outcome, cause.message, &later), &later);
    if (outcome == RAP_OK)
        return RAP_OK;
    if (!rap_run_snapshot(run))
        return FAIL(error, outcome, "%s", cause.message);
    const char *lead = outcome == RAP_INTERRUPTED   ? "the state is in"
                       : outcome == RAP_STEP_FAILED ? "the last good state is in"
                                                    : "the run can be resumed from";
    return FAIL(error, outcome, "%s; %s %s", cause.message, lead, rap_run_snapshot(run));
}
