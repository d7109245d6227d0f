// Which faces of the present state are troubled, for output: a byte of RAP_FACE_ bits for each cell.
#include "device/device.h"
#include "physics/indicator.h"

template <int axis> DEVICE unsigned troubled_ends(const Fields &fields, Place cell) {
    const Planes now = state_at(fields, fields.control->now);
    unsigned bits = 0;
    ROLLED for (int end = 0; end < 2; end++) {
        StencilValues values;
        const Stencil stencil =
            load_stencil(&fields.method, &fields.control->stage, &fields.layout, &now, axis,
                         cell.at + end * layout_step(&fields.layout, axis), &values);
        bits |= unsigned{face_troubled(&fields.method, axis, &stencil)} << (2 * axis + end);
    }
    return bits;
}

static __global__ void __launch_bounds__(BLOCK) cell_flags(Fields fields, uint8_t *cells) {
    const Place cell = cell_place(fields.layout);
    if (cell.inside)
        cells[cell.j * fields.layout.nx + cell.i] =
            static_cast<uint8_t>(troubled_ends<0>(fields, cell) |
                                 (fields.layout.dimensions == 2 ? troubled_ends<1>(fields, cell) : 0));
}

void launch_cell_flags(Device *device, uint8_t *cells) {
    launch(device, cell_flags, over_cells(device->fields.layout), cells);
}
