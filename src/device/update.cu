// The Runge-Kutta update and the recovery of the pressure, for every cell.
#include "device/advance.h"

// A `plain` run has the ideal gas on a uniform grid.
template <bool plain>
static __global__ void __launch_bounds__(BLOCK, plain ? HALF_OCCUPANCY : 2) update(Fields fields) {
    const Place place = cell_place(fields.layout);
    Method method = fields.method;
    if (plain) {
        method.gas.law = GAS_IDEAL;
        method.uniform = true;
        method.curved[0] = false;
    }
    if (place.inside && !fields.control->counters.halted)
        advance_cell(fields, method, place, false);
}

void launch_update(Device *device) {
    const Method &method = device->fields.method;
    launch(device, method.gas.law == GAS_IDEAL && method.uniform ? update<true> : update<false>,
           over_cells(device->fields.layout));
}
