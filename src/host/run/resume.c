/* Going on from a snapshot, and fitting the run into what its folder already holds. */
#include "run/run.h"

#include "case/units.h"
#include "support/error.h"
#include "team/alike.h"
#include "team/team.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* What the first rank learns of the folder, for all. */
typedef struct {
    int64_t number; /* of the snapshot in the folder that the run starts from; -1 if that lies elsewhere */
    int64_t saved_step;
    bool has_frame; /* the last one that the snapshot counts */
} Survey;

/* The folder's snapshot that is the one being resumed, or of which that is a copy; else -1. */
static int64_t find_own_number(const rap_run *run, const SnapshotList *list, const SnapshotHeader *own) {
    const int64_t number = folder_number_of(run->folder.text, list, run->snapshot.text);
    const Path namesake = snapshot_path(run->folder.text, own->place.number);
    SnapshotHeader header;
    if (number >= 0 || snapshot_read_header(namesake.text, &header, NULL, NULL) != RAP_OK)
        return number;
    const bool same =
        header.place.lineage == own->place.lineage && header.progress.step == own->progress.step;
    return same ? own->place.number : -1;
}

/* Lists the folder's snapshots in the series. Later ones of the same lineage stay: the run passes through
 * them again. A damaged one is passed over, and replaced when its time comes. */
static rap_status adopt_snapshots(rap_run *run, const SnapshotList *list, Survey *survey, rap_error *error) {
    for (int64_t n = 0; n < list->count; n++) {
        const Path path = snapshot_path(run->folder.text, list->numbers[n]);
        SnapshotHeader header;
        if (snapshot_read_header(path.text, &header, NULL, NULL) != RAP_OK)
            continue;
        if (list->numbers[n] > survey->number && header.place.lineage != run->notes.place.lineage)
            return FAIL(error, RAP_BAD_INPUT,
                        "%s is from another run, or has other settings, and would be overwritten: choose "
                        "another folder with --out, or remove %s with --force",
                        path.text, survey->number < 0 ? "that whole run" : "the later snapshots");
        if (list->numbers[n] >= survey->number && header.progress.step > survey->saved_step)
            survey->saved_step = header.progress.step;
        const SeriesEntry entry = {list->numbers[n], header.progress.time, .stride = 1,
                                   .foreign = header.place.origin != run->notes.place.origin};
        TRY(series_set(&run->series, entry, error));
    }
    return RAP_OK;
}

/* The same for the frames. The run has yet to write those that its snapshot does not count. */
static rap_status adopt_frames(rap_run *run, const SnapshotList *list, Survey *survey, rap_error *error) {
    const Place *place = &run->notes.place;
    for (int64_t n = 0; n < list->count; n++) {
        const Path path = output_path(run->folder.text, FRAMES, list->numbers[n]);
        FrameHeader header;
        if (!frame_read_header(path.text, &header))
            continue;
        if (list->numbers[n] >= place->frames && header.lineage != place->lineage)
            return FAIL(error, RAP_BAD_INPUT,
                        "%s is from another run, or has other settings, and would be overwritten: choose "
                        "another folder with --out, or remove the later frames with --force",
                        path.text);
        survey->has_frame |= list->numbers[n] == place->frames - 1;
        TRY(series_set(&run->frames, frame_entry(list->numbers[n], &header), error));
    }
    return RAP_OK;
}

static rap_status fit_folder(rap_run *run, const SnapshotHeader *header, SnapshotList *list, Survey *survey,
                             rap_error *error) {
    survey->number = find_own_number(run, list, header);
    /* The frame of the snapshot's own state is written again if it is missing. */
    const int64_t first_frame = survey->number < 0 ? 0 : header->place.frames - header->place.framed;
    TRY(run_check_names(run, list, survey->number + 1, first_frame, error));
    if (run->options.force) {
        TRY(folder_clear(run->folder.text, list, survey->number, error));
        TRY(run_clear_frames(run, header->place.frames, error));
    }
    TRY(adopt_snapshots(run, list, survey, error));
    if (survey->saved_step < 0)
        TRY(run_claim_folder(run, list, error));
    SnapshotList frames;
    TRY(folder_list_frames(run->folder.text, &frames, error));
    const rap_status status = adopt_frames(run, &frames, survey, error);
    free(frames.numbers);
    return status;
}

