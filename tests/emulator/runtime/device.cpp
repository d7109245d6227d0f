// The emulated machine: its settings, its devices, and its errors.
#include "internal.h"

#include <nvtx3/nvToolsExt.h>

#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <sstream>
#include <string>

namespace {
cudaError_t last_error = cudaSuccess;
int chosen_device = 0;

EmulatorSettings from_environment() {
    EmulatorSettings settings = emulator_defaults();
    const std::map<std::string, int64_t *> members = {{"seed", &settings.seed},
                                                      {"driver", &settings.driver},
                                                      {"devices", &settings.devices},
                                                      {"no_code", &settings.no_code},
                                                      {"major", &settings.major},
                                                      {"multiprocessors", &settings.multiprocessors},
                                                      {"fp64_ratio", &settings.fp64_ratio},
                                                      {"memory", &settings.memory},
                                                      {"fail_call", &settings.fail_call},
                                                      {"last_blocks", &settings.last_blocks}};
    const char *text = std::getenv("RAPIDITY_EMULATOR");
    std::istringstream entries(text ? text : "");
    for (std::string name, value; std::getline(entries, name, '=');) {
        std::getline(entries, value, ',');
        if (!members.count(name) || !(std::istringstream(value) >> *members.at(name)))
            emulator::fault("RAPIDITY_EMULATOR: \"%s=%s\" is no setting", name.c_str(), value.c_str());
    }
    return settings;
}

cudaError_t check_device(int device) {
    int count = 0;
    const cudaError_t status = cudaGetDeviceCount(&count);
    if (status != cudaSuccess)
        return status;
    return device >= 0 && device < count ? cudaSuccess : emulator::failure(cudaErrorInvalidDevice);
}
} // namespace

EmulatorSettings emulator_defaults() {
    EmulatorSettings settings = {};
    settings.driver = CUDART_VERSION;
    settings.devices = settings.multiprocessors = 1;
    settings.major = 8;
    settings.fp64_ratio = 2;
    settings.memory = int64_t{8} << 30;
    return settings;
}

EmulatorSettings *emulator_settings() {
    static EmulatorSettings settings = from_environment();
    return &settings;
}

EmulatorCounts *emulator_counts() {
    static EmulatorCounts counts;
    return &counts;
}

void emulator::fault(const char *format, ...) { // NOLINT(cert-dcl50-cpp): checked as printf's format is
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    (void)std::vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    (void)std::fprintf(stderr, "emulator: %s\n", message);
    std::_Exit(70);
}

bool emulator::injected() {
    int64_t &calls = emulator_settings()->fail_call;
    return calls > 0 && --calls == 0;
}

cudaError_t emulator::failure(cudaError_t error) {
    last_error = error;
    return error;
}

int emulator::current_device() {
    return chosen_device;
}

cudaError_t emulator::find_code(cudaFuncAttributes *attributes) {
    if (injected())
        return failure(cudaErrorUnknown);
    if (emulator_settings()->no_code)
        return failure(cudaErrorNoKernelImageForDevice);
    emulator_counts()->loads++;
    attributes->maxThreadsPerBlock = 1024;
    return cudaSuccess;
}

const char *cudaGetErrorString(cudaError_t error) {
    switch (error) {
    case cudaErrorMemoryAllocation:
        return "out of memory";
    case cudaErrorInvalidConfiguration:
        return "the launch passes a limit";
    case cudaErrorLaunchFailure:
        return "the launch failed";
    case cudaErrorUnknown:
        return "an injected failure";
    default:
        return "the call is not valid here";
    }
}

cudaError_t cudaGetLastError() {
    return std::exchange(last_error, cudaSuccess);
}

cudaError_t cudaDriverGetVersion(int *version) {
    emulator_counts()->starts++;
    if (emulator::injected())
        return emulator::failure(cudaErrorUnknown);
    *version = static_cast<int>(emulator_settings()->driver);
    return cudaSuccess;
}

// Like CUDA's, it leaves the count unwritten when it fails.
cudaError_t cudaGetDeviceCount(int *count) {
    if (emulator::injected())
        return emulator::failure(cudaErrorUnknown);
    if (emulator_settings()->driver < CUDART_VERSION)
        return emulator::failure(cudaErrorInsufficientDriver);
    if (emulator_settings()->devices < 1)
        return emulator::failure(cudaErrorNoDevice);
    *count = static_cast<int>(emulator_settings()->devices);
    return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp *properties, int device) {
    const cudaError_t status = check_device(device);
    // Device 0 is the GPU that CUDA_VISIBLE_DEVICES names first.
    const char *visible = std::getenv("CUDA_VISIBLE_DEVICES");
    const cudaUUID_t uuid = {{static_cast<char>(device + (visible ? std::strtol(visible, nullptr, 10) : 0))}};
    if (status == cudaSuccess)
        *properties = {"emulated",
                       static_cast<size_t>(emulator_settings()->memory),
                       static_cast<int>(emulator_settings()->major),
                       0,
                       static_cast<int>(emulator_settings()->multiprocessors),
                       uuid};
    return status;
}

cudaError_t cudaDeviceGetAttribute(int *value, cudaDeviceAttr, int device) {
    *value = static_cast<int>(emulator_settings()->fp64_ratio);
    return check_device(device);
}

// The driver's two functions that the back end looks up. Each device has one context.
static char contexts[64];

extern "C" __attribute__((visibility("default"))) int cuCtxGetCurrent(void **context) {
    *context = &contexts[chosen_device];
    return 0;
}

extern "C" __attribute__((visibility("default"))) int cuCtxSetCurrent(void *context) {
    chosen_device = context ? static_cast<int>(static_cast<char *>(context) - contexts) : 0;
    return 0;
}

cudaError_t cudaGetDevice(int *device) {
    const cudaError_t status = check_device(0);
    if (status == cudaSuccess)
        *device = chosen_device;
    return status;
}

cudaError_t cudaSetDevice(int device) {
    const cudaError_t status = check_device(device);
    if (status == cudaSuccess)
        chosen_device = device;
    return status;
}

int nvtxRangePushA(const char *) {
    emulator_counts()->ranges++;
    return static_cast<int>(emulator_counts()->open_ranges++);
}

int nvtxRangePop() {
    return static_cast<int>(--emulator_counts()->open_ranges);
}
