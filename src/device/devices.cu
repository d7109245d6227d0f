// Which GPUs there are, which one a rank takes, and why one cannot be used.
#include "device/context.h"
#include "device/device.h"
#include "team/team.h"

#include <stdio.h>

// Stands for all kernels: they are built for the same architectures.
static __global__ void probe_kernel() {
}

rap_status cuda_check(cudaError_t result, const char *call, rap_error *error) {
    if (result == cudaSuccess)
        return RAP_OK;
    (void)cudaGetLastError();
    return FAIL(error, result == cudaErrorMemoryAllocation ? RAP_NO_MEMORY : RAP_DEVICE_ERROR,
                "the CUDA call %.*s failed: %s", static_cast<int>(strcspn(call, "(")), call,
                cudaGetErrorString(result));
}

#define CHECKED(call, error) TRY(cuda_check((call), #call, (error)))

rap_status rap_device_count(int *count, rap_error *error) {
    *count = 0;
    int driver = 0, found = 0;
    const cudaError_t asked = cudaDriverGetVersion(&driver);
    if (asked == cudaErrorStubLibrary || (asked == cudaSuccess && driver == 0))
        return FAIL(error, RAP_NO_DEVICE, "no NVIDIA driver is installed");
    TRY(cuda_check(asked, "cudaDriverGetVersion", error));
    const cudaError_t result = cudaGetDeviceCount(&found);
    if (result == cudaErrorInsufficientDriver)
        return FAIL(
            error, RAP_NO_DEVICE,
            "the NVIDIA driver is too old: it runs CUDA %d.%d and this build needs %d.0; update it, or "
            "build with an older toolkit",
            driver / 1000, driver % 1000 / 10, CUDART_VERSION / 1000);
    if (result == cudaErrorNoDevice || (result == cudaSuccess && found == 0))
        return FAIL(error, RAP_NO_DEVICE,
                    "the NVIDIA driver shows no GPU; check nvidia-smi and CUDA_VISIBLE_DEVICES");
    if (cuda_check(result, "cudaGetDeviceCount", error) != RAP_OK)
        return RAP_NO_DEVICE;
    *count = found;
    return RAP_OK;
}

void cuda_versions(int *driver, int *toolkit) {
    *toolkit = CUDART_VERSION;
    if (cuda_check(cudaDriverGetVersion(driver), "cudaDriverGetVersion", nullptr) != RAP_OK)
        *driver = 0;
}

static rap_status try_device(int index, rap_device *device, rap_error *error) {
    CHECKED(cudaSetDevice(index), error);
    cudaFuncAttributes attributes;
    const cudaError_t found = cudaFuncGetAttributes(&attributes, probe_kernel);
    if (found == cudaErrorNoKernelImageForDevice || found == cudaErrorInvalidDeviceFunction ||
        found == cudaErrorUnsupportedPtxVersion) {
        (void)cudaGetLastError();
        return FAIL(error, RAP_NO_DEVICE,
                    "this build has no code for compute capability %d.%d; build again with "
                    "-DCMAKE_CUDA_ARCHITECTURES=%d%d",
                    device->major, device->minor, device->major, device->minor);
    }
    TRY(cuda_check(found, "cudaFuncGetAttributes", error));
    size_t free_bytes = 0, total_bytes = 0;
    CHECKED(cudaMemGetInfo(&free_bytes, &total_bytes), error);
    device->free_bytes = static_cast<int64_t>(free_bytes);
    return RAP_OK;
}

// Leaves the device current.
static rap_status describe(int index, rap_device *device, cudaUUID_t *uuid, rap_error *error) {
    cudaDeviceProp properties;
    CHECKED(cudaGetDeviceProperties(&properties, index), error);
    *device = {};
    if (uuid)
        *uuid = properties.uuid;
    (void)snprintf(device->name, sizeof device->name, "%s", properties.name);
    device->major = properties.major;
    device->minor = properties.minor;
    device->multiprocessors = properties.multiProcessorCount;
    device->total_bytes = static_cast<int64_t>(properties.totalGlobalMem);
    rap_error problem = {""};
    device->usable = try_device(index, device, &problem) == RAP_OK;
    (void)snprintf(device->problem, sizeof device->problem, "%.500s", problem.message);
    return RAP_OK;
}

static rap_status check_index(int index, int count, rap_error *error) {
    if (index >= 0 && index < count)
        return RAP_OK;
    return FAIL(error, RAP_NO_DEVICE, "there is no GPU %d: this machine has %d, counted from 0", index,
                count);
}

rap_status rap_device_describe(int index, rap_device *device, rap_error *error) {
    const CallersContext context;
    int count = 0;
    TRY(rap_device_count(&count, error));
    TRY(check_index(index, count, error));
    return describe(index, device, nullptr, error);
}

// Machine code runs on later GPUs of the same major version. For others the driver compiles the PTX.
bool device_has_machine_code(const rap_device &description) {
    const int architectures[] = {__CUDA_ARCH_LIST__};
    bool found = false;
    for (const int built : architectures)
        found = found || (built / 100 == description.major && built / 10 % 10 <= description.minor);
    return found;
}

rap_status device_weigh(int index, const rap_device &description, Needs *needs, rap_error *error) {
    int ratio = 1;
    CHECKED(cudaDeviceGetAttribute(&ratio, cudaDevAttrSingleToDoublePrecisionPerfRatio, index), error);
    const int single_lanes = 10 * description.major + description.minor <= 80 ? 64 : 128;
    needs->weak_lanes = ratio >= 8 ? description.multiprocessors * single_lanes / ratio : 0;
    return RAP_OK;
}

rap_status device_choose(const Plan *plan, int *index, rap_device *description, cudaUUID_t *uuid,
                         rap_error *error) {
    int count = 0;
    TRY(rap_device_count(&count, error));
    *index = plan->settings.gpu.device;
    if (*index == RAP_AUTOMATIC)
        *index = team_node_rank(plan->options.team) % count;
    TRY(check_index(*index, count, error));
    TRY(describe(*index, description, uuid, error));
    if (!description->usable)
        return FAIL(error, RAP_NO_DEVICE, "GPU %d (%s) cannot be used: %s", *index, description->name,
                    description->problem);
    return RAP_OK;
}