static rap_status open_folder(rap_run *run, const SnapshotHeader *header, rap_error *error) {
    rap_team *team = run->options.solver.team;
    Survey survey = {-1, -1, false};
    rap_status status = RAP_OK;
    if (run_is_first(run)) {
        SnapshotList list = {0};
        status =
            run_take_folder(run, run->options.folder ? run->options.folder : run->folder.text, &list, error);
        if (status == RAP_OK)
            status = fit_folder(run, header, &list, &survey, error);
        free(list.numbers);
    }
    TRY(rap_team_agree(team, status, error));
    team_broadcast(team, &survey, sizeof survey, 0);
    run->saved_step = survey.saved_step;
    run->between_outputs = header->place.provisional;
    run->unsaved_start = survey.saved_step < header->progress.step && header->settings.output.snapshots;
    run->unsaved_frame = header->settings.frames.every > 0 &&
                         (header->place.frames == 0 || (header->place.framed && !survey.has_frame));
    const int64_t number = survey.number < 0 ? header->place.number : survey.number;
    run->notes.place.number = number + (!run->unsaved_start && !run->between_outputs);
    return RAP_OK;
}

/* Names the way on when a folder's newest snapshot is refused. */
static void suggest_earlier(const char *folder, rap_error *error) {
    SnapshotList list;
    if (!error || folder_list(folder, &list, NULL) != RAP_OK)
        return;
    if (list.count > 1 && strstr(error->message, "damaged"))
        error_write(error, "%s; to go on from the one before, resume %s", error->message,
                    snapshot_path(folder, list.numbers[list.count - 2]).text);
    free(list.numbers);
}

static rap_status restore(rap_run *run, SnapshotHeader *header, const char *const *overrides, int count,
                          rap_error *error) {
    const char *path = run->snapshot.text;
    TRY(rap_team_agree(run->options.solver.team, snapshot_read_header(path, header, &run->stored, error),
                       error));
    bool changed = false;
    TRY(run_override(run, header, overrides, count, &changed, error));
    run->notes.name = run->stored.name;
    run->notes.case_warnings = run->stored.warnings;
    /* The curved runs of format 1 were not conservative, so their later snapshots will not come again. */
    changed |= header->format == 1 && header->settings.grid.geometry != RAP_CARTESIAN;
    run->notes.place = header->place;
    if (changed)
        run->notes.place.lineage = run_draw_lineage(run);
    run->described = run->loaded;
    if (run->loaded)
        run->notes.units = case_units(run->loaded);
    if (header->has_case)
        run->notes.source = run->loaded ? rap_case_source(run->loaded) : &run->stored.input;
    if (run->loaded && header->has_exact && rap_case_problem(run->loaded)->exact)
        run->notes.exact = rap_case_problem(run->loaded);
    const rap_problem *driven = run->loaded ? rap_case_problem(run->loaded) : run->options.driven;
    const bool sourced = header->settings.sources.gravity || header->settings.sources.injection;
    if (settings_need_callbacks(&header->settings) && !(driven && (driven->driven_side || sourced)))
        return FAIL(error, RAP_BAD_INPUT,
                    "%s has %s, and a snapshot cannot hold its C function: "
                    "resume it from the program that made it, with the problem in rap_run_options.driven",
                    path, sourced ? "a source" : "a boundary that depends on time");
    TRY(snapshot_restore(path, header, driven, &run->options.solver, &run->solver, error));
    return run_note_parameters(run, error);
}

static rap_status resume(rap_run *run, const char *path, const char *const *overrides, int count,
                         rap_error *error) {
    rap_team *team = run->options.solver.team;
    TRY(rap_team_agree(team, run_is_first(run) ? folder_find_snapshot(path, &run->snapshot, error) : RAP_OK,
                       error));
    team_broadcast(team, &run->snapshot, sizeof run->snapshot, 0);
    run->folder = path_folder(run->snapshot.text);
    if (run->options.folder)
        (void)snprintf(run->folder.text, sizeof run->folder.text, "%s", run->options.folder);
    SnapshotHeader header;
    const rap_status status = restore(run, &header, overrides, count, error);
    if (status == RAP_BAD_INPUT && strcmp(path, run->snapshot.text) != 0)
        suggest_earlier(path, error);
    TRY(status);
    return open_folder(run, &header, error);
}

static rap_status check_ranks_alike(const rap_run *run, const char *path, const char *const *overrides,
                                    int count, rap_error *error) {
    rap_team *team = run->options.solver.team;
    TRY(alike_path(team, path, "runs to resume", error));
    TRY(alike_overrides(team, overrides, count, error));
    return alike_path(team, run->options.folder, "output folders", error);
}

rap_status rap_run_resume(const char *path, const char *const *overrides, int override_count,
                          const rap_run_options *options, rap_run **run, rap_error *error) {
    rap_status status = run_allocate(options, run, error);
    if (status == RAP_OK)
        status = check_ranks_alike(*run, path, overrides, override_count, error);
    if (status == RAP_OK)
        status = resume(*run, path, overrides, override_count, error);
    return run_keep_if(status, run);
}
