/* Starting a run, and ending one. */
#include "run/run.h"

#include "case/units.h"
#include "run/forecast.h"
#include "run/parameters.h"
#include "solver/start.h"
#include "support/error.h"
#include "support/machine.h"
#include "team/alike.h"
#include "team/team.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

rap_status run_allocate(const rap_run_options *options, rap_run **run, rap_error *error) {
    const rap_run_options given = options ? *options : (rap_run_options){0};
    *run = malloc(sizeof **run);
    if (*run)
        **run = (rap_run){.options = given,
                          .created_at = machine_seconds(),
                          .saved_step = -1,
                          .lock = -1,
                          .frames = {.kind = FRAMES}};
    const rap_status status = *run ? RAP_OK : FAIL(error, RAP_NO_MEMORY, "no memory for a run");
    const rap_status agreed = rap_team_agree(given.solver.team, status, error);
    return status != RAP_OK ? status : agreed;
}

rap_status run_keep_if(rap_status status, rap_run **run) {
    if (status != RAP_OK) {
        rap_run_destroy(*run);
        *run = NULL;
    }
    return status;
}

bool run_is_first(const rap_run *run) {
    return rap_team_rank(run->options.solver.team) == 0;
}

int64_t run_draw_lineage(const rap_run *run) {
    uint64_t bits = 0;
    if (getentropy(&bits, sizeof bits) != 0)
        bits = ((uint64_t)time(NULL) << 32U) + (uint64_t)(1e9 * machine_seconds());
    int64_t lineage = (int64_t)(bits >> 2U);
    team_broadcast(run->options.solver.team, &lineage, sizeof lineage, 0);
    return lineage;
}

rap_status run_take_folder(rap_run *run, const char *folder, SnapshotList *list, rap_error *error) {
    TRY(folder_take(folder, &run->lock, error));
    return folder_list(folder, list, error);
}

/* Other programs call their files frame_0001.h5 too, so the name does not make one ours. */
static bool is_frame(const rap_run *run, int64_t number) {
    FrameHeader header;
    return frame_read_header(output_path(run->folder.text, FRAMES, number).text, &header);
}

rap_status run_clear_frames(const rap_run *run, int64_t first, rap_error *error) {
    const char *folder = run->folder.text;
    TRY(folder_remove(folder, output_series_file(FRAMES), error));
    TRY(folder_remove(folder, output_mesh_file(FRAMES), error));
    SnapshotList list;
    rap_status status = folder_list_frames(folder, &list, error);
    for (int64_t n = list.count - 1; status == RAP_OK && n >= 0 && list.numbers[n] >= first; n--)
        if (is_frame(run, list.numbers[n]))
            status = folder_remove(folder, output_name(FRAMES, list.numbers[n]).text, error);
    free(list.numbers);
    return status;
}

/* A damaged snapshot is still ours. */
static bool is_foreign_snapshot(const rap_run *run, int64_t number) {
    SnapshotHeader header;
    rap_error cause = {""};
    return snapshot_read_header(snapshot_path(run->folder.text, number).text, &header, NULL, &cause) !=
               RAP_OK &&
           strstr(cause.message, "is not a Rapidity snapshot");
}

static rap_status refuse_name(const rap_run *run, OutputKind kind, int64_t number, rap_error *error) {
    return FAIL(error, RAP_BAD_INPUT,
                "%s is not a %s of Rapidity, or is damaged, and could be overwritten: move it, or choose "
                "another folder with --out",
                output_path(run->folder.text, kind, number).text, kind == FRAMES ? "frame" : "snapshot");
}

rap_status run_check_names(const rap_run *run, const SnapshotList *snapshots, int64_t first_snapshot,
                           int64_t first_frame, rap_error *error) {
    for (int64_t n = 0; n < snapshots->count; n++)
        if (snapshots->numbers[n] >= first_snapshot && is_foreign_snapshot(run, snapshots->numbers[n]))
            return refuse_name(run, SNAPSHOTS, snapshots->numbers[n], error);
    if (rap_solver_settings(run->solver)->frames.every == 0)
        return RAP_OK;
    SnapshotList frames;
    rap_status status = folder_list_frames(run->folder.text, &frames, error);
    for (int64_t n = 0; status == RAP_OK && n < frames.count; n++)
        if (frames.numbers[n] >= first_frame && !is_frame(run, frames.numbers[n]))
            status = refuse_name(run, FRAMES, frames.numbers[n], error);
    free(frames.numbers);
    return status;
}

