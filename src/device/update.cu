// The Runge-Kutta update and the recovery of the pressure, for every cell.
#include "device/advance.h"

template <bool ideal> static __global__ void __launch_bounds__(BLOCK, HALF_OCCUPANCY) update(Fields fields) {
    const Place place = cell_place(fields.layout);
    Gas gas = fields.method.gas;
    if (ideal)
        gas.law = GAS_IDEAL;
    if (place.inside && !fields.control->counters.halted)
        advance_cell(fields, gas, place, false);
}

void launch_update(Device *device) {
    const Fields &fields = device->fields;
    launch(device, fields.method.gas.law == GAS_IDEAL ? update<true> : update<false>,
           over_cells(fields.layout));
}
