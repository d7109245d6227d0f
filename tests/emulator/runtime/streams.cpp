// Streams, events, graphs and launches. Nothing runs before the host waits, and then only what it waits for.
#include "internal.h"

#include <cmath>
#include <deque>
#include <map>
#include <memory>
#include <set>
#include <vector>

using emulator::failure;
using emulator::injected;

struct emulator::Graph {
    std::vector<std::function<void()>> nodes;
};

struct emulator::Executable {
    std::vector<std::function<void()>> nodes;
};

struct emulator::Stream {
    int device = 0;
    std::deque<std::function<void()>> waiting;
    size_t done = 0; // how many pieces of work have run
    Graph *capture = nullptr;
};

// An event is a place in a stream.
struct emulator::Event {
    bool timed = false;
    Stream *stream = nullptr;
    size_t place = 0;
    std::shared_ptr<int64_t> kernels_before = std::make_shared<int64_t>();
};

namespace {
std::set<emulator::Stream *> streams;
int64_t kernels_run = 0;
float (*stopwatch)(int64_t) = nullptr;

void run_until(emulator::Stream *stream, size_t place) {
    if (!streams.count(stream) || stream->done >= place)
        return;
    const emulator::DeviceAccess access;
    while (stream->done < place) {
        const std::function<void()> work = std::move(stream->waiting.front());
        stream->waiting.pop_front();
        work();
        stream->done++;
    }
}

size_t end_of(const emulator::Stream *stream) {
    return stream->done + stream->waiting.size();
}

cudaError_t wait_for(emulator::Stream *stream, size_t place) {
    if (injected())
        return failure(cudaErrorLaunchFailure);
    emulator_counts()->waits++;
    run_until(stream, place);
    return cudaSuccess;
}

// There is no default stream, and a graph is captured from one stream alone.
cudaError_t check_idle(emulator::Stream *stream) {
    if (!streams.count(stream))
        return failure(cudaErrorInvalidResourceHandle);
    return stream->capture ? failure(cudaErrorStreamCaptureUnsupported) : cudaSuccess;
}

template <class Object> cudaError_t create(Object **object, Object value) {
    if (injected())
        return failure(cudaErrorMemoryAllocation);
    *object = new Object(std::move(value));
    emulator_counts()->objects++;
    return cudaSuccess;
}

template <class Object> cudaError_t destroy(Object *object) {
    if (!object)
        return failure(cudaErrorInvalidValue);
    delete object;
    emulator_counts()->objects--;
    return cudaSuccess;
}

std::map<uintptr_t, size_t> allowed_shared; // by kernel

bool within_limits(uintptr_t kernel, dim3 grid, dim3 block, size_t shared) {
    const size_t most_shared = allowed_shared.emplace(kernel, 48 * 1024).first->second;
    const uint64_t threads = uint64_t{block.x} * block.y * block.z;
    return threads >= 1 && threads <= 1024 && block.z <= 64 && grid.x >= 1 && grid.x <= INT32_MAX &&
           grid.y >= 1 && grid.y <= 65535 && grid.z >= 1 && grid.z <= 65535 && shared <= most_shared;
}
} // namespace

cudaError_t emulator::enqueue(Stream *stream, std::function<void()> work) {
    if (!streams.count(stream) || stream->device != current_device())
        return failure(cudaErrorInvalidResourceHandle);
    if (injected())
        return failure(cudaErrorLaunchFailure);
    if (stream->capture)
        stream->capture->nodes.push_back(std::move(work));
    else
        stream->waiting.push_back(std::move(work));
    return cudaSuccess;
}

void emulator::finish_all_streams() {
    for (Stream *stream : streams)
        run_until(stream, end_of(stream));
}

// Up to the least that a supported GPU allows, which is that of sm_75.
cudaError_t emulator::allow_shared(uintptr_t kernel, int bytes) {
    if (bytes < 0 || bytes > 64 * 1024)
        return failure(cudaErrorInvalidValue);
    allowed_shared[kernel] = static_cast<size_t>(bytes);
    return cudaSuccess;
}

