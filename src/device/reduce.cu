// The wave speeds of a stage's result, and in the last stage its totals and Lorentz factor. Maxima, and the
// sums of totals.h, do not depend on the order of the atomics.
#include "device/device.h"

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

// Calls `visit(cell, column, index)` for each of the thread's cells.
template <class Visit> static __device__ __forceinline__ void visit_cells(const Fields &fields, Visit visit) {
    const Layout &layout = fields.layout;
    const Place place = thread_place(layout, {layout.nx, layout.ny}, ROWS_A_THREAD);
    for (int64_t row = 0, j = place.j; place.inside && row < ROWS_A_THREAD && j < layout.ny;
         row++, j += blockDim.y) {
        const int64_t at = layout_index(&layout, place.i, j);
        visit(load_cell(fields.next.plane, at), place.i, at);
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
    __shared__ double warps[2 * TOTALS + 1][TILE_ROWS];
    Counters &counters = fields.control->counters;
    UNROLLED for (int k = 0; k < TOTALS; k++) {
        if (k == TOTAL_TRACER && !fields.method.tracer)
            continue;
        Sum sum = {};
        visit_cells(fields, [&](Cell cell, int64_t i, int64_t at) {
            const double tracer = k == TOTAL_TRACER ? fields.next.plane[PLANE_TRACER][at] : 0;
            const double volume = cell_volume(&fields.method, static_cast<double>(i));
            sum = sum_add(sum, fields.control->request.bins[k], total_term(k, cell.U, tracer, volume));
        });
        add_to(&counters.report.sums[k][0], sum.coarse, warps[1 + k]);
        add_to(&counters.report.sums[k][1], sum.fine, warps[1 + TOTALS + k]);
    }
    double lorentz_squared = 0;
    visit_cells(fields, [&](Cell cell, int64_t, int64_t) {
        lorentz_squared = larger(cell_lorentz_squared(cell), lorentz_squared);
    });
    raise_to(&counters.lorentz_squared, lorentz_squared, warps[0]);
}

void launch_reduce(Device *device, bool with_totals) {
    const Layout &layout = device->fields.layout;
    const Shape shape = tiles_over(layout, {layout.nx, layout.ny}, ROWS_A_THREAD);
    launch(device, speeds, shape);
    if (with_totals)
        launch(device, totals, shape);
}
