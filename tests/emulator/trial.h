// What the emulator's own tests need to try a kernel.
#ifndef RAPIDITY_EMULATOR_TRIAL_H
#define RAPIDITY_EMULATOR_TRIAL_H

#include "emulator.h"

#include <cuda_runtime.h>

#include <vector>

// A stream, and `count` words of device memory with a pinned copy.
struct Trial {
    size_t count;
    cudaStream_t stream = nullptr;
    unsigned *device = nullptr, *host = nullptr;

    explicit Trial(size_t words) : count(words) {
        cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking);
        cudaMalloc(reinterpret_cast<void **>(&device), count * sizeof *device);
        cudaMallocHost(reinterpret_cast<void **>(&host), count * sizeof *host);
    }
    ~Trial() {
        cudaFree(device);
        cudaFreeHost(host);
        cudaStreamDestroy(stream);
    }
    Trial(const Trial &) = delete;
    Trial &operator=(const Trial &) = delete;

    void clear() const {
        cudaMemsetAsync(device, 0, count * sizeof *device, stream);
    }
    cudaError_t launch(void (*kernel)(unsigned *), dim3 grid, dim3 block, size_t shared = 0) {
        void *arguments[] = {&device};
        return cudaLaunchKernel<void(unsigned *)>(kernel, grid, block, arguments, shared, stream);
    }
    std::vector<unsigned> fetch() const {
        cudaMemcpyAsync(host, device, count * sizeof *device, cudaMemcpyDeviceToHost, stream);
        cudaStreamSynchronize(stream);
        return {host, host + count};
    }
};

constexpr unsigned all_lanes = 0xFFFFFFFF;

// Writes 63, 62, ... 0 through shared memory; without the barrier it is wrong.
template <bool barrier> static __global__ void reverse(unsigned *words) {
    __shared__ unsigned tile[64];
    tile[threadIdx.x] = threadIdx.x;
    if (barrier)
        __syncthreads();
    words[threadIdx.x] = tile[63 - threadIdx.x];
}

#endif
