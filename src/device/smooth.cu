// Strategy `compact`: the faces that are not troubled.
#include "device/stencils.h"

template <int axis, int scheme>
static __global__ void __launch_bounds__(BLOCK, scheme == SCHEME_H2   ? HALF_OCCUPANCY
                                                : scheme == SCHEME_H1 ? 2
                                                                      : 1) smooth(Fields fields) {
    const Place place = face_place(fields.layout, axis);
    if (!place.inside || face_is_troubled(fields, axis, place.i, place.j))
        return;
    const Method method = method_with<scheme>(fields);
    const Stencil stencil = stored_stencil(fields, axis, place.at);
    store_face_flux(fields, axis, place.at, flux_smooth(&method, &stencil, fields.control->stage.mu[axis]));
}

// `comp` has the smooth flux of h1.
template <int axis> static auto smooth_for(int scheme) {
    return scheme == SCHEME_H2   ? smooth<axis, SCHEME_H2>
           : scheme == SCHEME_H3 ? smooth<axis, SCHEME_H3>
                                 : smooth<axis, SCHEME_H1>;
}

void launch_smooth(Device *device, int axis) {
    const int scheme = device->fields.method.scheme;
    if (scheme != SCHEME_CHAR)
        launch(device, axis ? smooth_for<1>(scheme) : smooth_for<0>(scheme),
               over_faces(device->fields.layout, axis));
}
