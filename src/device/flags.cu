// Strategy `compact`, first kernel: the cells' fluxes, the indicator, and the compaction of troubled faces.
#include "device/stencils.h"

template <int axis, int scheme>
static __global__ void __launch_bounds__(BLOCK, scheme == SCHEME_H3 ? 2 : HALF_OCCUPANCY)
    flags(Fields fields, bool compact, ForcedFlags forced) {
    __shared__ StencilTile<axis> tile;
    const Method method = method_with<scheme>(fields);
    const Place place = face_place(fields.layout, axis);
    const Stencil stencil = tile_stencil<axis, true>(fields, tile, place);
    const bool troubled =
        place.inside && forced_or_found(fields, axis, place, forced, face_troubled(&method, axis, &stencil));

    const unsigned ballot = __ballot_sync(WHOLE_WARP, troubled);
    if (place.inside && threadIdx.x == 0)
        fields.ballots[axis][ballot_index(fields.layout, axis, place.i, place.j)] = ballot;
    if (!ballot || !compact)
        return;
    const Word before = __shfl_sync(WHOLE_WARP, count_troubled(fields, axis, place, ballot), 0);
    if (troubled)
        fields.list[before + static_cast<Word>(__popc(ballot & ((1U << threadIdx.x) - 1)))] = place.at;
}

// h1 has the indicator of h2.
template <int axis> static auto flags_for(int scheme) {
    return scheme == SCHEME_CHAR   ? flags<axis, SCHEME_CHAR>
           : scheme == SCHEME_COMP ? flags<axis, SCHEME_COMP>
           : scheme == SCHEME_H3   ? flags<axis, SCHEME_H3>
                                   : flags<axis, SCHEME_H2>;
}

void launch_flags(Device *device, int axis, bool compact, ForcedFlags forced) {
    const int scheme = device->fields.method.scheme;
    launch(device, axis ? flags_for<1>(scheme) : flags_for<0>(scheme),
           over_faces(device->fields.layout, axis), compact, forced);
}

// From the ballots to a byte of RAP_FACE_ bits for each cell.
static __global__ void cell_flags(Fields fields, uint8_t *cells) {
    const Place place = cell_place(fields.layout);
    if (!place.inside)
        return;
    unsigned bits = face_is_troubled(fields, 0, place.i, place.j) * RAP_FACE_X_LOW |
                    face_is_troubled(fields, 0, place.i + 1, place.j) * RAP_FACE_X_HIGH;
    if (fields.layout.dimensions == 2)
        bits |= face_is_troubled(fields, 1, place.i, place.j) * RAP_FACE_Y_LOW |
                face_is_troubled(fields, 1, place.i, place.j + 1) * RAP_FACE_Y_HIGH;
    cells[place.j * fields.layout.nx + place.i] = static_cast<uint8_t>(bits);
}

void launch_cell_flags(Device *device, uint8_t *cells) {
    launch(device, cell_flags, over_cells(device->fields.layout), cells);
}