cudaError_t emulator::launch(uintptr_t kernel, std::function<void()> thread, dim3 grid, dim3 block,
                             size_t shared, Stream *stream) {
    if (!within_limits(kernel, grid, block, shared))
        return failure(cudaErrorInvalidConfiguration);
    if (emulator_settings()->no_code)
        return failure(cudaErrorNoKernelImageForDevice);
    emulator_counts()->launches++;
    emulator_counts()->launch_device = current_device();
    return enqueue(stream, [body = std::move(thread), grid, block] {
        open_all_memory();
        run_grid(body, grid, block);
        kernels_run++;
    });
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *stream, unsigned) {
    const cudaError_t status = create(stream, {emulator::current_device(), {}, 0, nullptr});
    if (status == cudaSuccess)
        streams.insert(*stream);
    return status;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
    const cudaError_t status = check_idle(stream);
    if (status != cudaSuccess)
        return status;
    run_until(stream, end_of(stream));
    streams.erase(stream);
    return destroy(stream);
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
    const cudaError_t status = check_idle(stream);
    return status == cudaSuccess ? wait_for(stream, end_of(stream)) : status;
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned) {
    const cudaError_t status = check_idle(stream);
    if (status != cudaSuccess)
        return status;
    return emulator::enqueue(stream, [awaited = *event] { run_until(awaited.stream, awaited.place); });
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t *event, unsigned flags) {
    return create(event, {!(flags & cudaEventDisableTiming), nullptr, 0});
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
    return destroy(event);
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
    cudaError_t status = check_idle(stream);
    if (status == cudaSuccess)
        status = emulator::enqueue(stream, [before = event->kernels_before] { *before = kernels_run; });
    if (status == cudaSuccess)
        *event = {event->timed, stream, end_of(stream), event->kernels_before};
    return status;
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
    return wait_for(event->stream, event->place);
}

void emulator_set_stopwatch(float (*milliseconds)(int64_t)) {
    stopwatch = milliseconds;
}

cudaError_t cudaEventElapsedTime(float *milliseconds, cudaEvent_t start, cudaEvent_t end) {
    for (const emulator::Event *event : {start, end}) {
        if (!event->timed || !streams.count(event->stream))
            return failure(cudaErrorInvalidResourceHandle);
        if (event->stream->done < event->place)
            return failure(cudaErrorNotReady);
    }
    *milliseconds = stopwatch ? stopwatch(*end->kernels_before - *start->kernels_before) : NAN;
    return injected() ? failure(cudaErrorUnknown) : cudaSuccess;
}

cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode) {
    const cudaError_t status = check_idle(stream);
    return status == cudaSuccess ? create(&stream->capture, {}) : status;
}

cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t *graph) {
    if (!streams.count(stream) || !stream->capture)
        return failure(cudaErrorInvalidValue);
    *graph = std::exchange(stream->capture, nullptr);
    if (!injected())
        return cudaSuccess;
    destroy(std::exchange(*graph, nullptr));
    return failure(cudaErrorUnknown);
}

cudaError_t cudaGraphInstantiateWithFlags(cudaGraphExec_t *executable, cudaGraph_t graph,
                                          unsigned long long) {
    return create(executable, emulator::Executable{graph->nodes});
}

cudaError_t cudaGraphLaunch(cudaGraphExec_t executable, cudaStream_t stream) {
    emulator_counts()->graph_launches++;
    return emulator::enqueue(stream, [nodes = executable->nodes] {
        for (const auto &node : nodes)
            node();
    });
}

cudaError_t cudaGraphDestroy(cudaGraph_t graph) {
    return destroy(graph);
}

cudaError_t cudaGraphExecDestroy(cudaGraphExec_t executable) {
    return destroy(executable);
}
