// Commits the fault that its argument names. CMakeLists.txt holds what must then be reported.
#include "trial.h"

#include <cstdio>
#include <string>

namespace {
__global__ void divergent_ballot(unsigned *words) {
    if (threadIdx.x % 2)
        words[threadIdx.x] = __ballot_sync(all_lanes, 1);
}

__global__ void divergent_barrier(unsigned *words) {
    if (threadIdx.x < 40)
        __syncthreads();
    words[threadIdx.x] = 0;
}

__global__ void absent_lane(unsigned *words) {
    if (threadIdx.x < 16)
        words[threadIdx.x] = __shfl_sync(0xFFFF, threadIdx.x, 20);
}

__global__ void read_past_end(unsigned *words) {
    words[threadIdx.x] = words[threadIdx.x + 1];
}

__global__ void write_before_start(unsigned *words) {
    words[static_cast<int>(threadIdx.x) - 1] = 0;
}

__global__ void lost_atomic(unsigned *words) {
    if (threadIdx.x == 0)
        words[0]++;
}

__global__ void shared_overrun(unsigned *words) {
    __shared__ unsigned tile[63];
    volatile unsigned *entry = tile + threadIdx.x;
    *entry = threadIdx.x;
    words[threadIdx.x] = *entry;
}

const struct {
    const char *name;
    void (*kernel)(unsigned *);
    unsigned blocks;
} kernels[] = {{"divergent_ballot", divergent_ballot, 1},
               {"divergent_barrier", divergent_barrier, 1},
               {"absent_lane", absent_lane, 1},
               {"read_past_end", read_past_end, 1},
               {"write_before_start", write_before_start, 1},
               {"lost_atomic", lost_atomic, 2},
               {"shared_overrun", shared_overrun, 1},
               {"missing_barrier", reverse<false>, 1}};
} // namespace

int main(int count, char **arguments) {
    const std::string fault = count > 1 ? arguments[1] : "";
    Trial trial(64);
    for (const auto &entry : kernels)
        if (fault == entry.name)
            trial.launch(entry.kernel, entry.blocks, 64);
    std::vector<unsigned> pageable = trial.fetch();
    if (fault == "host_read")
        std::printf("%u\n", trial.device[0]);
    if (fault == "pageable_copy")
        cudaMemcpyAsync(pageable.data(), trial.device, sizeof(unsigned), cudaMemcpyDeviceToHost,
                        trial.stream);
    return 0;
}
