// What follows the scheme's own flux on a face: the term for curvature, and the flux of an inlet.
#include "device/device.h"

template <int axis> static __global__ void __launch_bounds__(BLOCK) adjust(Fields fields) {
    const Place place = face_place(fields.layout, axis);
    const int side = open_side_of(&fields.boundary_faces, &fields.layout, axis, place.i, place.j);
    if (!place.inside || (side < 0 && !fields.method.curved[axis]))
        return;
    Conserved flux = load_conserved(fields.flux[axis], place.at);
    if (fields.method.curved[axis]) {
        const Stage &stage = fields.control->stage;
        StencilValues values;
        const Stencil stencil =
            load_stencil(&fields.method, &stage, &fields.layout, &fields.now, axis, place.at, &values);
        flux = flux_curved(&fields.method, axis, axis ? place.j : place.i, &stencil, stage.mu[axis], flux);
    }
    if (side >= 0)
        boundary_take_inlet(&fields.boundary_faces, &fields.layout, side, axis ? place.i : place.j, flux.of,
                            1);
    store_face_flux(fields, axis, place.at, flux);
}

void launch_adjust(Device *device, int axis) {
    const Fields &fields = device->fields;
    if (fields.method.curved[axis] || fields.boundary[2 * axis] == BOUNDARY_GIVEN ||
        fields.boundary[2 * axis + 1] == BOUNDARY_GIVEN)
        launch(device, axis ? adjust<1> : adjust<0>, over_faces(fields.layout, axis));
}
