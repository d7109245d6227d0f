// Strategy `compact`, first kernel: the cells' fluxes, the indicator, and the compaction of troubled faces.
#include "device/stencils.h"

template <int dimensions, int axis, int scheme>
static __global__ void __launch_bounds__(BLOCK, scheme == SCHEME_H3 ? 2
                                                : MOMENTA == 3      ? 3
                                                                    : HALF_OCCUPANCY)
    flags(Fields fields, bool compact, ForcedFlags forced) {
    using Faces = FaceTile<dimensions, axis>;
    __shared__ TileCells<Faces::cells> tile;
    if (!stage_is_beginning(fields.control))
        return;
    const Layout &layout = fields.layout;
    const Method method = method_with<dimensions, scheme, false>(fields);
    const Place corner = Faces::first(layout);
    tile_load<Faces, true>(fields, method, corner, tile);
    const Place face = Faces::place(layout, corner, thread_in_block());
    const bool troubled = tile_face_troubled<Faces>(fields, method, tile, thread_in_block(), face, forced);

    const unsigned ballot = __ballot_sync(WHOLE_WARP, troubled);
    if (face.inside && thread_lane() == 0)
        fields.ballots[axis][ballot_index(layout, axis, face)] = ballot;
    if (!ballot || !compact)
        return;
    count_troubled(fields, axis, face, troubled);
    const Word place = place_in_list(&fields.control->counters.listed_faces[axis], ballot);
    if (troubled)
        fields.face_list[place] = face.at;
}

// h1 and sharp have the indicator of h2.
template <int scheme> static auto flags_for(int dimensions, int axis) {
    return dimensions == 1 ? flags<1, 0, scheme>
                           : for_axis(axis, [](auto along) { return flags<2, along(), scheme>; });
}

void launch_flags(Device *device, int axis, bool compact, ForcedFlags forced) {
    const Method &method = device->fields.method;
    launch(
        device,
        (method.scheme == SCHEME_H3 ? flags_for<SCHEME_H3> : flags_for<SCHEME_H2>)(method.dimensions, axis),
        over_faces(device->fields.layout, axis, axis == 2 ? 2 : 1), compact, forced);
}
