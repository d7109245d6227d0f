// Strategy `branch`: one kernel for all faces of an axis. It stores neither the cells' fluxes nor a list, but
// a warp with one troubled face waits for it. `char` and `comp` have nothing to compact, and use it under
// `compact` too.
#include "device/stencils.h"

template <int dimensions, int axis, int scheme>
static __global__ void __launch_bounds__(BLOCK, 2) branch(Fields fields, ForcedFlags forced) {
    using Faces = FaceTile<dimensions, axis>;
    __shared__ TileCells<Faces::cells> tile;
    if (!stage_is_beginning(fields.control))
        return;
    const Layout &layout = fields.layout;
    const Method method = method_with<dimensions, scheme, false>(fields);
    const Place corner = Faces::first(layout);
    if (axis == 2 && !is_in_part(fields, corner, 0))
        return;
    tile_load<Faces, false>(fields, method, corner, tile);
    const Place face = Faces::place(layout, corner, thread_in_block());
    const bool troubled = tile_face_troubled<Faces>(fields, method, tile, thread_in_block(), face, forced);
    count_troubled(fields, axis, face, troubled);
    if (!face.inside)
        return;
    READ_AFRESH();
    const Stencil stencil = tile_stencil<Faces>(fields, tile, thread_in_block(), face);
    const scalar mu = fields.control->stage.mu[axis];
    if (troubled && method.scheme != SCHEME_COMP)
        store_conserved(fields.flux[axis], face.at,
                        flux_troubled(&method, &stencil, mu, face_per_width(&method, axis, face)));
    else if (method.scheme != SCHEME_CHAR)
        store_conserved(fields.flux[axis], face.at, flux_smooth(&method, &stencil, mu));
}

template <int axis> static auto branch_for(int scheme) {
    return scheme == SCHEME_H2 ? branch<2, axis, SCHEME_H2> : branch<2, axis, ANY_SCHEME>;
}

void launch_branch(Device *device, int axis, ForcedFlags forced) {
    const Method &method = device->fields.method;
    launch(device,
           method.dimensions == 1
               ? branch<1, 0, ANY_SCHEME>
               : for_axis(axis, [&](auto along) { return branch_for<along()>(method.scheme); }),
           over_faces(device->fields.layout, axis, axis == 2 ? 2 : 1), forced);
}
