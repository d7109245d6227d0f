/* Collects a frame on the first rank, slab by slab. */
#include "frames/frame.h"
#include "frames/sample.h"
#include "solver/start.h"
#include "support/error.h"
#include "team/team.h"

#include <stdlib.h>
#include <string.h>

/* A slab has at most this many cells, or else one sheet. */
enum { SLAB_CELLS = 1 << 16 };

/* This rank's part of a slab. */
typedef struct {
    rap_block block; /* the cells whose samples the rank holds; it may be empty */
    float *fields[FRAME_FIELDS];
    float *own, *message; /* room for the chosen fields of this block, and for one field of any rank's */
} Share;

int64_t frame_slab_sheets(const ThinnedGrid *grid) {
    return block_piece(thinned_cells(grid), SLAB_CELLS, 0).nz;
}

static rap_block own_cells(const Frame *frame) {
    BlockSpan spans[AXES];
    for (int axis = 0; axis < AXES; axis++)
        spans[axis] =
            thinned_within(&frame->grid.along[axis], block_span(rap_solver_info(frame->solver)->block, axis));
    return block_overlap(block_spanning(spans[0], spans[1], spans[2]), frame->slab);
}

/* The first slab is the largest. A rank that is alone fills it in place. */
static rap_status allocate(Frame *frame, Share *share, rap_error *error) {
    rap_team *team = solver_team(frame->solver);
    const unsigned fields = (unsigned)frame->header.fields;
    const bool alone = rap_team_size(team) == 1;
    const int64_t cells = alone ? 0 : block_size(share->block);
    double largest = (double)cells;
    team_max(team, &largest, 1);
    share->own = calloc((size_t)(__builtin_popcount(fields) * cells) + 1, sizeof(float));
    share->message = calloc((size_t)largest + 1, sizeof(float));
    bool enough = share->own && share->message;
    for (int field = 0, chosen = 0; enough && field < FRAME_FIELDS; field++) {
        if (!frame_fields_have(fields, field))
            continue;
        if (rap_team_rank(team) == 0 && !frame->values[field]) {
            frame->values[field] = malloc((size_t)block_size(frame->slab) * sizeof(float));
            enough = frame->values[field];
        }
        share->fields[field] = alone ? frame->values[field] : share->own + chosen++ * cells;
    }
    return enough ? RAP_OK : FAIL(error, RAP_NO_MEMORY, "no memory to copy the state for a frame");
}

static void put_in_slab(Frame *frame, int field, rap_block block, const float *values) {
    for (int64_t k = block.k0; k < block.k0 + block.nz; k++)
        for (int64_t j = block.j0; j < block.j0 + block.ny; j++, values += block.nx)
            memcpy(frame->values[field] + block_place(frame->slab, block.i0, j, k), values,
                   (size_t)block.nx * sizeof *values);
}

/* Each rank in turn sends its block of each field. */
static void collect(Frame *frame, const Share *share, rap_team *team) {
    for (int rank = 0; rank < rap_team_size(team); rank++) {
        rap_block block = share->block;
        team_broadcast(team, &block, sizeof block, rank);
        for (int field = 0; field < FRAME_FIELDS && block_size(block) > 0; field++) {
            if (!share->fields[field])
                continue;
            float *values = rank == rap_team_rank(team) ? share->fields[field] : share->message;
            if (rank > 0)
                team_broadcast(team, values, (size_t)block_size(block) * sizeof *values, rank);
            if (frame->values[field])
                put_in_slab(frame, field, block, values);
        }
    }
}

static rap_status fill(Frame *frame, Share *share, rap_error *error) {
    rap_team *team = solver_team(frame->solver);
    rap_status status = allocate(frame, share, error);
    if (status == RAP_OK)
        status =
            sample_fields(frame->solver, &frame->grid, share->block, share->fields, &frame->spoilt, error);
    TRY(rap_team_agree(team, status, error));
    TRY(status);
    if (rap_team_size(team) > 1)
        collect(frame, share, team);
    double spoilt[FRAME_FIELDS];
    for (int field = 0; field < FRAME_FIELDS; field++)
        spoilt[field] = frame_fields_have(frame->spoilt, field);
    team_max(team, spoilt, FRAME_FIELDS);
    for (int field = 0; field < FRAME_FIELDS; field++)
        frame->spoilt |= (unsigned)(spoilt[field] > 0) << (unsigned)field;
    return RAP_OK;
}

static rap_status take_slab(Frame *frame, rap_error *error) {
    Share share = {.block = own_cells(frame)};
    const rap_status status = fill(frame, &share, error);
    free(share.own);
    free(share.message);
    return status;
}

rap_status frame_take(Frame *frame, rap_solver *solver, const SnapshotNotes *notes, rap_error *error) {
    const rap_settings *settings = rap_solver_settings(solver);
    frame->header =
        (FrameHeader){rap_solver_progress(solver)->time, notes->place.lineage,
                      settings->frames.stride,           rap_settings_resolve(settings).frames.fields,
                      settings->grid.geometry,           settings->frames.slice};
    frame->number = notes->place.frames - 1;
    frame->step = rap_solver_progress(solver)->step;
    frame->solver = solver;
    frame->settings = settings;
    frame->notes = *notes;
    frame->backend = rap_solver_info(solver)->backend;
    frame->grid = thinned_grid(settings, settings->frames.stride, settings->frames.slice);
    frame->slab = thinned_cells(&frame->grid);
    if (settings->frames.slice == RAP_NO_SLICE)
        frame->slab.nz = frame_slab_sheets(&frame->grid);
    return take_slab(frame, error);
}

bool frame_has_more(const Frame *frame) {
    return frame->slab.k0 + frame->slab.nz < frame->grid.along[2].cells;
}

rap_status frame_take_more(Frame *frame, rap_error *error) {
    frame->slab.k0 += frame->slab.nz;
    frame->slab = block_overlap(frame->slab, thinned_cells(&frame->grid));
    return take_slab(frame, error);
}

void frame_free(Frame *frame) {
    for (int field = 0; field < FRAME_FIELDS; field++)
        free(frame->values[field]);
    *frame = (Frame){0};
}