static rap_status find_frames(const rap_run *run, bool *found, rap_error *error) {
    SnapshotList list;
    TRY(folder_list_frames(run->folder.text, &list, error));
    for (int64_t n = 0; !*found && n < list.count; n++)
        *found = is_frame(run, list.numbers[n]);
    free(list.numbers);
    return RAP_OK;
}

rap_status run_claim_folder(rap_run *run, SnapshotList *list, rap_error *error) {
    const char *folder = run->folder.text;
    TRY(run_check_names(run, list, 0, 0, error));
    if (run->options.force || (list->count == 0 && folder_is_starting(folder))) {
        TRY(run_clear_frames(run, 0, error));
        return folder_clear(folder, list, -1, error);
    }
    bool has_frames = false;
    TRY(find_frames(run, &has_frames, error));
    if (list->count == 0 && !has_frames && !folder_has_records(folder))
        return RAP_OK;
    return FAIL(error, RAP_BAD_INPUT,
                "%s already holds a run%s choose another folder with --out, or replace it with --force",
                folder, list->count > 0 ? ": resume it," : ", with no snapshot to go on from:");
}

static bool holds_input(const rap_run *run, const SnapshotList *snapshots, const char *input) {
    SnapshotList frames;
    (void)folder_list_frames(run->folder.text, &frames, NULL);
    const int64_t frame = folder_number_of(run->folder.text, &frames, input);
    free(frames.numbers);
    /* HDF5 may not open the input a second time, so the list of frames vouches for it too. */
    const bool listed = access(path_join(run->folder.text, output_series_file(FRAMES)).text, F_OK) == 0;
    return (frame >= 0 && (listed || is_frame(run, frame))) ||
           folder_number_of(run->folder.text, snapshots, input) >= 0;
}

static rap_status open_folder(rap_run *run, const char *input, rap_error *error) {
    SnapshotList list = {0};
    rap_status status = run_take_folder(run, run->options.folder, &list, error);
    if (status == RAP_OK && input && holds_input(run, &list, input))
        status = FAIL(error, RAP_BAD_INPUT,
                      "%s holds this run's initial state, %s: choose another folder with --out",
                      run->options.folder, input);
    if (status == RAP_OK)
        status = run_claim_folder(run, &list, error);
    free(list.numbers);
    return status;
}

static Warnings case_warnings(const rap_case *loaded) {
    Warnings warnings = {0};
    while (loaded && warnings.count < MOST_WARNINGS &&
           (warnings.items[warnings.count] = rap_case_warning(loaded, warnings.count)))
        warnings.count++;
    return warnings;
}

/* A warning's text stays in one place, so its address tells whether it is new. */
static void warn_once(rap_run *run, const char *message) {
    for (int n = 0; n < run->told.count; n++)
        if (run->told.items[n] == message)
            return;
    if (run->told.count == MOST_WARNINGS)
        return;
    run->told.items[run->told.count++] = message;
    if (run->options.warned)
        run->options.warned(run->options.context, message);
}

void run_warn(rap_run *run) {
    for (int n = 0; n < run->notes.case_warnings.count; n++)
        warn_once(run, run->notes.case_warnings.items[n]);
    const char *message = NULL;
    for (int n = 0; (message = rap_solver_warning(run->solver, n)); n++)
        warn_once(run, message);
    for (int n = 0; n < OUTPUT_WARNINGS; n++)
        if (run->warnings[n].message[0])
            warn_once(run, run->warnings[n].message);
}

static rap_status check_settings_alike(rap_team *team, const rap_settings *settings, rap_error *error) {
    const rap_key *key = NULL;
    for (int n = 0; team && (key = rap_key_at(n)); n++) {
        rap_long_value value = {""};
        if (strncmp(key->name, "gpu.", strlen("gpu.")) != 0)
            (void)rap_settings_get_long(settings, key->name, &value, NULL);
        char what[64];
        (void)snprintf(what, sizeof what, "values of %s", key->name);
        TRY(alike_texts(team, &(const char *){value.text}, 1, what, error));
    }
    return RAP_OK;
}

