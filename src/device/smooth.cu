// Strategy `compact`: the faces that are not troubled.
#include "device/stencils.h"

template <int axis, int scheme>
static __global__ void __launch_bounds__(BLOCK, scheme == SCHEME_H2   ? HALF_OCCUPANCY
                                                : scheme == SCHEME_H1 ? 2
                                                                      : 1) smooth(Fields fields) {
    const Place face = face_place(fields.layout, axis);
    if (!face.inside || !stage_is_beginning(fields.control) ||
        fields.ballots[axis][ballot_index(fields.layout, axis, face)] >> thread_lane() & 1)
        return;
    Method method = fields.method;
    method.scheme = scheme;
    const Stencil stencil = stored_stencil(fields, axis, face.at);
    store_conserved(fields.flux[axis], face.at,
                    flux_smooth(&method, &stencil, fields.control->stage.mu[axis]));
}

template <int axis> static auto smooth_for(int scheme) {
    return scheme == SCHEME_H2   ? smooth<axis, SCHEME_H2>
           : scheme == SCHEME_H3 ? smooth<axis, SCHEME_H3>
                                 : smooth<axis, SCHEME_H1>;
}

void launch_smooth(Device *device, int axis) {
    const int scheme = scheme_where_smooth(device->fields.method.scheme);
    launch(device, for_axis(axis, [&](auto along) { return smooth_for<along()>(scheme); }),
           over_faces(device->fields.layout, axis));
}
