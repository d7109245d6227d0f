// Stands before the emulator's header in a counting build, and leads four calls through the counter.
#ifndef RAPIDITY_EMULATOR_COUNTING_CUDA_RUNTIME_H
#define RAPIDITY_EMULATOR_COUNTING_CUDA_RUNTIME_H

#define meet counted_meet
#define cudaMalloc counted_malloc
#define cudaGetDeviceProperties counted_properties
#include "../../include/cuda_runtime.h"
#undef meet

#include "../counter.h"

template <class Kernel>
cudaError_t counted_launch(const Kernel *kernel, dim3 grid, dim3 block, void **arguments, size_t shared,
                           cudaStream_t stream) {
    const auto address = reinterpret_cast<uintptr_t>(kernel);
    return emulator::launch(address, emulator::counted(address, emulator::bind(kernel, arguments)), grid,
                            block, shared, stream);
}
#define cudaLaunchKernel counted_launch

#endif
