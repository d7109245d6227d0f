// Device and pinned memory. An allocation starts as NaNs and lies between guard pages. Device memory is
// protected except while the device works, and a copy opens only what it touches.
#include "internal.h"

#include <sanitizer/asan_interface.h>

#include <algorithm>
#include <csignal>
#include <map>
#include <sys/mman.h>
#include <unistd.h>

using emulator::failure;
using emulator::fault;
using emulator::injected;

namespace {
constexpr size_t guard = size_t{1} << 20, alignment = 256;
constexpr unsigned char poison = 0xFF;

struct Allocation {
    unsigned char *pages; // those between the guards
    size_t page_bytes;
    unsigned char *start;
    size_t bytes;
    bool on_device, poisoned, open;
};

std::map<const void *, Allocation> allocations;
int open_accesses = 0;

size_t round_up(size_t bytes, size_t multiple) {
    return (bytes + multiple - 1) / multiple * multiple;
}

void protect(Allocation &allocation, bool open) {
    if (allocation.open != open &&
        mprotect(allocation.pages, allocation.page_bytes, open ? PROT_READ | PROT_WRITE : PROT_NONE) != 0)
        fault("mprotect failed");
    allocation.open = open;
}

void protect_device(bool open) {
    for (auto &entry : allocations)
        if (entry.second.on_device)
            protect(entry.second, open);
}

// The allocation that holds all these bytes, or null.
Allocation *holder_of(const void *pointer, size_t bytes) {
    auto after = allocations.upper_bound(pointer);
    if (after == allocations.begin())
        return nullptr;
    Allocation &allocation = (--after)->second;
    return static_cast<const unsigned char *>(pointer) + bytes <= allocation.start + allocation.bytes
               ? &allocation
               : nullptr;
}

void open_for_copy(const void *pointer, size_t bytes) {
    if (Allocation *allocation = holder_of(pointer, bytes))
        protect(*allocation, true);
}

struct sigaction earlier_handler;

void explain_signal(int, siginfo_t *signal, void *) {
    const auto *address = static_cast<const unsigned char *>(signal->si_addr);
    for (const auto &entry : allocations) {
        const Allocation &allocation = entry.second;
        if (address < allocation.pages - guard || address >= allocation.pages + allocation.page_bytes + guard)
            continue;
        if (allocation.on_device && !open_accesses)
            fault("the host touched device memory");
        fault("access out of bounds, at byte %td of an allocation of %zu", address - allocation.start,
              allocation.bytes);
    }
    sigaction(SIGSEGV, &earlier_handler, nullptr); // not ours: the access is repeated, and goes there
}

void catch_signals() {
    struct sigaction handler = {}, present = {};
    handler.sa_sigaction = explain_signal;
    handler.sa_flags = SA_SIGINFO;
    sigaction(SIGSEGV, &handler, &present);
    if (present.sa_sigaction != explain_signal)
        earlier_handler = present;
}

cudaError_t allocate(void **pointer, size_t bytes, bool on_device) {
    const EmulatorSettings &settings = *emulator_settings();
    EmulatorCounts &counts = *emulator_counts();
    const int64_t on_device_bytes = on_device ? static_cast<int64_t>(bytes) : 0;
    if (injected() || counts.device_bytes + on_device_bytes > settings.memory)
        return failure(cudaErrorMemoryAllocation);
    const size_t page_bytes = round_up(bytes, static_cast<size_t>(sysconf(_SC_PAGESIZE)));
    void *mapping =
        mmap(nullptr, page_bytes + 2 * guard, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED)
        return failure(cudaErrorMemoryAllocation);

    // An allocation can touch only one of its guards: the upper one, or with an odd seed the lower.
    unsigned char *pages = static_cast<unsigned char *>(mapping) + guard;
    unsigned char *start = settings.seed % 2 ? pages : pages + page_bytes - round_up(bytes, alignment);
    Allocation allocation = {pages, page_bytes, start, bytes, on_device, !settings.last_blocks, false};
    protect(allocation, true);
    if (allocation.poisoned)
        std::memset(pages, poison, page_bytes);
    ASAN_POISON_MEMORY_REGION(pages, static_cast<size_t>(start - pages));
    ASAN_POISON_MEMORY_REGION(start + bytes, static_cast<size_t>(pages + page_bytes - start) - bytes);
    protect(allocation, !on_device);

    catch_signals();
    allocations[start] = allocation;
    counts.objects++;
    counts.device_bytes += on_device_bytes;
    *pointer = start;
    return cudaSuccess;
}

void check_margin(unsigned char *first, unsigned char *end, bool poisoned) {
    ASAN_UNPOISON_MEMORY_REGION(first, static_cast<size_t>(end - first));
    if (poisoned && std::count(first, end, poison) != end - first)
        fault("a write out of bounds was found beside an allocation");
}

cudaError_t release(void *pointer, bool on_device) {
    if (!pointer)
        return cudaSuccess;
    const auto found = allocations.find(pointer);
    if (found == allocations.end() || found->second.on_device != on_device)
        fault("freeing what was not allocated so");
    emulator::finish_all_streams();
    Allocation allocation = found->second;
    protect(allocation, true);
    check_margin(allocation.pages, allocation.start, allocation.poisoned);
    check_margin(allocation.start + allocation.bytes, allocation.pages + allocation.page_bytes,
                 allocation.poisoned);
    munmap(allocation.pages - guard, allocation.page_bytes + 2 * guard);
    allocations.erase(found);
    emulator_counts()->objects--;
    emulator_counts()->device_bytes -= on_device ? static_cast<int64_t>(allocation.bytes) : 0;
    return cudaSuccess;
}

void expect_memory(const void *pointer, size_t bytes, bool on_device) {
    const Allocation *allocation = holder_of(pointer, bytes);
    if (!allocation || allocation->on_device != on_device)
        fault("a transfer of %zu bytes does not lie within %s memory", bytes,
              on_device ? "device" : "pinned");
}
} // namespace

