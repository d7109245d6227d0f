/* The flux of troubled faces: in place where enough of a vector is troubled, else compacted. */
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
    if (sweep->method.scheme == SCHEME_SHARP)
        return solve_sharp(sweep, layout, axis, row, column, per_width);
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

/* Lays the stencils of the queue's first vector out like those of y faces, in the spare column. */
INLINE void gather_stencils(Sweep *sweep, int axis) {
    const Queue *queue = &sweep->queue[axis];
    const bool local = sweep->method.local;
    const scalar *ring = sweep->ring;
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        Offsets at;
        for (int lane = 0; lane < LANES; lane++)
            at.of[lane] = ring_index(queue->row[lane] + (axis ? k - GHOSTS : 0),
                                     queue->column[lane] + (axis ? 0 : k - GHOSTS));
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
    const Conserved flux = solve_in_column(sweep, axis, GHOSTS, SPARE_COLUMN, load(queue->per_width));
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        scalar *face = sweep_cell(sweep, queue->row[lane], queue->column[lane]) + face_flux_offset(axis, 0);
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            face[face_flux_offset(0, c) - face_flux_offset(0, 0)] = flux.of[c][lane];
        }
        queue->row[lane] = queue->row[lane + LANES];
        queue->column[lane] = queue->column[lane + LANES];
        queue->per_width[lane] = queue->per_width[lane + LANES];
    }
    queue->count -= LANES;
}

void SIMD(troubled_add)(Sweep *sweep, int axis, int64_t row, int column, unsigned lanes) {
    /* To gather costs a quarter as much as to solve, so a vector that is nearly full stays where it is. Under
     * `sharp` it would also have to convert its cells anew. */
    const bool sharp = sweep->method.scheme == SCHEME_SHARP;
    if (4 * __builtin_popcount(lanes) > (sharp ? 1 : 3) * LANES || sweep->job->masked) {
        if (sharp) {
            sweep->batch.column[sweep->batch.count] = column;
            sweep->batch.lanes[sweep->batch.count++] = lanes;
        } else {
            solve_in_place(sweep, axis, row, column, lanes);
        }
        return;
    }
    Queue *queue = &sweep->queue[axis];
    const real per_width =
        face_per_width(&sweep->method, grid_axis_of(sweep, axis), sweep_index(sweep, row, column));
    int count = queue->count;
    if (count == 0)
        queue->oldest = row;
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        queue->row[count] = (int)(row & (RING_ROWS - 1));
        queue->column[count] = column + lane;
        queue->per_width[count] = per_width[lane];
        count += (int)(lanes >> lane & 1);
    }
    queue->count = count;
    if (count < LANES)
        return;
    solve_queued(sweep, axis);
    queue->oldest = row;
}

/* The spare lanes repeat the first face. */
void SIMD(troubled_flush)(Sweep *sweep, int axis) {
    Queue *queue = &sweep->queue[axis];
    for (; queue->count < LANES; queue->count++) {
        queue->row[queue->count] = queue->row[0];
        queue->column[queue->count] = queue->column[0];
        queue->per_width[queue->count] = queue->per_width[0];
    }
    solve_queued(sweep, axis);
}
