// Runs the blocks of a launch. Threads are fibers, which stop only at barriers and warp calls. A thread that
// ends hands its fiber to the next lane, so a kernel that never stops costs one switch a warp.
#include "fiber.h"
#include "internal.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <random>
#include <thread>
#include <vector>

__thread uint3 threadIdx, blockIdx, blockDim, gridDim;

namespace emulator {
namespace {
constexpr unsigned warp_size = 32, most_threads = 1024;
#ifdef EMULATOR_TSAN
constexpr bool finding_races = true; // each thread then has its own fiber, and blocks run on two host threads
#else
constexpr bool finding_races = false;
#endif

enum class State { unstarted, ready, waiting, ended };

struct Thread {
    State state;
    Meeting kind; // where it waits, and with what
    int line;
    unsigned mask, source;
    unsigned long long value, result;
    Fiber *fiber;
    uint3 index;
};

// What a host thread needs to run a block.
struct Runner {
    std::array<Thread, most_threads> threads;
    std::array<Fiber, most_threads> fibers;
    std::array<unsigned, most_threads> order; // the threads of each warp, in the order in which they run
    Fiber scheduler;
    const std::function<void()> *kernel;
    unsigned count;               // of threads in a block
    unsigned next, last;          // the part of `order` that is still to run in this pass over a warp
    unsigned running;             // the thread
    unsigned barriers;            // passed so far
    char begun, ended, passed[2]; // tokens for TSan
};

Runner runners[2];
__thread Runner *runner;

void enter(unsigned thread) {
    runner->running = thread;
    threadIdx = runner->threads[thread].index;
}

// Not inlined: the fiber that calls it outlives the host thread whose variables it uses.
__attribute__((noinline)) void run_threads() {
    Runner &self = *runner;
    Fiber *fiber = self.threads[self.running].fiber;
    for (;;) {
        fiber_observe(&self.begun);
        (*self.kernel)();
        fiber_publish(&self.ended);
        self.threads[self.running].state = State::ended;
        if (finding_races || self.next == self.last ||
            self.threads[self.order[self.next]].state != State::unstarted)
            break;
        enter(self.order[self.next++]);
        self.threads[self.running].fiber = fiber;
    }
    fiber_switch(fiber, &self.scheduler);
}

[[noreturn]] void fiber_main() {
    fiber_entered();
    for (;;)
        run_threads();
}

void resume(unsigned number) {
    Thread &thread = runner->threads[number];
    if (thread.state == State::unstarted) {
        thread.fiber = &runner->fibers[number];
        if (!thread.fiber->stack)
            fiber_create(thread.fiber, fiber_main, number);
    } else if (thread.state != State::ready) {
        return;
    }
    enter(number);
    fiber_switch(&runner->scheduler, thread.fiber);
}

bool together(const Thread &one, const Thread &other) {
    return other.state == State::waiting && other.kind == one.kind && other.line == one.line &&
           other.mask == one.mask;
}

// Completes the warp call at which lane `leader` waits, if all lanes of its mask have come.
bool complete_warp_call(Thread *lanes, unsigned count, unsigned leader) {
    const Thread call = lanes[leader];
    unsigned present = 0, votes = 0;
    for (unsigned lane = 0; lane < count; lane++) {
        present |= unsigned{together(call, lanes[lane])} << lane;
        votes |= unsigned{lanes[lane].value != 0} << lane;
    }
    if (present != call.mask)
        return false;
    for (unsigned lane = 0; lane < count; lane++) {
        if (!(present >> lane & 1))
            continue;
        Thread &thread = lanes[lane];
        if (call.kind == Meeting::shuffle && !(present >> thread.source & 1))
            fault("the shuffle at line %d reads lane %u, which takes no part", call.line, thread.source);
        thread.result = call.kind == Meeting::ballot ? votes & present : lanes[thread.source].value;
        thread.state = State::ready;
    }
    return true;
}

// Runs a warp until each of its threads has ended or waits at a barrier.
void run_warp(unsigned first) {
    const unsigned count = std::min(warp_size, runner->count - first);
    Thread *lanes = &runner->threads[first];
    for (bool moved = true; moved;) {
        runner->last = first + count;
        for (runner->next = first; runner->next < runner->last;)
            resume(runner->order[runner->next++]);
        moved = false;
        const Thread *stuck = nullptr;
        for (unsigned lane = 0; lane < count; lane++) {
            if (lanes[lane].state != State::waiting || lanes[lane].kind == Meeting::barrier)
                continue;
            if (complete_warp_call(lanes, count, lane))
                moved = true;
            else
                stuck = &lanes[lane];
        }
        if (stuck && !moved)
            fault("divergent %s at line %d: not exactly the lanes of mask %08x reach it",
                  stuck->kind == Meeting::ballot ? "ballot" : "shuffle", stuck->line, stuck->mask);
    }
}

// Lets the block go on past a barrier. False if all its threads have ended.
bool pass_barrier() {
    Thread *const first = runner->threads.data(), *const end = first + runner->count;
    const Thread *waiting =
        std::find_if(first, end, [](const Thread &t) { return t.state == State::waiting; });
    if (waiting == end)
        return false;
    const Thread barrier = *waiting;
    const bool any = std::any_of(first, end, [](const Thread &t) { return t.value != 0; });
    for (Thread *thread = first; thread < end; thread++) {
        if (!together(barrier, *thread))
            fault("divergent barrier at line %d: thread %td does not reach it", barrier.line, thread - first);
        thread->state = State::ready;
        thread->result = any;
    }
    runner->barriers++;
    return true;
}

void run_block(std::minstd_rand *random) {
    std::array<unsigned, most_threads / warp_size> warps{};
    const unsigned warp_count = (runner->count + warp_size - 1) / warp_size;
    std::iota(warps.begin(), warps.end(), 0);
    for (unsigned thread = 0; thread < runner->count; thread++)
        runner->threads[thread].state = State::unstarted;
    fiber_publish(&runner->begun);
    do {
        if (random)
            std::shuffle(warps.begin(), warps.begin() + warp_count, *random);
        for (unsigned k = 0; k < warp_count; k++)
            run_warp(warps[k] * warp_size);
    } while (pass_barrier());
    fiber_observe(&runner->ended);
}

struct Launch {
    const std::function<void()> &kernel;
    dim3 grid, block;
    std::vector<uint64_t> blocks;
    unsigned seed; // 0: in order
};

void run_share(const Launch &launch, size_t share, size_t shares) {
    const dim3 grid = launch.grid, block = launch.block;
    std::minstd_rand random(launch.seed);
    runner = &runners[share];
    runner->kernel = &launch.kernel;
    runner->count = block.x * block.y * block.z;
    fiber_adopt(&runner->scheduler);
    gridDim = {grid.x, grid.y, grid.z};
    blockDim = {block.x, block.y, block.z};
    for (unsigned t = 0; t < runner->count; t++) {
        runner->threads[t].index = {t % block.x, t / block.x % block.y, t / (block.x * block.y)};
        runner->order[t] = t;
    }
    for (unsigned first = 0; launch.seed && first < runner->count; first += warp_size)
        std::shuffle(runner->order.begin() + first,
                     runner->order.begin() + std::min(first + warp_size, runner->count), random);
    for (size_t k = share; k < launch.blocks.size(); k += shares) {
        const uint64_t number = launch.blocks[k];
        blockIdx = {static_cast<unsigned>(number % grid.x), static_cast<unsigned>(number / grid.x % grid.y),
                    static_cast<unsigned>(number / grid.x / grid.y)};
        run_block(launch.seed ? &random : nullptr);
    }
}
} // namespace

void run_grid(const std::function<void()> &thread, dim3 grid, dim3 block) {
    static int64_t launches = 0;
    const EmulatorSettings &settings = *emulator_settings();
    const uint64_t all = uint64_t{grid.x} * grid.y * grid.z;
    const uint64_t count =
        settings.last_blocks ? std::min(all, static_cast<uint64_t>(settings.last_blocks)) : all;
    const auto seed = static_cast<unsigned>(settings.seed ? (settings.seed * 7919 + ++launches) * 2 + 1 : 0);
    Launch launch = {thread, grid, block, std::vector<uint64_t>(count), seed};
    std::iota(launch.blocks.begin(), launch.blocks.end(), all - count);
    if (seed)
        std::shuffle(launch.blocks.begin(), launch.blocks.end(), std::minstd_rand(seed));
    if (finding_races && count > 1) {
        std::thread other([&launch] { run_share(launch, 1, 2); });
        run_share(launch, 0, 2);
        other.join();
    } else {
        run_share(launch, 0, 1);
    }
}

unsigned lane() {
    return runner->running % warp_size;
}

unsigned long long meet(Meeting kind, int line, unsigned lanes, unsigned long long value, unsigned source) {
    Runner &self = *runner;
    Thread &thread = self.threads[self.running];
    thread = {State::waiting, kind, line, lanes, source, value, 0, thread.fiber, thread.index};
    // Only a barrier orders memory. Two tokens take turns, as a thread may reach the next before another
    // leaves this.
    char *token = &self.passed[self.barriers % 2];
    if (kind == Meeting::barrier)
        fiber_publish(token);
    fiber_switch(thread.fiber, &self.scheduler);
    if (kind == Meeting::barrier)
        fiber_observe(token);
    return thread.result;
}
} // namespace emulator
