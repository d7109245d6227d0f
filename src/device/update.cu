// Strategies `compact` and `branch`: from the stored fluxes to the new cells. Every pass of the fallback
// starts from those fluxes again.
#include "device/advance.h"

template <int dimensions, bool plain>
static __global__ void __launch_bounds__(BLOCK, 2) update(Fields fields) {
    const Method method = method_with<dimensions, ANY_SCHEME, plain>(fields);
    advance_tiles<dimensions>(fields, method, [&](const Place &corner, auto &x, [[maybe_unused]] auto &y) {
        finish_faces(fields, method, corner, x,
                     [&](int, Place face) { return load_conserved(fields.flux[0], face.at); });
        if constexpr (dimensions == 2)
            finish_faces(fields, method, corner, y,
                         [&](int, Place face) { return load_conserved(fields.flux[1], face.at); });
    });
}

void launch_update(Device *device) {
    const Method &method = device->fields.method;
    launch(device,
           method.dimensions == 1    ? update<1, false>
           : method_is_plain(method) ? update<2, true>
                                     : update<2, false>,
           striding_over_tiles(device));
}