emulator::DeviceAccess::DeviceAccess() {
    open_accesses++;
}

void emulator::open_all_memory() {
    protect_device(true);
}

emulator::DeviceAccess::~DeviceAccess() {
    if (--open_accesses == 0)
        protect_device(false);
}

void emulator_copy(void *to, const void *from, size_t bytes) {
    const emulator::DeviceAccess access;
    open_for_copy(to, bytes);
    open_for_copy(from, bytes);
    std::memcpy(to, from, bytes);
}

cudaError_t cudaMemGetInfo(size_t *free_bytes, size_t *total_bytes) {
    if (injected())
        return failure(cudaErrorUnknown);
    *total_bytes = static_cast<size_t>(emulator_settings()->memory);
    *free_bytes = *total_bytes - static_cast<size_t>(emulator_counts()->device_bytes);
    return cudaSuccess;
}

cudaError_t cudaMalloc(void **pointer, size_t bytes) {
    return allocate(pointer, bytes, true);
}

cudaError_t cudaMallocHost(void **pointer, size_t bytes) {
    return allocate(pointer, bytes, false);
}

cudaError_t cudaFree(void *pointer) {
    return release(pointer, true);
}

cudaError_t cudaFreeHost(void *pointer) {
    return release(pointer, false);
}

// Stricter than CUDA, which would also copy pageable memory, slowly.
cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
    expect_memory(to, bytes, kind != cudaMemcpyDeviceToHost);
    expect_memory(from, bytes, kind != cudaMemcpyHostToDevice);
    return emulator::enqueue(stream, [=] {
        emulator_copy(to, from, bytes);
        if (kind == cudaMemcpyHostToDevice)
            emulator_counts()->bytes_to_device += static_cast<int64_t>(bytes);
        if (kind == cudaMemcpyDeviceToHost)
            emulator_counts()->bytes_to_host += static_cast<int64_t>(bytes);
    });
}

cudaError_t cudaMemsetAsync(void *to, int byte, size_t bytes, cudaStream_t stream) {
    expect_memory(to, bytes, true);
    const bool untouched =
        emulator_settings()->last_blocks && byte == 0; // a huge grid's pages start as zeros
    return emulator::enqueue(stream, [=] {
        open_for_copy(to, bytes);
        std::memset(to, byte, untouched ? 0 : bytes);
    });
}
