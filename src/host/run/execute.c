/* The loop of a run. Whatever one rank decides or fails at, all learn before they go on. */
#include "run/run.h"

#include "support/error.h"
#include "support/machine.h"
#include "support/numbers.h"
#include "team/team.h"

#include <inttypes.h>
#include <math.h>

static rap_status agree(const rap_run *run, rap_status status, rap_error *error) {
    return rap_team_agree(run->options.solver.team, status, error);
}

static rap_status list_snapshot(rap_run *run, rap_error *error) {
    const SeriesEntry entry = {run->notes.place.number, rap_solver_progress(run->solver)->time};
    TRY(series_set(&run->series, entry, error));
    return series_write(&run->series, run->folder.text, rap_solver_settings(run->solver), false, error);
}

static rap_status write_snapshot(rap_run *run, bool provisional, rap_error *error) {
    const double began = machine_seconds();
    const rap_progress *progress = rap_solver_progress(run->solver);
    run->notes.place.provisional = provisional;
    TRY(snapshot_write(run->folder.text, run->solver, &run->notes, error));
    run->snapshot = snapshot_path(run->folder.text, run->notes.place.number);
    if (progress->step > run->saved_step)
        run->saved_step = progress->step;
    const rap_status status = agree(run, run_is_first(run) ? list_snapshot(run, error) : RAP_OK, error);
    run->notes.place.number += !provisional;
    run->write_seconds = fmax(run->write_seconds, machine_seconds() - began);
    if (run->options.written)
        run->options.written(run->options.context, progress, run->snapshot.text);
    return status;
}

static rap_status sync_history(rap_run *run, rap_error *error) {
    return agree(run, run->history ? history_sync(run->history, error) : RAP_OK, error);
}

/* The history goes first, so that it never ends before the newest snapshot. */
static rap_status write_output(rap_run *run, bool provisional, rap_error *error) {
    TRY(sync_history(run, error));
    return write_snapshot(run, provisional, error);
}

static rap_status open_records(rap_run *run, rap_error *error) {
    const rap_progress *progress = rap_solver_progress(run->solver);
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
    run_warn(run);
    TRY(agree(run, run_is_first(run) ? open_records(run, error) : RAP_OK, error));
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

/* Leaves time for one more step and for two snapshots: one that is due, and the last. */
static bool is_out_of_time(const rap_run *run, double step_seconds) {
    const double needed = step_seconds + 2 * run->write_seconds;
    return run->options.wall_seconds > 0 &&
           machine_seconds() - run->created_at + needed >= run->options.wall_seconds;
}

enum { ASKED, OUT_OF_TIME, FAILED, SIGNAL_COUNT };

static rap_status take_steps(rap_run *run, rap_error *error) {
    const rap_settings *settings = rap_solver_settings(run->solver);
    const rap_progress *progress = rap_solver_progress(run->solver);
    double until = schedule_next(settings, progress->time, run->between_outputs);
    while (!has_ended(run)) {
        const double began = machine_seconds();
        TRY(rap_solver_step(run->solver, until, error));
        run_warn(run);
        run->between_outputs = progress->time < until;
        const rap_status status = run->history ? history_add(run->history, progress, error) : RAP_OK;
        double signals[SIGNAL_COUNT] = {[ASKED] = run->options.stepped &&
                                                  !run->options.stepped(run->options.context, progress),
                                        [OUT_OF_TIME] = is_out_of_time(run, machine_seconds() - began),
                                        [FAILED] = status != RAP_OK};
        team_max(run->options.solver.team, signals, SIGNAL_COUNT);
        if (signals[FAILED] > 0)
            return agree(run, status, error);
        if (!run->between_outputs) {
            if (settings->output.snapshots)
                TRY(write_output(run, false, error));
            until = schedule_next(settings, progress->time, false);
        }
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
    /* The state is worth more than the history: it is saved even if that fails. */
    rap_error history_error;
    const rap_status history = sync_history(run, &history_error);
    if (wanted && rap_solver_progress(run->solver)->step > run->saved_step)
        TRY(write_snapshot(run, run->between_outputs, error));
    return history == RAP_OK ? RAP_OK : FAIL(error, history, "%s", history_error.message);
}

static rap_status close_records(rap_run *run, rap_status outcome, const char *message, rap_error *error) {
    const rap_settings *settings = rap_solver_settings(run->solver);
    const char *word =
        rap_solver_progress(run->solver)->time < settings->time.stop ? "max_steps" : "finished";
    if (outcome != RAP_OK)
        word = outcome == RAP_INTERRUPTED ? "interrupted" : "failed";
    TRY(agree(run, series_write(&run->series, run->folder.text, settings, true, error), error));
    return run_summarise(run, word, outcome == RAP_OK ? NULL : message, error);
}

/* What ended the steps stays the cause; a later failure takes over only from success or an interruption. */
static rap_status merge(rap_status outcome, rap_error *cause, rap_status later,
                        const rap_error *later_cause) {
    if (later == RAP_OK)
        return outcome;
    if (outcome == RAP_STEP_FAILED)
        error_write(cause, "%s; then, %s", cause->message, later_cause->message);
    if (outcome != RAP_OK && outcome != RAP_INTERRUPTED)
        return outcome;
    *cause = *later_cause;
    return later;
}

rap_status rap_run_execute(rap_run *run, rap_error *error) {
    rap_error cause = {""}, later = {""};
    TRY(begin(run, error));
    rap_status outcome = take_steps(run, &cause);
    run_warn(run);
    /* After a fault of the device, its state cannot be trusted. */
    if (outcome != RAP_DEVICE_ERROR)
        outcome = merge(outcome, &cause, save_last_state(run, outcome, &later), &later);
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
