/* The state of a run, for the files that start, resume and execute it. */
#ifndef RAPIDITY_RUN_RUN_H
#define RAPIDITY_RUN_RUN_H

#include "files/folder.h"
#include "files/history.h"
#include "frames/frame.h"
#include "frames/series.h"
#include "run/writer.h"
#include "snapshots/capture.h"

#include <rapidity/run.h>

enum { WARNING_DISK, WARNING_FLOAT_RANGE, OUTPUT_WARNINGS };

struct rap_run {
    rap_run_options options;
    double created_at;
    rap_solver *solver;
    Path folder;
    Path snapshot;        /* the newest; empty if there is none */
    SnapshotNotes notes;  /* with the place of the next snapshot */
    int64_t saved_step;   /* the furthest step that a snapshot in the folder holds; -1 if none does */
    bool unsaved_start;   /* the folder lacks the state that the run starts from */
    bool unsaved_frame;   /* it lacks that state's frame */
    bool between_outputs; /* that state lies between the times of two snapshots */
    bool failed;          /* the steps have ended in a failure, so no snapshot is pruned */
    double write_seconds; /* that the slowest snapshot took */
    double frame_seconds; /* and the slowest frame */
    rap_error warnings[OUTPUT_WARNINGS]; /* empty until they apply */
    const rap_case *described;           /* whose parameters the summary holds; NULL if there is none */
    Warnings told;                       /* the warnings so far */
    char *summary;
    char *parameters; /* the text that the notes point to */
    /* The snapshot or frame under way. While the writer is busy, nothing else may use HDF5 or the partial
     * file. */
    Writer writer;
    OutputKind writing;
    Capture capture;
    Frame frame;
    double capture_seconds;
    /* Of a resumed run. */
    SnapshotCase stored;
    rap_case *loaded;
    /* On the first rank. */
    int lock;
    History *history;
    Series series, frames;
};

/* Collective. Destroy the run whatever this returns. */
rap_status run_allocate(const rap_run_options *options, rap_run **run, rap_error *error);
/* Destroys the run and clears the pointer, unless `status` is RAP_OK. Returns the status. */
rap_status run_keep_if(rap_status status, rap_run **run);
/* Collective, once the solver is made: puts the values of the case's parameters into the notes. */
rap_status run_note_parameters(rap_run *run, rap_error *error);
bool run_is_first(const rap_run *run);
/* Collective. */
int64_t run_draw_lineage(const rap_run *run);
/* On the first rank: takes the folder, and lists its snapshots. */
rap_status run_take_folder(rap_run *run, const char *folder, SnapshotList *list, rap_error *error);
/* On the first rank: removes the frames from number `first` on, and the files that list frames. */
rap_status run_clear_frames(const rap_run *run, int64_t first, rap_error *error);
/* On the first rank: refuses files that Rapidity has not written, if they have the names of the snapshots
 * or frames from these numbers on. Not even `force` removes them. */
rap_status run_check_names(const rap_run *run, const SnapshotList *snapshots, int64_t first_snapshot,
                           int64_t first_frame, rap_error *error);
/* On the first rank: removes another run's files with `force`, or if it died before its first snapshot, and
 * else refuses the folder. */
rap_status run_claim_folder(rap_run *run, SnapshotList *list, rap_error *error);

/* Collective. Each awaits the file before, and writes the present state, or sets the writer to it. */
rap_status run_start_snapshot(rap_run *run, bool provisional, rap_error *error);
rap_status run_start_frame(rap_run *run, rap_error *error);
/* Collective. Waits for the file under way, if there is one; lists it, and tells the caller of a snapshot. */
rap_status run_await_output(rap_run *run, rap_error *error);

static inline SeriesEntry frame_entry(int64_t number, const FrameHeader *header) {
    return (SeriesEntry){number, header->time, header->stride, .fields = (unsigned)header->fields,
                         .slice = header->slice};
}

/* Collective. Warns if the disk lacks the room for what is still to be written. */
void run_check_disk(rap_run *run);

/* Tells the caller of the warnings that are new. */
void run_warn(rap_run *run);

/* Whether a side depends on time, or there are sources. */
bool settings_need_callbacks(const rap_settings *settings);

/* Collective. Applies overrides to a snapshot's settings, and loads its case if the run needs that. */
rap_status run_override(rap_run *run, SnapshotHeader *header, const char *const *overrides, int count,
                        bool *changed, rap_error *error);

/* Collective. Sets and writes the summary. `message` says why the run did not finish. */
rap_status run_summarise(rap_run *run, const char *outcome, const char *message, rap_error *error);

#endif
