// Stands in for the CUDA Toolkit's header when device code is compiled for the emulator. It declares the part
// of CUDA that the emulator runs, so code that uses any other part does not compile. No declaration may
// accept more than that of CUDA 11.8, the oldest supported: tests/toolchain/test_emulator_header.py.
#ifndef RAPIDITY_EMULATOR_CUDA_RUNTIME_H
#define RAPIDITY_EMULATOR_CUDA_RUNTIME_H

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the names are CUDA's.
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <type_traits>
#include <utility>

#define CUDART_VERSION 11080
#define __CUDA_ARCH_LIST__ 800

#define __global__
#define __device__
#define __host__
#ifdef INLINE_AT_WILL
#define __forceinline__ inline
#else
#define __forceinline__ inline __attribute__((always_inline))
#endif
#define __launch_bounds__(...)

// A host thread runs one block at a time. ASan guards only plain statics; under TSan there are two host
// threads.
#ifdef EMULATOR_TSAN
#define __shared__ static thread_local
#else
#define __shared__ static
#endif

struct dim3 {
    unsigned x, y, z;
    constexpr dim3(unsigned x_ = 1, unsigned y_ = 1, unsigned z_ = 1) noexcept : x(x_), y(y_), z(z_) {
    }
};

struct uint3 {
    unsigned x, y, z;
};

extern __thread uint3 threadIdx, blockIdx, blockDim, gridDim;

enum cudaError_t {
    cudaSuccess = 0,
    cudaErrorInvalidValue = 1,
    cudaErrorMemoryAllocation = 2,
    cudaErrorInvalidConfiguration = 9,
    cudaErrorStubLibrary = 34,
    cudaErrorInsufficientDriver = 35,
    cudaErrorInvalidDeviceFunction = 98,
    cudaErrorNoDevice = 100,
    cudaErrorInvalidDevice = 101,
    cudaErrorNoKernelImageForDevice = 209,
    cudaErrorUnsupportedPtxVersion = 222,
    cudaErrorInvalidResourceHandle = 400,
    cudaErrorNotReady = 600,
    cudaErrorLaunchFailure = 719,
    cudaErrorStreamCaptureUnsupported = 900,
    cudaErrorUnknown = 999
};

enum cudaMemcpyKind { cudaMemcpyHostToDevice = 1, cudaMemcpyDeviceToHost = 2, cudaMemcpyDeviceToDevice = 3 };
enum cudaDeviceAttr { cudaDevAttrSingleToDoublePrecisionPerfRatio = 87 };
enum cudaFuncAttribute { cudaFuncAttributeMaxDynamicSharedMemorySize = 8 };
enum cudaStreamCaptureMode { cudaStreamCaptureModeThreadLocal = 1 };
enum : unsigned { cudaStreamNonBlocking = 1, cudaEventDefault = 0, cudaEventDisableTiming = 2 };

struct cudaUUID_t {
    char bytes[16];
};

struct cudaDeviceProp {
    char name[256];
    size_t totalGlobalMem;
    int major, minor, multiProcessorCount;
    cudaUUID_t uuid;
};

struct cudaFuncAttributes {
    int maxThreadsPerBlock;
};

namespace emulator {
struct Stream;
struct Event;
struct Graph;
struct Executable;
enum class Meeting { barrier, ballot, shuffle };

// Suspends the calling thread until the block, or the `lanes`, have come to the same line.
unsigned long long meet(Meeting kind, int line, unsigned lanes, unsigned long long value, unsigned source);
unsigned lane();
// `kernel` is its address.
cudaError_t launch(uintptr_t kernel, std::function<void()> thread, dim3 grid, dim3 block, size_t shared,
                   Stream *stream);
cudaError_t allow_shared(uintptr_t kernel, int bytes);
cudaError_t find_code(cudaFuncAttributes *attributes);

// The line of a call, as a last parameter that no argument of the caller's can fill.
struct Line {
    int number;
    explicit Line(int line) : number(line) {
    }
};

template <class Type, class... Types> constexpr bool is_one_of = (std::is_same_v<Type, Types> || ...);
template <class Value>
using Shuffled = std::enable_if_t<
    is_one_of<Value, int, unsigned, long, unsigned long, long long, unsigned long long, float, double>,
    Value>;
template <class Word, class... Others>
using Atomic = std::enable_if_t<is_one_of<Word, int, unsigned, unsigned long long, Others...>, Word>;

// Arguments are copied at the launch, as CUDA does.
template <class... Parameters, size_t... index>
std::function<void()> bind(void (*kernel)(Parameters...), void **arguments, std::index_sequence<index...>) {
    static_assert((sizeof(Parameters) + ... + 0) <= 4096, "a kernel's parameters may take 4096 bytes");
    static_assert((std::is_trivially_copyable_v<Parameters> && ...), "parameters are copied as bytes");
    (void)arguments;
    return std::bind(kernel, *static_cast<Parameters *>(arguments[index])...);
}

template <class... Parameters> std::function<void()> bind(void (*kernel)(Parameters...), void **arguments) {
    return emulator::bind(kernel, arguments, std::index_sequence_for<Parameters...>());
}
} // namespace emulator

using cudaStream_t = emulator::Stream *;
using cudaEvent_t = emulator::Event *;
using cudaGraph_t = emulator::Graph *;
using cudaGraphExec_t = emulator::Executable *;