/* Ranks that differ would wait for each other for ever, or each fill their slab from another problem. */
static rap_status check_ranks_alike(const rap_run *run, const rap_problem *problem, const rap_case *loaded,
                                    rap_error *error) {
    rap_team *team = run->options.solver.team;
    const rap_case_input source = loaded ? *rap_case_source(loaded) : (rap_case_input){0};
    TRY(alike_texts(team, &source.text, 1, "cases", error));
    TRY(alike_overrides(team, source.overrides, source.override_count, error));
    TRY(check_settings_alike(team, &problem->settings, error));
    return alike_path(team, run->options.folder, "output folders", error);
}

rap_status run_note_parameters(rap_run *run, rap_error *error) {
    TRY(parameters_share(run->options.solver.team, run->described, &run->parameters, error));
    run->notes.parameters = run->described ? run->parameters : NULL;
    return RAP_OK;
}

/* The solver comes first: a problem that is refused leaves the folder as it was. */
static rap_status start(rap_run *run, const rap_problem *problem, const char *name, const rap_case *loaded,
                        rap_error *error) {
    TRY(check_ranks_alike(run, problem, loaded, error));
    if (!run->options.folder)
        return FAIL(error, RAP_BAD_INPUT, "a new run needs a folder");
    (void)snprintf(run->folder.text, sizeof run->folder.text, "%s", run->options.folder);
    run->notes = (SnapshotNotes){{.lineage = run_draw_lineage(run)},
                                 name,
                                 loaded ? rap_case_source(loaded) : NULL,
                                 problem->exact ? problem : NULL,
                                 case_warnings(loaded),
                                 loaded ? case_units(loaded) : (Units){0},
                                 NULL};
    run->notes.place.origin = run->notes.place.lineage;
    run->described = loaded;
    run->unsaved_start = true;
    run->unsaved_frame = problem->settings.frames.every > 0;
    TRY(forecast_check_fields(&problem->settings, error));
    TRY(rap_solver_create(problem, &run->options.solver, &run->solver, error));
    TRY(solver_check_clock(run->solver, error));
    TRY(run_note_parameters(run, error));
    return rap_team_agree(
        run->options.solver.team,
        run_is_first(run) ? open_folder(run, loaded ? rap_case_initial_file(loaded) : NULL, error) : RAP_OK,
        error);
}

rap_status rap_run_create(const rap_problem *problem, const rap_run_options *options, rap_run **run,
                          rap_error *error) {
    rap_status status = run_allocate(options, run, error);
    if (status == RAP_OK)
        status = start(*run, problem, problem->name ? problem->name : "", NULL, error);
    return run_keep_if(status, run);
}

rap_status rap_run_create_from_case(const rap_case *loaded, const rap_run_options *options, rap_run **run,
                                    rap_error *error) {
    rap_status status = run_allocate(options, run, error);
    if (status == RAP_OK)
        status = start(*run, rap_case_problem(loaded), rap_case_name(loaded), loaded, error);
    return run_keep_if(status, run);
}

void rap_run_destroy(rap_run *run) {
    if (!run)
        return;
    /* Its thread reads the capture or the frame, and the solver's settings. */
    if (run->writer.busy)
        (void)writer_finish(&run->writer, NULL);
    capture_free(&run->capture);
    frame_free(&run->frame);
    history_close(run->history);
    folder_release(run->folder.text, run->lock);
    if (run->solver)
        rap_solver_destroy(run->solver);
    if (run->loaded)
        rap_case_destroy(run->loaded);
    snapshot_case_free(&run->stored);
    free(run->series.entries);
    free(run->frames.entries);
    free(run->summary);
    free(run->parameters);
    free(run);
}

rap_solver *rap_run_solver(const rap_run *run) {
    return run->solver;
}

const char *rap_run_name(const rap_run *run) {
    return run->notes.name;
}

const char *rap_run_folder(const rap_run *run) {
    return run->folder.text;
}

const char *rap_run_snapshot(const rap_run *run) {
    return run->snapshot.text[0] ? run->snapshot.text : NULL;
}

const char *rap_run_summary(const rap_run *run) {
    return run->summary;
}
