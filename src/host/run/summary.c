/* summary.json. */
#include "run/run.h"

#include "run/parameters.h"
#include "support/error.h"
#include "team/team.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void add_machine(cJSON *summary, const rap_info *info) {
    json_string(summary, "backend", info->backend);
    json_string(summary, "device", info->device);
    if (info->strategy)
        json_string(summary, "strategy", info->strategy);
    if (strcmp(info->device, "emulated") == 0)
        json_string(summary, "timing", "of the emulator on the host; not a GPU's");
    json_integer(summary, "threads", info->threads);
    json_integer(summary, "ranks", info->ranks);
    json_integer(summary, "cells", info->cells);
}

static void add_progress(cJSON *summary, const rap_progress *progress, int64_t cells) {
    json_integer(summary, "steps", progress->step);
    json_number(summary, "time", progress->time);
    json_number(summary, "seconds", progress->seconds);
    json_number(summary, "zone_cycles_per_second",
                (double)cells * (double)progress->step / progress->seconds);
    json_number(summary, "troubled_fraction",
                progress->faces ? (double)progress->troubled_faces / (double)progress->faces : 0);
    json_integer(summary, "fallback_cells", progress->fallback_cells);
    json_integer(summary, "retried_steps", progress->retried_steps);
    json_number(summary, "max_lorentz", progress->max_lorentz);
    json_integer(summary, "vacuum_cells", progress->vacuum_cells);
    json_integer(summary, "owing_cells", progress->owing_cells);
}

/* What a total has gained beyond what entered, as a share of the larger of its first and last values. */
static double budget_error(double start, double entered, double now) {
    return (now - start - entered) / fmax(fabs(start), fabs(now));
}

/* The energy is judged without the rest mass, behind which its error would hide. */
static void add_budget(cJSON *summary, const rap_progress *progress) {
    const rap_totals *now = &progress->totals;
    cJSON *budget = json_object(summary, "budget");
    json_number(budget, "start_D", progress->start_D);
    json_number(budget, "start_E", progress->start_E);
    json_number(budget, "entered_D", progress->entered_D);
    json_number(budget, "entered_E", progress->entered_E);
    json_number(budget, "mass_error", budget_error(progress->start_D, progress->entered_D, now->D));
    json_number(budget, "energy_error", budget_error(progress->start_tau, progress->entered_tau, now->tau));
}

static void add_warnings(cJSON *summary, const rap_run *run) {
    cJSON *list = cJSON_AddArrayToObject(summary, "warnings");
    for (int n = 0; n < run->notes.case_warnings.count; n++)
        json_string(list, NULL, run->notes.case_warnings.items[n]);
    const char *message = NULL;
    for (int n = 0; (message = rap_solver_warning(run->solver, n)); n++)
        json_string(list, NULL, message);
    for (int n = 0; n < OUTPUT_WARNINGS; n++)
        if (run->warnings[n].message[0])
            json_string(list, NULL, run->warnings[n].message);
}

rap_status run_summarise(rap_run *run, const char *outcome, const char *message, rap_error *error) {
    const rap_settings *settings = rap_solver_settings(run->solver);
    rap_errors errors;
    rap_error cause;
    const rap_status measured =
        run->notes.exact ? rap_solver_errors(run->solver, run->notes.exact, &errors, &cause) : RAP_OK;

    cJSON *summary = cJSON_CreateObject();
    json_string(summary, "case", run->notes.name);
    json_string(summary, "version", rap_version());
    json_string(summary, "status", outcome);
    if (message || measured != RAP_OK)
        json_string(summary, "message", message ? message : cause.message);
    add_machine(summary, rap_solver_info(run->solver));
    add_progress(summary, rap_solver_progress(run->solver), rap_solver_info(run->solver)->cells);
    add_budget(summary, rap_solver_progress(run->solver));
    add_warnings(summary, run);
    json_string(summary, "snapshot", rap_run_snapshot(run));
    if (run->notes.exact && measured == RAP_OK)
        json_errors(summary, "errors", &errors, settings);
    json_settings(summary, "settings", settings);
    json_parameters(json_object(summary, "parameters"), run->described);
    json_integer(summary, "frames", run->notes.place.frames);
    free(run->summary);
    run->summary = json_finish(summary);

    rap_status status = run->summary ? RAP_OK : FAIL(error, RAP_NO_MEMORY, "no memory for " SUMMARY_FILE);
    if (run->summary && run_is_first(run))
        status = file_write_text(run->folder.text, SUMMARY_FILE, run->summary, error);
    TRY(rap_team_agree(run->options.solver.team, status, error));
    /* An interrupted run still ends as one, so that a job script goes on with it. */
    return measured == RAP_OK || message ? RAP_OK : FAIL(error, measured, "%s", cause.message);
}
