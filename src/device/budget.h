// What has crossed the sides in a step. In 1D and 2D the block that closes a pass sums it, which saves a
// launch.
#ifndef RAPIDITY_DEVICE_BUDGET_H
#define RAPIDITY_DEVICE_BUDGET_H

#include "device/reductions.h"

// By all threads of a kernel. It acts in the pass that settles the last stage.
DEVICE void add_entered(const Fields &fields) {
    const Layout &layout = fields.layout;
    Control &control = *fields.control;
    if (!stage_is_settled(&control) || control.stage.index != STAGES - 1)
        return;
    Sum sums[2] = {};
    UNROLLED for (int side = 0; side < 2 * MOMENTA; side++) {
        const int64_t length = fields.boundary_faces.rows[side] ? side_length(&layout, side) : 0;
        for (int64_t along = thread_number(); along < length; along += int64_t{gridDim.x} * BLOCK) {
            UNROLLED for (int k = ENTERED_D; k <= ENTERED_TAU; k++) {
                sums[k - ENTERED_D] = sum_add(
                    sums[k - ENTERED_D], control.orders.request.bins[k],
                    boundary_entered(&fields.boundary_faces, &layout, &fields.method, k, side, along));
            }
        }
    }
    UNROLLED for (int k = ENTERED_D; k <= ENTERED_TAU; k++) {
        add_sum(control.counters.late.sums[k], sums[k - ENTERED_D]);
    }
}

#endif
