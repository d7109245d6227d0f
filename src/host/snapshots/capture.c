/* Copies a solver's state for a snapshot. */
#include "snapshots/capture.h"

#include "analysis/velocity.h"
#include "settings/grid.h"
#include "snapshots/thinned.h"
#include "support/error.h"
#include "support/machine.h"
#include "team/team.h"

#include <rapidity/snapshot.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

static double axis_value(const rap_settings *settings, const Part *part, int64_t index) {
    const ThinnedAxis along = thinned_axis(settings, part->axis, 1);
    if (part->kind == PART_CENTRES)
        return thinned_centre(&along, index);
    return part->kind == PART_VOLUMES ? thinned_volume(&along, index) : thinned_edge(&along, index);
}

/* A fault in the exact solution must not cost the state: it leaves NaN here, and the summary reports it. */
static void fill_exact(const Capture *capture, const Part *part, double *values) {
    const rap_problem *problem = capture->notes.exact;
    bool sound = true;
    for (int64_t n = 0; n < part->array.block.nx; n++) {
        const rap_point at = rap_grid_point(&capture->header.settings, part->array.block.i0 + n, 0);
        rap_state state = {0};
        bool known = true;
        sound = sound && problem->exact(problem->context, at, capture->header.progress.time, &state, &known,
                                        NULL) == RAP_OK;
        state = with_velocity(state);
        const double fields[] = {
            [RAP_FIELD_RHO] = state.rho, [RAP_FIELD_VX] = state.vx, [RAP_FIELD_VY] = state.vy,
            [RAP_FIELD_VZ] = state.vz,   [RAP_FIELD_P] = state.p,   [RAP_FIELD_TRACER] = state.tracer};
        values[n] = sound && known ? fields[part->field] : NAN;
    }
}

/* The plane whose memory a field takes: its own, or that of the one that it is derived from. */
static int home_plane(rap_field field) {
    static const int derived[] = {[RAP_FIELD_RHO] = PLANE_D,
                                  [RAP_FIELD_E] = PLANE_TAU,
                                  [RAP_FIELD_VX] = PLANE_MX,
                                  [RAP_FIELD_VY] = PLANE_MY,
                                  [RAP_FIELD_VZ] = PLANE_MZ};
    return field_plane(field) < 0 ? derived[field] : field_plane(field);
}

static bool is_derived(const Part *part) {
    return part->kind == PART_FIELD && field_plane(part->field) < 0;
}

static rap_status place_values(Capture *capture, rap_error *error) {
    for (int n = 0; n < capture->part_count; n++) {
        const Part *part = &capture->parts[n];
        if (part->kind == PART_MAPPING) {
            capture->values[n] = grid_axis(&capture->header.settings, part->axis).mapping;
        } else if (is_derived(part)) {
            capture->values[n] = capture->planes[home_plane(part->field)];
        } else if (part->held) {
            capture->values[n] = part->held;
        } else {
            /* HDF5 wants an address even from a rank that has no share. */
            const size_t count = (size_t)block_size(part->array.block) + 1;
            if (!capture->storage[n])
                capture->storage[n] = machine_allocate(count * (part->array.bytes ? 1 : sizeof(double)));
            capture->values[n] = capture->storage[n];
            if (!capture->storage[n])
                return FAIL(error, RAP_NO_MEMORY, "no memory to copy the state for a snapshot");
            if (part->kind == PART_FIELD)
                capture->planes[home_plane(part->field)] = capture->storage[n];
        }
    }
    return RAP_OK;
}

static rap_status fill(const Capture *capture, rap_solver *solver, const Part *part, void *storage,
                       rap_error *error) {
    double *values = storage;
    if (!storage || part->kind == PART_SIDE)
        return RAP_OK;
    if (part->kind == PART_FIELD)
        return rap_solver_read(solver, part->field, values, error);
    if (part->kind == PART_TROUBLED)
        return rap_solver_read_troubled(solver, storage, error);
    if (part->kind == PART_EXACT)
        fill_exact(capture, part, values);
    else if (part->kind == PART_TIME)
        values[0] = capture->header.progress.time;
    else
        for (int64_t n = 0; n < part->array.block.nx; n++)
            values[n] = axis_value(&capture->header.settings, part, part->array.block.i0 + n);
    return RAP_OK;
}

rap_status capture_take(Capture *capture, rap_solver *solver, const SnapshotNotes *notes, rap_error *error) {
    rap_team *team = solver_team(solver);
    const StartState *start = solver_start_state(solver);
    capture->header = (SnapshotHeader){.format = RAP_SNAPSHOT_FORMAT,
                                       .vacuum = start->vacuum,
                                       .unit = start->unit,
                                       .settings = *rap_solver_settings(solver),
                                       .progress = *rap_solver_progress(solver),
                                       .place = notes->place,
                                       .has_case = notes->source != NULL,
                                       .has_exact = notes->exact != NULL};
    capture->notes = *notes;
    capture->team = team;
    capture->backend = rap_solver_info(solver)->backend;
    capture->warning_count = 0;
    SnapshotHeader *header = &capture->header;
    if (header->settings.tracer)
        memcpy(header->tracer_range, start->tracer_range, sizeof start->tracer_range);
    /* HDF5 needs every rank to write the same attributes, and their clocks differ. */
    team_broadcast(team, &header->progress, sizeof header->progress, 0);
    const rap_error *warning = NULL;
    while (capture->warning_count < MOST_WARNINGS &&
           (warning = solver_warning_of_kind(solver, capture->warning_count)))
        capture->warnings[capture->warning_count++] = *warning;
    capture->part_count = format_parts(header, rap_solver_info(solver)->block, start, capture->parts);
    TRY(rap_team_agree(team, place_values(capture, error), error));
    for (int n = 0; n < capture->part_count; n++)
        TRY(rap_team_agree(team, fill(capture, solver, &capture->parts[n], capture->storage[n], error),
                           error));
    return RAP_OK;
}

void capture_free(Capture *capture) {
    for (int n = 0; n < capture->part_count; n++)
        free(capture->storage[n]);
    *capture = (Capture){0};
}
