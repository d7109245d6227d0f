// Strategy `branch`: one kernel for all faces of an axis. It stores neither fluxes nor a list, but a warp
// with one troubled face waits for characteristic WENO.
#include "device/stencils.h"

template <int axis, int scheme>
static __global__ void __launch_bounds__(BLOCK, scheme == SCHEME_H3 ? 1 : 2)
    branch(Fields fields, ForcedFlags forced) {
    __shared__ StencilTile<axis> tile;
    const Method method = method_with<scheme>(fields);
    const Place place = face_place(fields.layout, axis);
    const Stencil stencil = tile_stencil<axis, false>(fields, tile, place);
    const bool troubled =
        place.inside && forced_or_found(fields, axis, place, forced, face_troubled(&method, axis, &stencil));

    const unsigned ballot = __ballot_sync(WHOLE_WARP, troubled);
    if (ballot)
        count_troubled(fields, axis, place, ballot);
    READ_AFRESH();
    const double mu = fields.control->stage.mu[axis];
    if (troubled && scheme != SCHEME_COMP)
        store_face_flux(fields, axis, place.at, flux_troubled(&method, &stencil, mu));
    else if (place.inside && scheme != SCHEME_CHAR)
        store_face_flux(fields, axis, place.at, flux_smooth(&method, &stencil, mu));
}

template <int axis> static auto branch_for(int scheme) {
    void (*const kernels[])(Fields, ForcedFlags) = {branch<axis, SCHEME_CHAR>, branch<axis, SCHEME_COMP>,
                                                    branch<axis, SCHEME_H1>, branch<axis, SCHEME_H2>,
                                                    branch<axis, SCHEME_H3>};
    return kernels[scheme];
}

void launch_branch(Device *device, int axis, ForcedFlags forced) {
    const int scheme = device->fields.method.scheme;
    launch(device, axis ? branch_for<1>(scheme) : branch_for<0>(scheme),
           over_faces(device->fields.layout, axis), forced);
}
