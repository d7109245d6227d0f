// Strategy `compact`: characteristic WENO on the listed faces. The list's length is known only on the device,
// so a fixed grid strides over it, and only its last warp is not full.
#include "device/stencils.h"

enum { THREADS = 128, BLOCKS_A_MULTIPROCESSOR = 12 };

template <int axis> static __global__ void __launch_bounds__(THREADS, 3) troubled(Fields fields) {
    const auto count = static_cast<int64_t>(fields.control->counters.listed[axis]);
    for (int64_t n = thread_number(); n < count; n += int64_t{gridDim.x} * THREADS) {
        const int64_t face = fields.list[n];
        const Stencil stencil = stored_stencil(fields, axis, face);
        store_face_flux(fields, axis, face,
                        flux_troubled(&fields.method, &stencil, fields.control->stage.mu[axis]));
    }
}

void launch_troubled(Device *device, int axis) {
    const Shape shape = {int64_t{device->multiprocessors} * BLOCKS_A_MULTIPROCESSOR, dim3(THREADS)};
    if (device->fields.method.scheme != SCHEME_COMP)
        launch(device, axis ? troubled<1> : troubled<0>, shape);
}
