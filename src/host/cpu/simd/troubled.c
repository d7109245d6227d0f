/* Characteristic WENO for troubled faces: in place where a whole vector is troubled, else compacted. */
#include "cpu/simd/sweep.h"

INLINE mask bits_mask(unsigned lanes) {
    uint8_t marks[LANES];
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        marks[lane] = lanes >> lane & 1;
    }
    return load_marks(marks);
}

INLINE void solve_in_place(Sweep *sweep, int axis, int64_t row, int column, unsigned lanes) {
    const Stencil stencil = sweep_stencil(sweep, axis, row, column);
    const Conserved transfer = transfer_troubled(&sweep->method, &stencil, sweep->stage.mu[axis]);
    if (lanes == ALL_LANES)
        store_transfer(sweep_cell(sweep, row, column), axis, transfer);
    else
        blend_transfer(sweep_cell(sweep, row, column), axis, bits_mask(lanes), transfer);
}

INLINE real gather(const double *const cells[LANES], int offset) {
#if REAL_LANES == 2
    return (real){cells[0][offset], cells[1][offset]};
#elif REAL_LANES == 4
    return (real){cells[0][offset], cells[1][offset], cells[2][offset], cells[3][offset]};
#else
    return (real){cells[0][offset], cells[1][offset], cells[2][offset], cells[3][offset],
                  cells[4][offset], cells[5][offset], cells[6][offset], cells[7][offset]};
#endif
}

INLINE void gather_stencil(Sweep *sweep, int axis, Stencil *stencil) {
    const Queue *queue = &sweep->queue[axis];
    stencil->lambda = REAL(sweep->method.local ? 0.0 : sweep->stage.speed[axis]);
    for (int k = 0; k < STENCIL; k++) {
        const double *cells[LANES];
        UNROLLED for (int lane = 0; lane < LANES; lane++) {
            cells[lane] = stencil_cell(sweep, axis, queue->row[lane], queue->column[lane], k);
        }
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            const real U = gather(cells, state_offset(axis, c)), F = gather(cells, flux_offset(axis, c));
            stencil->of[c].U[k] = U;
            stencil->of[c].F[k] = F;
        }
        if (k == 2 || k == 3)
            stencil->p[k - 2] = gather(cells, AT_PRESSURE);
        if (sweep->method.local)
            stencil->lambda = larger(gather(cells, speed_offset(axis)), stencil->lambda);
    }
}

/* The queue's first vector. */
static void solve_queued(Sweep *sweep, int axis) {
    Queue *queue = &sweep->queue[axis];
    Stencil stencil;
    if (axis == 0)
        gather_stencil(sweep, 0, &stencil);
    else
        gather_stencil(sweep, 1, &stencil);
    const Conserved transfer = transfer_troubled(&sweep->method, &stencil, sweep->stage.mu[axis]);
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        double *face = sweep_cell(sweep, queue->row[lane], queue->column[lane]) + transfer_offset(axis, 0);
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            face[transfer_offset(0, c) - transfer_offset(0, 0)] = transfer.of[c][lane];
        }
        queue->row[lane] = queue->row[lane + LANES];
        queue->column[lane] = queue->column[lane + LANES];
    }
    queue->count -= LANES;
}

__attribute__((noinline)) static void solve_x(Sweep *sweep, int64_t row, int column, unsigned lanes) {
    solve_in_place(sweep, 0, row, column, lanes);
}

__attribute__((noinline)) static void solve_y(Sweep *sweep, int64_t row, int column, unsigned lanes) {
    solve_in_place(sweep, 1, row, column, lanes);
}

void SIMD(troubled_add)(Sweep *sweep, int axis, int64_t row, int column, unsigned lanes) {
    if (lanes == ALL_LANES || sweep->job->lattice->plan->options.masked_vectors) {
        (axis ? solve_y : solve_x)(sweep, row, column, lanes);
        return;
    }
    Queue *queue = &sweep->queue[axis];
    int count = queue->count;
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        queue->row[count] = row;
        queue->column[count] = column + lane;
        count += (int)(lanes >> lane & 1);
    }
    queue->count = count;
    if (count >= LANES)
        solve_queued(sweep, axis);
}

/* The spare lanes repeat the first face. */
void SIMD(troubled_flush)(Sweep *sweep, int axis) {
    Queue *queue = &sweep->queue[axis];
    for (; queue->count < LANES; queue->count++) {
        queue->row[queue->count] = queue->row[0];
        queue->column[queue->count] = queue->column[0];
    }
    solve_queued(sweep, axis);
}
