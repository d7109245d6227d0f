// What the emulator's files share.
#ifndef RAPIDITY_EMULATOR_INTERNAL_H
#define RAPIDITY_EMULATOR_INTERNAL_H

#include "emulator.h"

#include <cuda_runtime.h>

namespace emulator {

[[noreturn]] void fault(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Whether this call of the runtime is the one that is to fail.
bool injected();
// Keeps the error for cudaGetLastError, and returns it.
cudaError_t failure(cudaError_t error);
int current_device();

// Device memory is opened only while one of these exists, and closed again when the last one ends.
struct DeviceAccess {
    DeviceAccess();
    ~DeviceAccess();
    DeviceAccess(const DeviceAccess &) = delete;
    DeviceAccess &operator=(const DeviceAccess &) = delete;
};

void open_all_memory(); // for a kernel

cudaError_t enqueue(Stream *stream, std::function<void()> work);
void finish_all_streams();
void run_grid(const std::function<void()> &thread, dim3 grid, dim3 block);

} // namespace emulator

#endif
