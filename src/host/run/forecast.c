/* Counts a run's snapshots and frames, and the disk space that they take. */
#include "run/forecast.h"

#include "frames/frame.h"
#include "frames/mesh.h"
#include "run/schedule.h"
#include "settings/presence.h"
#include "snapshots/capture.h"
#include "support/error.h"

#include <math.h>
#include <sys/statvfs.h>

/* Every output time takes a step at least. */
static void count_outputs(const rap_settings *settings, Outset at, Forecast *forecast) {
    forecast->snapshots = at.snapshot_due;
    forecast->frames = at.frame_due;
    for (; at.time < settings->time.stop && (!settings->time.max_steps || at.step < settings->time.max_steps);
         at.step++) {
        const Due due = schedule_next(settings, at.time, at.between_outputs);
        at.time = fmin(due.snapshot, due.frame);
        at.between_outputs = at.time < due.snapshot;
        forecast->snapshots += !at.between_outputs;
        forecast->frames += at.time == due.frame;
    }
    forecast->snapshots = settings->output.snapshots ? forecast->snapshots + at.between_outputs : 0;
}

Forecast forecast_output(const rap_settings *settings, const SnapshotNotes *notes, Outset outset) {
    Forecast forecast = {.snapshot_bytes = snapshot_bytes(settings, notes),
                         .frame_bytes = frame_bytes(settings, notes)};
    count_outputs(settings, outset, &forecast);
    /* A new snapshot is on disk before an old one goes. */
    const int64_t keep = settings->output.keep,
                  added = 1 + (keep > outset.prunable ? keep - outset.prunable : 0);
    if (keep && forecast.snapshots > added)
        forecast.snapshots = added;
    forecast.bytes = (double)forecast.snapshots * (double)forecast.snapshot_bytes +
                     (double)forecast.frames * (double)forecast.frame_bytes;
    if (mesh_is_needed(settings) && forecast.snapshots)
        forecast.bytes += (double)mesh_file_bytes(settings, 1);
    if (mesh_is_needed(settings) && forecast.frames)
        forecast.bytes += (double)mesh_file_bytes(settings, settings->frames.stride);
    return forecast;
}

void forecast_check_disk(const Forecast *forecast, const char *folder, rap_error *warning) {
    struct statvfs disk;
    /* Some file systems report no size at all. */
    if (statvfs(folder, &disk) != 0 || disk.f_blocks == 0)
        return;
    const double room = (double)disk.f_bavail * (double)disk.f_frsize;
    if (forecast->bytes > room)
        error_write(
            warning,
            "the output may take up to %.3g GB, but the disk of %.200s has %.3g GB free; output.keep, "
            "output.every and the frames settings make it smaller",
            forecast->bytes / 1e9, folder, room / 1e9);
}

rap_status forecast_check_fields(const rap_settings *settings, rap_error *error) {
    const unsigned fields = settings->frames.every > 0 ? settings->frames.fields : 0;
    if (frame_fields_have(fields, RAP_FRAME_TRACER) && !settings->tracer)
        return FAIL(error, RAP_BAD_INPUT,
                    "frames.fields names the tracer, but no state of this problem has one");
    for (int field = RAP_FRAME_VZ; field <= RAP_FRAME_UZ; field++)
        if (frame_fields_have(fields, field) && !settings_have_field(settings, RAP_FIELD_VZ))
            return FAIL(
                error, RAP_BAD_INPUT, "frames.fields names %s, but this problem has no third velocity%s",
                frame_field_name(field),
                settings->grid.geometry == RAP_CYLINDRICAL ? "; on an r-z grid, vy and uy point along z"
                                                           : "");
    return RAP_OK;
}
