// The wave speeds of a stage's result, and in the last stage its totals and peaks. Maxima, and the
// sums of totals.h, do not depend on the order of the atomics.
#include "device/ghost_threads.h"

enum { ROWS_A_THREAD = 4 };

// Gives thread 0 the largest value or the sum over the block.
template <bool sum>
static __device__ __forceinline__ double over_block(double value, double warps[TILE_ROWS]) {
    UNROLLED for (int flip = WARP / 2; flip > 0; flip /= 2) {
        const double other = __shfl_xor_sync(WHOLE_WARP, value, flip);
        value = sum ? value + other : larger(other, value);
    }
    if (threadIdx.x == 0)
        warps[threadIdx.y] = value;
    __syncthreads();
    for (unsigned warp = 1; threadIdx.x == 0 && threadIdx.y == 0 && warp < blockDim.y; warp++)
        value = sum ? value + warps[warp] : larger(warps[warp], value);
    return value;
}

static __device__ __forceinline__ void raise_to(Word *bits, double value, double warps[TILE_ROWS]) {
    value = over_block<false>(value, warps);
    if (threadIdx.x == 0 && threadIdx.y == 0)
        atomicMax(bits, static_cast<Word>(__double_as_longlong(value)));
}

static __device__ __forceinline__ void add_to(double *total, double value, double warps[TILE_ROWS]) {
    value = over_block<true>(value, warps);
    if (threadIdx.x == 0 && threadIdx.y == 0)
        atomicAdd(total, value);
}

// Calls `visit(cell, column, row)` for each of the thread's cells.
template <class Visit> static __device__ __forceinline__ void visit_cells(const Fields &fields, Visit visit) {
    const Layout &layout = fields.layout;
    const Place place = thread_place(layout, {layout.nx, layout.ny}, ROWS_A_THREAD);
    for (int64_t row = 0, j = place.j; place.inside && row < ROWS_A_THREAD && j < layout.ny;
         row++, j += blockDim.y) {
        const int64_t at = layout_index(&layout, place.i, j);
        visit(load_cell(fields.next.plane, at), place.i, j);
    }
}

static __global__ void __launch_bounds__(BLOCK, HALF_OCCUPANCY) speeds(Fields fields) {
    __shared__ double warps[2][TILE_ROWS];
    double speed[2] = {0, 0};
    visit_cells(fields, [&](Cell cell, int64_t, int64_t) {
        speed[0] = larger(cell_speed(fields.method.gas, cell), speed[0]);
        if (fields.layout.dimensions == 2)
            speed[1] = larger(cell_speed(fields.method.gas, cell_turn(cell, 1)), speed[1]);
    });
    raise_to(&fields.control->counters.speed[0], speed[0], warps[0]);
    raise_to(&fields.control->counters.speed[1], speed[1], warps[1]);
}

static __global__ void __launch_bounds__(BLOCK, HALF_OCCUPANCY) totals(Fields fields) {
    __shared__ double warps[2 * CELL_TOTALS + PEAKS][TILE_ROWS];
    const Method &method = fields.method;
    Counters &counters = fields.control->counters;
    UNROLLED for (int k = 0; k < CELL_TOTALS; k++) {
        if ((k == TOTAL_TRACER && !method.tracer) || (k == TOTAL_VACUUM && !method.curved[0]))
            continue;
        Sum sum = {};
        visit_cells(fields, [&](Cell cell, int64_t i, int64_t j) {
            const double tracer =
                k == TOTAL_TRACER ? fields.next.plane[PLANE_TRACER][layout_index(&fields.layout, i, j)] : 0;
            sum = sum_add(sum, fields.control->request.bins[k],
                          total_term(&method, k, cell.U, tracer, cell_volume(&method, i, j)));
        });
        add_to(&counters.report.sums[k][0], sum.coarse, warps[k]);
        add_to(&counters.report.sums[k][1], sum.fine, warps[CELL_TOTALS + k]);
    }
    UNROLLED for (int k = 0; k < PEAKS; k++) {
        double peak = 0;
        visit_cells(fields, [&](Cell cell, int64_t i, int64_t j) {
            peak = larger(peak_term(&method, k, cell, i, j), peak);
        });
        raise_to(&counters.peaks[k], peak, warps[2 * CELL_TOTALS + k]);
    }
}

static __global__ void entered(Fields fields) {
    const Ghost face = thread_ghost(fields.layout, 1);
    if (face.side < 0 || !fields.boundary_faces.rows[face.side])
        return;
    for (int k = ENTERED_D; k <= ENTERED_E; k++) {
        const Sum sum = sum_add({}, fields.control->request.bins[k],
                                boundary_entered(&fields.boundary_faces, &fields.layout, &fields.method, k,
                                                 face.side, face.along));
        atomicAdd(&fields.control->counters.report.sums[k][0], sum.coarse);
        atomicAdd(&fields.control->counters.report.sums[k][1], sum.fine);
    }
}

void launch_reduce(Device *device, bool with_totals) {
    const Layout &layout = device->fields.layout;
    const Shape shape = tiles_over(layout, {layout.nx, layout.ny}, ROWS_A_THREAD);
    launch(device, speeds, shape);
    if (!with_totals)
        return;
    launch(device, totals, shape);
    launch(device, entered, over_ghosts(layout, 1));
}
