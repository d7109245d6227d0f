/* The flux of troubled faces under every scheme but `sharp`: in place where enough of a vector is troubled,
 * else compacted. */
#include "physics/troubled.h"
#include "cpu/simd/ring.h"

/* Of faces along `axis`, whose cells lie like those along `layout`. */
INLINE Stencil stencil_of(Sweep *sweep, int layout, int axis, int64_t row, int column) {
    Stencil stencil = sweep_stencil(sweep, layout, row, column);
    if (!sweep->method.local)
        stencil.lambda = REAL(sweep->stage.speed[grid_axis_of(sweep, axis)]);
    return stencil;
}

__attribute__((noinline)) static Conserved solve_sharp(Sweep *sweep, int layout, int axis, int64_t row,
                                                       int column, real per_width) {
    const Stencil stencil = stencil_of(sweep, layout, axis, row, column);
    return flux_sharp(&sweep->method, &stencil, sweep->stage.mu[grid_axis_of(sweep, axis)], per_width);
}

/* `flux_troubled`, with one copy of `flux_sharp` for both layouts. */
INLINE Conserved solve(Sweep *sweep, int layout, int axis, int64_t row, int column, real per_width) {
    const Stencil stencil = stencil_of(sweep, layout, axis, row, column);
    const WarmFlux warm =
        flux_where_warm(&sweep->method, &stencil, sweep->stage.mu[grid_axis_of(sweep, axis)]);
    if (!any_lane(warm.cold))
        return warm.flux;
    return conserved_pick(warm.cold, solve_sharp(sweep, layout, axis, row, column, per_width), warm.flux);
}

__attribute__((noinline)) static Conserved solve_in_row(Sweep *sweep, int64_t row, int column,
                                                        real per_width) {
    return solve(sweep, 0, 0, row, column, per_width);
}

/* For y faces, and for gathered faces of either axis. */
__attribute__((noinline)) static Conserved solve_in_column(Sweep *sweep, int axis, int64_t row, int column,
                                                           real per_width) {
    return solve(sweep, 1, axis, row, column, per_width);
}

static void solve_in_place(Sweep *sweep, int axis, int64_t row, int column, unsigned lanes) {
    const real per_width =
        face_per_width(&sweep->method, grid_axis_of(sweep, axis), sweep_index(sweep, row, column));
    const Conserved flux = axis ? solve_in_column(sweep, 1, row, column, per_width)
                                : solve_in_row(sweep, row, column, per_width);
    if (lanes == ALL_LANES)
        store_face_flux(sweep_cell(sweep, row, column), axis, flux);
    else
        blend_face_flux(sweep_cell(sweep, row, column), axis, bits_mask(lanes), flux);
}

/* Where the lanes' cells lie in the ring. */
typedef struct {
    int64_t of[LANES];
} Offsets;

/* Not the gather instruction: on a Skylake Xeon that took nearly three times as long. */
INLINE real gather(const scalar *plane, const Offsets *at) {
    const int64_t *of = at->of;
#define GATHER_2(k) plane[of[(k)]], plane[of[(k) + 1]]
#if REAL_LANES == 2
    return (real){GATHER_2(0)};
#elif REAL_LANES == 4
    return (real){GATHER_2(0), GATHER_2(2)};
#elif REAL_LANES == 8
    return (real){GATHER_2(0), GATHER_2(2), GATHER_2(4), GATHER_2(6)};
#else
    return (real){GATHER_2(0), GATHER_2(2),  GATHER_2(4),  GATHER_2(6),
                  GATHER_2(8), GATHER_2(10), GATHER_2(12), GATHER_2(14)};
#endif
}

/* So many rows on, around the ring. */
INLINE int ring_moved(int index, int rows) {
    const int moved = index + rows * ROW_SIZE, all = RING_ROWS * ROW_SIZE;
    return rows < 0 ? (moved < 0 ? moved + all : moved) : moved >= all ? moved - all : moved;
}

/* Lays the stencils of the queue's first vector out like those of y faces, in the spare column. */
INLINE void gather_stencils(Sweep *sweep, int axis) {
    const Queue *queue = &sweep->queue[axis];
    const bool local = sweep->method.local;
    const scalar *ring = sweep->ring;
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        Offsets at;
        for (int lane = 0; lane < LANES; lane++)
            at.of[lane] = axis ? ring_moved(queue->face[lane], k - GHOSTS) : queue->face[lane] + k - GHOSTS;
        scalar *to = sweep_cell(sweep, k, SPARE_COLUMN);
        Cell cell;
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            cell.U.of[c] = gather(ring + state_offset(axis, c), &at);
        }
        cell.p = gather(ring + AT_PRESSURE, &at);
        const Conserved flux = cell_flux(cell, cell_per_enthalpy(cell)); /* sooner than four more gathers */
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            store(to + state_offset(1, c), cell.U.of[c]);
            store(to + flux_offset(1, c), flux.of[c]);
        }
        store(to + AT_PRESSURE, cell.p);
        if (local)
            store(to + speed_offset(1), gather(ring + speed_offset(axis), &at));
    }
}

static void solve_queued(Sweep *sweep, int axis) {
    Queue *queue = &sweep->queue[axis];
    if (axis == 0)
        gather_stencils(sweep, 0);
    else
        gather_stencils(sweep, 1);
    const Conserved flux = solve_in_column(sweep, axis, GHOSTS, SPARE_COLUMN,
                                           sweep->method.uniform ? REAL(1.0) : load(queue->per_width));
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        scalar *face = sweep->ring + queue->face[lane] + face_flux_offset(axis, 0);
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            face[face_flux_offset(0, c) - face_flux_offset(0, 0)] = flux.of[c][lane];
        }
    }
    memcpy(queue->face, queue->face + LANES, sizeof queue->face / 2);
    memcpy(queue->per_width, queue->per_width + LANES, sizeof queue->per_width / 2);
    queue->count -= LANES;
}

static void enqueue(Sweep *sweep, int axis, int64_t row, int column, unsigned lanes) {
    Queue *queue = &sweep->queue[axis];
    const real per_width =
        face_per_width(&sweep->method, grid_axis_of(sweep, axis), sweep_index(sweep, row, column));
    int count = queue->count;
    if (count == 0)
        queue->oldest = row;
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        queue->face[count] = ring_index((int)row, column + lane);
        count += (int)(lanes >> lane & 1);
    }
    for (int lane = 0, at = queue->count; lane < LANES && !sweep->method.uniform; lane++) {
        queue->per_width[at] = per_width[lane];
        at += (int)(lanes >> lane & 1);
    }
    queue->count = count;
    if (count < LANES)
        return;
    solve_queued(sweep, axis);
    queue->oldest = row;
}

/* To gather costs a quarter as much as to solve, so a vector that is nearly full stays where it is. */
void SIMD(troubled_batch)(Sweep *sweep, int axis, int64_t row, const Batch *batch) {
    for (int n = 0; n < batch->count; n++) {
        if (4 * __builtin_popcount(batch->lanes[n]) > 3 * LANES || sweep->job->masked)
            solve_in_place(sweep, axis, row, batch->column[n], batch->lanes[n]);
        else
            enqueue(sweep, axis, row, batch->column[n], batch->lanes[n]);
    }
}

/* The spare lanes repeat the first face. */
void SIMD(troubled_flush)(Sweep *sweep, int axis) {
    Queue *queue = &sweep->queue[axis];
    for (; queue->count < LANES; queue->count++) {
        queue->face[queue->count] = queue->face[0];
        queue->per_width[queue->count] = queue->per_width[0];
    }
    solve_queued(sweep, axis);
}