const char *cudaGetErrorString(cudaError_t error);
cudaError_t cudaGetLastError();
cudaError_t cudaDriverGetVersion(int *version);
cudaError_t cudaGetDeviceCount(int *count);
cudaError_t cudaGetDeviceProperties(cudaDeviceProp *properties, int device);
cudaError_t cudaDeviceGetAttribute(int *value, cudaDeviceAttr attribute, int device);
cudaError_t cudaGetDevice(int *device);
cudaError_t cudaSetDevice(int device);

cudaError_t cudaMemGetInfo(size_t *free_bytes, size_t *total_bytes);
cudaError_t cudaMalloc(void **pointer, size_t bytes);
cudaError_t cudaMallocHost(void **pointer, size_t bytes);
cudaError_t cudaFree(void *pointer);
cudaError_t cudaFreeHost(void *pointer);
cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream);
cudaError_t cudaMemsetAsync(void *to, int byte, size_t bytes, cudaStream_t stream);

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *stream, unsigned flags);
cudaError_t cudaStreamDestroy(cudaStream_t stream);
cudaError_t cudaStreamSynchronize(cudaStream_t stream);
cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned flags);
cudaError_t cudaEventCreateWithFlags(cudaEvent_t *event, unsigned flags);
cudaError_t cudaEventDestroy(cudaEvent_t event);
cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream);
cudaError_t cudaEventSynchronize(cudaEvent_t event);
// Gives NaN: the emulator's speed says nothing about a GPU's.
cudaError_t cudaEventElapsedTime(float *milliseconds, cudaEvent_t start, cudaEvent_t end);

cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode mode);
cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t *graph);
cudaError_t cudaGraphInstantiateWithFlags(cudaGraphExec_t *executable, cudaGraph_t graph,
                                          unsigned long long flags);
cudaError_t cudaGraphLaunch(cudaGraphExec_t executable, cudaStream_t stream);
cudaError_t cudaGraphDestroy(cudaGraph_t graph);
cudaError_t cudaGraphExecDestroy(cudaGraphExec_t executable);

template <class Kernel>
cudaError_t cudaLaunchKernel(const Kernel *kernel, dim3 grid, dim3 block, void **arguments, size_t shared,
                             cudaStream_t stream) {
    return emulator::launch(reinterpret_cast<uintptr_t>(kernel), emulator::bind(kernel, arguments), grid,
                            block, shared, stream);
}

template <class Kernel> cudaError_t cudaFuncGetAttributes(cudaFuncAttributes *attributes, Kernel *) {
    return emulator::find_code(attributes);
}

// Here all shared memory is static, and only the size that a launch asks for is checked.
template <class Kernel> cudaError_t cudaFuncSetAttribute(Kernel *kernel, cudaFuncAttribute, int bytes) {
    return emulator::allow_shared(reinterpret_cast<uintptr_t>(kernel), bytes);
}

inline void __syncthreads(emulator::Line line = emulator::Line(__builtin_LINE())) {
    emulator::meet(emulator::Meeting::barrier, line.number, 0, 0, 0);
}

inline int __syncthreads_or(int predicate, emulator::Line line = emulator::Line(__builtin_LINE())) {
    return static_cast<int>(emulator::meet(emulator::Meeting::barrier, line.number, 0, predicate != 0, 0));
}

inline unsigned __ballot_sync(unsigned lanes, int predicate,
                              emulator::Line line = emulator::Line(__builtin_LINE())) {
    return static_cast<unsigned>(
        emulator::meet(emulator::Meeting::ballot, line.number, lanes, predicate != 0, 0));
}

template <class Value>
emulator::Shuffled<Value> __shfl_sync(unsigned lanes, Value value, int source, int width = 32,
                                      emulator::Line line = emulator::Line(__builtin_LINE())) {
    const unsigned within = static_cast<unsigned>(width) - 1;
    unsigned long long bits = 0;
    std::memcpy(&bits, &value, sizeof value);
    bits = emulator::meet(emulator::Meeting::shuffle, line.number, lanes, bits,
                          (emulator::lane() & ~within) | (static_cast<unsigned>(source) & within));
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

template <class Value>
emulator::Shuffled<Value> __shfl_xor_sync(unsigned lanes, Value value, int flip,
                                          emulator::Line line = emulator::Line(__builtin_LINE())) {
    return __shfl_sync(lanes, value, static_cast<int>(emulator::lane()) ^ flip, 32, line);
}

inline int __popc(unsigned bits) {
    return __builtin_popcount(bits);
}

// Like CUDA's, the atomics order nothing but themselves.
template <class Word> emulator::Atomic<Word> atomicAdd(Word *at, std::common_type_t<Word> value) {
    return __atomic_fetch_add(at, value, __ATOMIC_RELAXED);
}

inline double atomicAdd(double *at, double value) {
    double old = 0, sum = 0;
    __atomic_load(at, &old, __ATOMIC_RELAXED);
    do
        sum = old + value;
    while (!__atomic_compare_exchange(at, &old, &sum, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED));
    return old;
}

template <class Word> emulator::Atomic<Word, long long> atomicMax(Word *at, std::common_type_t<Word> value) {
    Word old = __atomic_load_n(at, __ATOMIC_RELAXED);
    while (old < value &&
           !__atomic_compare_exchange_n(at, &old, value, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
        continue;
    return old;
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

#endif
