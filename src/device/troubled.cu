// Strategy `compact`: the listed faces. The list's length is known only on the device, so a fixed grid
// strides over it, and only its last warp is not full.
#include "device/stencils.h"

enum { THREADS = 128, BLOCKS_A_MULTIPROCESSOR = 12 };

DEVICE Index index_at(const Layout &layout, int64_t at) {
    const int64_t from_first = at - layout.origin, k = MOMENTA == 3 ? from_first / layout.sheet : 0,
                  j = (from_first - k * layout.sheet) / layout.pitch;
    return {from_first - k * layout.sheet - j * layout.pitch, j, k};
}

template <int axis, int scheme> static __global__ void __launch_bounds__(THREADS, 2) troubled(Fields fields) {
    if (!stage_is_beginning(fields.control))
        return;
    Method method = fields.method;
    method.scheme = scheme;
    const auto count = static_cast<int64_t>(fields.control->counters.listed_faces[axis]);
    for (int64_t n = thread_number(); n < count; n += int64_t{gridDim.x} * THREADS) {
        const int64_t face = fields.face_list[n];
        const Stencil stencil = stored_stencil(fields, axis, face);
        const Index index = method.uniform ? Index{} : index_at(fields.layout, face);
        store_conserved(fields.flux[axis], face,
                        flux_troubled(&method, &stencil, fields.control->stage.mu[axis],
                                      face_per_width(&method, axis, index)));
    }
}

// h1 and h3 have the troubled flux of h2.
template <int axis> static auto troubled_for(int scheme) {
    return scheme == SCHEME_SHARP ? troubled<axis, SCHEME_SHARP> : troubled<axis, SCHEME_H2>;
}

void launch_troubled(Device *device, int axis) {
    const int scheme = device->fields.method.scheme;
    launch(device, for_axis(axis, [&](auto along) { return troubled_for<along()>(scheme); }),
           {int64_t{device->multiprocessors} * BLOCKS_A_MULTIPROCESSOR, THREADS});
}
