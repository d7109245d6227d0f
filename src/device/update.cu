// Strategies `compact` and `branch`: from the stored fluxes to the new cells. Every pass of the fallback
// starts from those fluxes again.
#include "device/advance.h"

template <int axis, int dimensions>
DEVICE void load_fluxes(const Fields &fields, const Frame &frame, Tile<dimensions> &tile) {
    visit_faces<dimensions, axis>(frame, [&](Spot spot) INLINED {
        put_flux(tile, axis, spot,
                 load_conserved(fields.flux[axis], place_of(fields.layout, frame, spot).at));
    });
}

template <int dimensions, bool plain>
static __global__ void __launch_bounds__(BLOCK, advancing_blocks(plain))
    update(Fields fields, ForcedFlags forced) {
    const Method method = method_with<dimensions, ANY_SCHEME, plain>(fields);
    const auto load = [&](const Frame &frame, Tile<dimensions> &tile) INLINED {
        load_fluxes<0>(fields, frame, tile);
        if constexpr (dimensions == 2)
            load_fluxes<1>(fields, frame, tile);
        return false;
    };
    advance_tiles<dimensions>(fields, method, forced, load, [](const Frame &, Tile<dimensions> &) {});
}

void launch_update(Device *device, ForcedFlags forced) {
    const Method &method = device->fields.method;
    launch(device,
           method.dimensions == 1    ? update<1, false>
           : method_is_plain(method) ? update<2, true>
                                     : update<2, false>,
           advancing_tiles(device), forced);
}
