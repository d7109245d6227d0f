// The counter: what instrumented code calls. It needs lanes and blocks to run in order.
#include "counter.h"
#include "../runtime/internal.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <map>
#include <unordered_set>

namespace {
constexpr uintptr_t sector_bytes = 32, stack_reach = uintptr_t{256} << 10;

struct Sectors {
    std::unordered_set<uintptr_t> seen;
    std::array<uintptr_t, 1024> recent{}; // spares most look-ups
};

struct Counter {
    std::vector<emulator::LaunchCount> launches;
    std::map<uintptr_t, uintptr_t> allocations; // from the end of each to its start
    Sectors read, written;
    int64_t device_bytes = 0;

    ~Counter() {
        const char *path = std::getenv("RAPIDITY_COUNTS");
        if (!path)
            return;
        std::ofstream file(path);
        file << "{\"device_bytes\": " << device_bytes << ", \"launches\": [";
        for (const emulator::LaunchCount &launch : launches)
            file << (&launch == launches.data() ? "\n[" : ",\n[") << launch.kernel << ", " << launch.blocks
                 << ", " << (launch.sectors_read + launch.sectors_written) * int64_t{sector_bytes} << ", "
                 << launch.instructions << "]";
        file << "]}\n";
    }
} counter; // NOLINT(cert-err58-cpp)

bool in_kernel;
uintptr_t lowest = UINTPTR_MAX; // of device memory
// In a turn, one lane runs until it must wait. In a round, each lane of one warp has a turn.
int64_t turn_number, round_number, *instructions;

void begin_turn() {
    turn_number++;
    round_number += emulator::lane() == 0;
    in_kernel = true;
}

void begin_thread(uintptr_t kernel) {
    if (threadIdx.x + threadIdx.y + threadIdx.z == 0) {
        if (blockIdx.x + blockIdx.y + blockIdx.z == 0)
            counter.launches.push_back({kernel, 0, 0, 0, 0});
        counter.launches.back().blocks++;
        instructions = &counter.launches.back().instructions;
        counter.read = counter.written = {};
    }
    begin_turn();
}

// Guard pages keep device memory further from a thread's stack than `stack_reach`.
void touch(const volatile void *pointer, size_t bytes, bool write) {
    const auto address = reinterpret_cast<uintptr_t>(pointer),
               stack = reinterpret_cast<uintptr_t>(__builtin_frame_address(0));
    if (!in_kernel || address < lowest || address - stack < stack_reach)
        return;
    Sectors &sectors = write ? counter.written : counter.read;
    for (uintptr_t sector = address / sector_bytes; sector * sector_bytes < address + bytes; sector++) {
        if (std::exchange(sectors.recent[sector % sectors.recent.size()], sector) == sector)
            continue;
        const auto holder = counter.allocations.upper_bound(address);
        if (holder != counter.allocations.end() && holder->second <= address &&
            sectors.seen.insert(sector).second)
            (write ? counter.launches.back().sectors_written : counter.launches.back().sectors_read)++;
    }
}

// Gives the old value. There is one host thread.
template <class Word> Word replace(Word *at, Word value) {
    touch(at, sizeof *at, false);
    touch(at, sizeof *at, true);
    return std::exchange(*at, value);
}

template <class Word> bool replace_if(Word *at, Word *expected, Word value) {
    const Word old = replace(at, *at == *expected ? value : *at);
    return std::exchange(*expected, old) == old;
}
} // namespace

namespace emulator {
const std::vector<LaunchCount> &launch_counts() {
    return counter.launches;
}

std::function<void()> counted(uintptr_t kernel, std::function<void()> thread) {
    if (emulator_settings()->seed || emulator_settings()->last_blocks)
        fault("the counter needs all blocks and lanes to run in order");
    return [kernel, body = std::move(thread)] {
        begin_thread(kernel);
        body();
        in_kernel = false;
    };
}

unsigned long long counted_meet(Meeting kind, int line, unsigned lanes, unsigned long long value,
                                unsigned source) {
    if (kind != Meeting::barrier && lanes != ~0U)
        fault("the counter needs whole warps at line %d", line);
    const unsigned long long result = meet(kind, line, lanes, value, source);
    begin_turn();
    return result;
}
} // namespace emulator

cudaError_t counted_malloc(void **pointer, size_t bytes) {
    const cudaError_t status = cudaMalloc(pointer, bytes);
    if (status != cudaSuccess)
        return status;
    const auto start = reinterpret_cast<uintptr_t>(*pointer);
    counter.allocations[start + bytes] = start;
    counter.device_bytes = std::max(counter.device_bytes, emulator_counts()->device_bytes);
    lowest = std::min(lowest, start);
    return status;
}

cudaError_t counted_properties(cudaDeviceProp *properties, int device) {
    const cudaError_t status = cudaGetDeviceProperties(properties, device);
    properties->multiProcessorCount = 108;
    return status;
}

// A stretch of code without a jump. instrument.py lays one down for each, with the first member set.
struct Stretch {
    int64_t instructions, turn, round, by_lane, by_warp;
};

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses)
extern "C" {
__attribute__((no_caller_saved_registers, target("general-regs-only"))) void
emulator_count_stretch(Stretch *stretch) {
    if (!in_kernel)
        return;
    stretch->by_lane = stretch->turn == turn_number ? stretch->by_lane + 1 : 1;
    stretch->by_warp = stretch->round == round_number ? stretch->by_warp : 0;
    stretch->turn = turn_number;
    stretch->round = round_number;
    if (stretch->by_lane > stretch->by_warp) {
        stretch->by_warp++;
        *instructions += stretch->instructions;
    }
}

// GCC's -fsanitize=thread calls these. The sanitizer's own library is not linked.
#define ACCESSES(bytes)                                                                                      \
    void __tsan_read##bytes(void *at) {                                                                      \
        touch(at, bytes, false);                                                                             \
    }                                                                                                        \
    void __tsan_write##bytes(void *at) {                                                                     \
        touch(at, bytes, true);                                                                              \
    }
#define ATOMICS(bits, Word)                                                                                  \
    Word __tsan_atomic##bits##_load(const Word *at, int) {                                                   \
        touch(at, sizeof *at, false);                                                                        \
        return *at;                                                                                          \
    }                                                                                                        \
    Word __tsan_atomic##bits##_fetch_add(Word *at, Word value, int) {                                        \
        return replace<Word>(at, *at + value);                                                               \
    }                                                                                                        \
    bool __tsan_atomic##bits##_compare_exchange_weak(Word *at, Word *expected, Word value, int, int) {       \
        return replace_if(at, expected, value);                                                              \
    }
ACCESSES(1)
ACCESSES(2)
ACCESSES(4)
ACCESSES(8)
ACCESSES(16)
ATOMICS(32, uint32_t)
ATOMICS(64, uint64_t)

void __tsan_read_range(void *at, size_t bytes) {
    touch(at, bytes, false);
}

void __tsan_write_range(void *at, size_t bytes) {
    touch(at, bytes, true);
}

void __tsan_init() {
}
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses)
