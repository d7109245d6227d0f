// One cell through a stage, for the update and for the fallback.
#ifndef RAPIDITY_DEVICE_ADVANCE_H
#define RAPIDITY_DEVICE_ADVANCE_H

#include "device/device.h"
#include "physics/update.h"

// Also notes what crosses the block's sides.
static __device__ __forceinline__ CellFluxes cell_fluxes(const Fields &fields, Place place) {
    const Layout &layout = fields.layout;
    CellFluxes fluxes = {};
    UNROLLED for (int side = 0; side < 4; side++) {
        const int axis = side / 2, high = side % 2;
        if (axis == layout.dimensions)
            break;
        const Conserved flux =
            load_conserved(fields.flux[axis], place.at + high * layout_step(&layout, axis));
        (high ? fluxes.high : fluxes.low)[axis] = flux;
        if (open_side_of(&fields.boundary_faces, &layout, axis, place.i + high, place.j + high) == side)
            boundary_note_crossing(&fields.boundary_faces, &layout, &fields.control->stage, side,
                                   axis ? place.i : place.j, flux.of[MASS], flux.of[ENERGY]);
    }
    return fluxes;
}

// A bad cell is marked and listed, or fails the step.
static __device__ __forceinline__ void advance_cell(const Fields &fields, const Method &method, Place place,
                                                    bool marked) {
    const Stage &stage = fields.control->stage;
    const Cell now = load_cell(fields.now.plane, place.at);
    const CellFluxes fluxes = cell_fluxes(fields, place);
    const Conserved euler = cell_euler(
        &method, &stage, now, site_make(&fields.layout, &fields.now, place.i, place.j), &fluxes, marked);
    const Conserved start = stage.weight == 1 ? now.U : load_conserved(fields.start.plane, place.at);
    const Advanced next = cell_advance(&method, &stage, start, now, euler, cell_margin(&method, marked));
    store_cell(fields.next.plane, place.at, next.cell);
    if (!next.bad)
        return;
    Counters &counters = fields.control->counters;
    if (method.fallback && !marked) {
        fields.marks[place.at] = CELL_MARKED;
        fields.marked[atomicAdd(&counters.marked, Word{1})] = place.at;
    } else {
        atomicMax(&counters.failure, ~static_cast<Word>(place.j * fields.layout.nx + place.i));
    }
}

#endif
