/* Takes the place of the CUDA back end in a build without nvcc. */
#include "backend/backend.h"
#include "support/error.h"

#include <rapidity/devices.h>

static rap_status refuse(rap_error *error) {
    return FAIL(error, RAP_NO_DEVICE,
                "this build has no CUDA back end; install the CUDA Toolkit, put nvcc on PATH and build again "
                "with -DRAPIDITY_CUDA=ON");
}

rap_status rap_device_count(int *count, rap_error *error) {
    *count = 0;
    return refuse(error);
}

rap_status rap_device_describe(int index, rap_device *device, rap_error *error) {
    (void)index, (void)device;
    return refuse(error);
}

void cuda_versions(int *driver, int *toolkit) {
    *driver = *toolkit = 0;
}

static rap_status absent_probe(const Plan *plan, Needs *needs, rap_error *error) {
    (void)plan, (void)needs;
    return refuse(error);
}

#define ABSENT                                                                                               \
    { .name = "cuda", .probe = absent_probe }
const Backend cuda_backend_double_2 = ABSENT, cuda_backend_double_3 = ABSENT, cuda_backend_single_2 = ABSENT,
              cuda_backend_single_3 = ABSENT;
