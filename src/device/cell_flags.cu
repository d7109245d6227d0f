// Which faces of the present state are troubled, for output: a byte of RAP_FACE_ bits for each cell.
#include "device/device.h"
#include "physics/indicator.h"

DEVICE unsigned troubled_sides(const Fields &fields, Place cell) {
    const Planes now = state_at(fields, fields.control->now);
    unsigned bits = 0;
    ROLLED for (int side = 0; side < 2 * fields.layout.dimensions; side++) {
        const int axis = side / 2;
        StencilValues values;
        const Stencil stencil =
            load_stencil(&fields.method, &fields.control->stage, &fields.layout, &now, axis,
                         cell.at + side % 2 * layout_step(&fields.layout, axis), &values);
        bits |= unsigned{face_troubled(&fields.method, axis, &stencil)} << side;
    }
    return bits;
}

static __global__ void __launch_bounds__(BLOCK) cell_flags(Fields fields, uint8_t *cells) {
    const Place cell = cell_place(fields.layout);
    if (cell.inside)
        cells[cell_number(layout_extent(&fields.layout), cell)] =
            static_cast<uint8_t>(troubled_sides(fields, cell));
}

void launch_cell_flags(Device *device, uint8_t *cells) {
    launch(device, cell_flags, over_cells(device->fields.layout), cells);
}
