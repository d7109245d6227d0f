/* Derives a frame's fields from a solver's state, and collects them on the first rank. */
#include "frames/frame.h"
#include "snapshots/thinned.h"
#include "solver/fields.h"
#include "solver/start.h"
#include "support/error.h"
#include "team/team.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* This rank's part of a frame. */
typedef struct {
    ThinnedAxis x, y;
    rap_block block; /* the thinned cells whose samples the rank holds; it may be empty */
    double *planes[MAX_PLANES];
    float *field, *message; /* room for one field of this block, and of any rank's */
} Share;

static rap_status allocate(Frame *frame, Share *share, rap_solver *solver, rap_error *error) {
    const rap_block own = rap_solver_info(solver)->block;
    const int64_t cells = share->block.nx * share->block.ny;
    double largest = (double)cells;
    team_max(solver_team(solver), &largest, 1);
    share->field = calloc((size_t)cells + 1, sizeof(float));
    share->message = calloc((size_t)largest + 1, sizeof(float));
    /* Each plane is read whole, and thinned in place before the next is read behind it. */
    share->planes[0] = malloc((size_t)((MAX_PLANES - 1) * cells + own.nx * own.ny) * sizeof(double));
    bool enough = share->field && share->message && share->planes[0];
    for (int plane = 1; enough && plane < MAX_PLANES; plane++)
        share->planes[plane] = share->planes[0] + plane * cells;
    for (int field = 0; rap_team_rank(solver_team(solver)) == 0 && field < FRAME_FIELDS; field++)
        if (frame_fields_have((unsigned)frame->header.fields, field) && !frame->values[field]) {
            frame->values[field] = malloc((size_t)(share->x.cells * share->y.cells) * sizeof(float));
            enough = enough && frame->values[field];
        }
    return enough ? RAP_OK : FAIL(error, RAP_NO_MEMORY, "no memory to copy the state for a frame");
}

static rap_status read_plane(const Share *share, rap_solver *solver, int plane, rap_error *error) {
    const rap_block own = rap_solver_info(solver)->block, block = share->block;
    double *values = share->planes[plane];
    TRY(rap_solver_read(solver, plane_field(plane), values, error));
    for (int64_t j = 0; share->x.stride > 1 && j < block.ny; j++) {
        const double *row = values + (thinned_sample(&share->y, block.j0 + j) - own.j0) * own.nx;
        for (int64_t i = 0; i < block.nx; i++)
            values[j * block.nx + i] = row[thinned_sample(&share->x, block.i0 + i) - own.i0];
    }
    return RAP_OK;
}

/* The Lorentz factor comes from the conserved variables: 1 - v^2 would lose its digits in fast gas. */
static double field_value(double *const planes[], int64_t at, int field) {
    if (field == RAP_FRAME_TRACER)
        return planes[PLANE_TRACER][at];
    const Cell cell = cell_get(planes, at);
    const Primitive gas = cell_primitive(cell);
    switch (field) {
    case RAP_FRAME_RHO:
        return gas.rho;
    case RAP_FRAME_VX:
        return gas.v[0];
    case RAP_FRAME_VY:
        return gas.v[1];
    case RAP_FRAME_P:
        return gas.p;
    case RAP_FRAME_TEMPERATURE:
        return gas.p / gas.rho;
    case RAP_FRAME_SPEED:
        return sqrt(gas.v[0] * gas.v[0] + gas.v[1] * gas.v[1]);
    default:
        return sqrt(1 + cell_four_velocity_squared(cell)) * (field == RAP_FRAME_UX   ? gas.v[0]
                                                             : field == RAP_FRAME_UY ? gas.v[1]
                                                                                     : 1);
    }
}

/* Returns whether a value left the range of a float. A velocity or a tracer may well round to zero. */
static bool derive(const Share *share, int field) {
    const bool positive = field == RAP_FRAME_RHO || field == RAP_FRAME_P || field == RAP_FRAME_TEMPERATURE;
    bool spoilt = false;
    for (int64_t at = 0; at < share->block.nx * share->block.ny; at++) {
        const double value = field_value(share->planes, at, field);
        spoilt |= fabs(value) > (double)FLT_MAX || (positive && value < (double)FLT_MIN);
        share->field[at] = (float)value;
    }
    return spoilt;
}

/* Each rank in turn sends its block of the field. Only the first has a `whole`. */
static void collect(const Share *share, rap_team *team, int ranks, float *whole) {
    for (int rank = 0; rank < ranks; rank++) {
        rap_block block = share->block;
        float *values = rank == rap_team_rank(team) ? share->field : share->message;
        if (rank > 0) {
            team_broadcast(team, &block, sizeof block, rank);
            team_broadcast(team, values, (size_t)(block.nx * block.ny) * sizeof(float), rank);
        }
        for (int64_t j = 0; whole && j < block.ny; j++)
            memcpy(whole + (block.j0 + j) * share->x.cells + block.i0, values + j * block.nx,
                   (size_t)block.nx * sizeof(float));
    }
}

static rap_status fill(Frame *frame, Share *share, rap_solver *solver, rap_error *error) {
    rap_team *team = solver_team(solver);
    const unsigned fields = (unsigned)frame->header.fields;
    const rap_status allocated = allocate(frame, share, solver, error);
    TRY(rap_team_agree(team, allocated, error));
    TRY(allocated);
    for (int plane = 0; plane < FLOW_PLANES + frame_fields_have(fields, RAP_FRAME_TRACER); plane++)
        TRY(rap_team_agree(team, read_plane(share, solver, plane, error), error));
    double spoilt[FRAME_FIELDS] = {0};
    for (int field = 0; field < FRAME_FIELDS; field++)
        if (frame_fields_have(fields, field)) {
            spoilt[field] = derive(share, field);
            collect(share, team, rap_solver_info(solver)->ranks, frame->values[field]);
        }
    team_max(team, spoilt, FRAME_FIELDS);
    for (int field = 0; field < FRAME_FIELDS; field++)
        frame->spoilt |= (unsigned)(spoilt[field] > 0) << (unsigned)field;
    return RAP_OK;
}

rap_status frame_take(Frame *frame, rap_solver *solver, const SnapshotNotes *notes, rap_error *error) {
    const rap_settings *settings = rap_solver_settings(solver);
    const int64_t stride = settings->frames.stride;
    frame->header = (FrameHeader){rap_solver_progress(solver)->time, notes->place.lineage, stride,
                                  rap_settings_resolve(settings).frames.fields, settings->grid.geometry};
    frame->number = notes->place.frames - 1;
    frame->step = rap_solver_progress(solver)->step;
    frame->settings = settings;
    frame->notes = *notes;
    frame->backend = rap_solver_info(solver)->backend;
    const rap_block own = rap_solver_info(solver)->block;
    Share share = {.x = thinned_axis(settings, 0, stride), .y = thinned_axis(settings, 1, stride)};
    const int64_t i0 = thinned_first_from(&share.x, own.i0), j0 = thinned_first_from(&share.y, own.j0);
    share.block = (rap_block){i0,
                              j0,
                              thinned_first_from(&share.x, own.i0 + own.nx) - i0,
                              thinned_first_from(&share.y, own.j0 + own.ny) - j0,
                              0,
                              1};
    const rap_status status = fill(frame, &share, solver, error);
    free(share.planes[0]);
    free(share.field);
    free(share.message);
    return status;
}

void frame_free(Frame *frame) {
    for (int field = 0; field < FRAME_FIELDS; field++)
        free(frame->values[field]);
    *frame = (Frame){0};
}
