// The fallback's passes. Marked cells are few, and one block can repeat passes behind its own barrier until
// no new cell is marked, so the host need not wait to learn how many passes it takes.
#include "device/advance.h"

static __device__ __forceinline__ Place place_of(const Layout &layout, int64_t at) {
    return {(at - layout.origin) % layout.pitch, (at - layout.origin) / layout.pitch, at, true};
}

// Across a periodic side lies the block's own cell; across any other, a ghost cell, which is not `inside`.
static __device__ __forceinline__ Place neighbour(const Fields &fields, Place place, int side) {
    const int axis = side / 2;
    const int64_t length = layout_cells(&fields.layout, axis);
    int64_t along = (axis ? place.j : place.i) + (side % 2 ? 1 : -1);
    if (fields.boundary[side] == BOUNDARY_PERIODIC)
        along = (along + length) % length;
    const int64_t i = axis ? place.i : along, j = axis ? along : place.j;
    return {i, j, layout_index(&fields.layout, i, j), along >= 0 && along < length};
}

static __device__ __forceinline__ void make_dirty(const Fields &fields, int64_t at) {
    if (!(atomicOr(&fields.marks[at], Word{CELL_DIRTY}) & CELL_DIRTY))
        fields.list[atomicAdd(&fields.control->counters.dirty, Word{1})] = at;
}

static __device__ __forceinline__ void list_dirty_cells(const Fields &fields, Word first, Word end) {
    const Layout &layout = fields.layout;
    for (Word n = first + threadIdx.x; n < end; n += BLOCK) {
        const Place place = place_of(layout, fields.marked[n]);
        make_dirty(fields, place.at);
        UNROLLED for (int side = 0; side < 4; side++) {
            const Place beside = neighbour(fields, place, side);
            if (side < 2 * layout.dimensions && beside.inside)
                make_dirty(fields, beside.at);
        }
    }
    // Updating a cell again changes nothing unless marks have changed, so old ones need not be told apart.
    UNROLLED for (int side = 0; side < 4; side++) {
        const int64_t length = fields.boundary[side] == BOUNDARY_RANK ? layout_side_length(&layout, side) : 0;
        for (int64_t along = threadIdx.x; along < length; along += BLOCK)
            if (fields.marks[layout_side_index(&layout, side, -1, along)] & CELL_MARKED)
                make_dirty(fields, layout_side_index(&layout, side, 0, along));
    }
}

// A dirty cell sees to its low faces, and to the block's last faces.
template <int axis>
static __device__ __forceinline__ void use_first_order_fluxes(const Fields &fields, Place place) {
    const Stage &stage = fields.control->stage;
    const bool last = (axis ? place.j : place.i) == layout_cells(&fields.layout, axis) - 1;
    for (int high = 0; high <= last; high++) {
        const Place beside =
            high ? neighbour(fields, place, 2 * axis + 1) : neighbour(fields, place, 2 * axis);
        if (!((fields.marks[place.at] | fields.marks[beside.at]) & CELL_MARKED))
            continue;
        const int64_t face = place.at + high * layout_step(&fields.layout, axis);
        StencilValues values;
        const Stencil stencil =
            load_stencil(&fields.method, &stage, &fields.layout, &fields.now, axis, face, &values);
        store_face_flux(fields, axis, face, flux_first_order(&stencil, stage.mu[axis]));
    }
}

static __global__ void __launch_bounds__(BLOCK) fallback(Fields fields, bool one_pass) {
    Counters &counters = fields.control->counters;
    for (;;) {
        const Word first = counters.settled, end = counters.marked;
        if (counters.failure || (first == end && !one_pass))
            return;
        list_dirty_cells(fields, first, end);
        __syncthreads();
        const Word dirty = counters.dirty;
        for (Word n = threadIdx.x; n < dirty; n += BLOCK) {
            const Place place = place_of(fields.layout, fields.list[n]);
            use_first_order_fluxes<0>(fields, place);
            if (fields.layout.dimensions == 2)
                use_first_order_fluxes<1>(fields, place);
        }
        __syncthreads();
        if (threadIdx.x == 0) {
            counters.settled = end;
            counters.dirty = 0;
        }
        for (Word n = threadIdx.x; n < dirty; n += BLOCK) {
            const Place place = place_of(fields.layout, fields.list[n]);
            fields.marks[place.at] &= ~Word{CELL_DIRTY};
            advance_cell(fields, fields.method, place, fields.marks[place.at] & CELL_MARKED);
        }
        if (one_pass)
            return;
        __syncthreads();
    }
}

void launch_fallback(Device *device, bool one_pass) {
    launch(device, fallback, threads_for(BLOCK), one_pass);
}
