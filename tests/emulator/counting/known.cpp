// The counter on kernels whose answers are known. Each runs in two blocks of two warps.
#include "include/cuda_runtime.h"

#include <cmath>
#include <cstdio>

namespace {
constexpr unsigned threads = 64, size = 1024;

__global__ void copy(const double *from, double *to) {
    to[blockIdx.x * threads + threadIdx.x] = from[blockIdx.x * threads + threadIdx.x];
}

__global__ void gather(const double *from, double *to) {
    __shared__ double kept[threads];
    kept[threadIdx.x] = from[size_t{8} * threadIdx.x];
    __syncthreads();
    to[threadIdx.x + 1] = kept[threads - 1 - threadIdx.x];
}

__global__ void arithmetic(const double *from, double *to) {
    to[threadIdx.x] = std::fma(std::sqrt(from[0]), from[1], from[2]) / from[3] + to[threadIdx.x];
}

__global__ void diverge(const double *from, double *to) {
    if (threadIdx.x == 3)
        to[0] = from[0] / from[1];
    else
        to[1] = from[0] * from[1];
}

__global__ void uneven_loop(const double *from, double *to) {
    double value = from[0];
    for (unsigned n = 0; n < threadIdx.x; n++)
        value *= from[1];
    to[0] = value;
}

__global__ void take_turns(const double *from, double *to) {
    for (unsigned n = 0; n < blockDim.x; n++) {
        if (threadIdx.x == n)
            to[0] = from[0] * from[1];
        __syncthreads();
    }
}

__global__ void add_up(const double *, double *to) {
    atomicAdd(reinterpret_cast<unsigned long long *>(to), 1);
}
} // namespace

int main() {
    const struct {
        const char *name;
        void (*kernel)(const double *, double *);
        int64_t read, written, instructions; // by one block
    } trials[] = {{"copy", copy, 16, 16, 0},
                  {"gather", gather, 64, 17, 0},
                  {"arithmetic", arithmetic, 17, 16, int64_t{2} * (8 + 1 + 8 + 1)},
                  {"diverge", diverge, 1, 1, (8 + 1) + 1},
                  {"uneven_loop", uneven_loop, 1, 1, 31 + 63},
                  {"take_turns", take_turns, 1, 1, threads},
                  {"add_up", add_up, 1, 1, 0}};
    void *from = nullptr, *to = nullptr, *arguments[] = {&from, &to};
    cudaStream_t stream = nullptr;
    if (cudaMalloc(&from, size * sizeof(double)) || cudaMalloc(&to, size * sizeof(double)) ||
        cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking))
        return 1;
    int failures = 0;
    for (const auto &trial : trials) {
        if (cudaLaunchKernel<void(const double *, double *)>(trial.kernel, 2, threads, arguments, 0,
                                                             stream) ||
            cudaStreamSynchronize(stream))
            return 1;
        const emulator::LaunchCount count = emulator::launch_counts().back();
        const bool right = count.blocks == 2 && count.sectors_read == 2 * trial.read &&
                           count.sectors_written == 2 * trial.written &&
                           count.instructions == 2 * trial.instructions;
        std::printf("%s %s: %ld sectors read, %ld written, %ld instructions\n", right ? "ok" : "WRONG",
                    trial.name, count.sectors_read, count.sectors_written, count.instructions);
        failures += !right;
    }
    return failures;
}
