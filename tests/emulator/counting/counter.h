// Counts what kernels do as they run on the emulator, in sources that instrument.py has compiled.
//
// Memory: the distinct 32-byte sectors of device memory that each block reads, and those that it writes. So a
// block's cache is perfect, and blocks share nothing. The device has an A100's 108 multiprocessors, so that
// up to 2,592 tiles have a block each.
//
// Arithmetic: the FP64 instructions of warps. Between two barriers or warp calls, a warp executes each
// instruction as often as the lane that executes it most.
//
// At exit the counts go to the file that RAPIDITY_COUNTS names, as JSON.
#ifndef RAPIDITY_EMULATOR_COUNTING_COUNTER_H
#define RAPIDITY_EMULATOR_COUNTING_COUNTER_H

#include <cstdint>
#include <functional>
#include <vector>

namespace emulator {
struct LaunchCount {
    uintptr_t kernel; // its address
    int64_t blocks, sectors_read, sectors_written, instructions;
};

const std::vector<LaunchCount> &launch_counts(); // in the order in which they ran

std::function<void()> counted(uintptr_t kernel, std::function<void()> thread);
} // namespace emulator

#endif
