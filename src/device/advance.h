// One cell through a stage, for the update and for the fallback.
#ifndef RAPIDITY_DEVICE_ADVANCE_H
#define RAPIDITY_DEVICE_ADVANCE_H

#include "device/device.h"
#include "physics/update.h"

static __device__ __forceinline__ Conserved cell_loss(const Fields &fields, int axis, int64_t at) {
    double *const *faces = fields.flux[axis];
    const int64_t step = layout_step(&fields.layout, axis);
    return conserved_turn(flux_difference(load_conserved(faces, at), load_conserved(faces, at + step)), axis);
}

// A bad cell is marked and listed, or fails the step.
static __device__ __forceinline__ void advance_cell(const Fields &fields, Gas gas, Place place, bool marked) {
    const Method &method = fields.method;
    const Stage &stage = fields.control->stage;
    const Cell now = load_cell(fields.now.plane, place.at);
    const Conserved loss_y = method.dimensions == 2 ? cell_loss(fields, 1, place.at) : Conserved{};
    const Conserved euler = cell_euler(&method, &stage, now, static_cast<double>(place.i),
                                       cell_loss(fields, 0, place.at), loss_y);
    const Conserved start = stage.weight == 1 ? now.U : load_conserved(fields.start.plane, place.at);
    const Advanced next = cell_advance(gas, &stage, start, now, euler, cell_margin(&method, marked));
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
