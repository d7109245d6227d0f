// The emulator does what the CUDA programming guide says, and no more than it promises.
#include "trial.h"

#include <algorithm>
#include <cmath>
#include <numeric>

extern "C" {
#include "support/check.h"
}

namespace {
int reset(void **) {
    *emulator_settings() = emulator_defaults();
    *emulator_counts() = {};
    return 0;
}

__global__ void vote_and_sum(unsigned *words) {
    const unsigned thread = threadIdx.y * blockDim.x + threadIdx.x;
    unsigned sum = thread;
    for (int flip = 16; flip > 0; flip /= 2)
        sum += __shfl_xor_sync(all_lanes, sum, flip);
    words[thread] = sum;
    words[64 + thread] = __ballot_sync(all_lanes, thread % 4 == 0);
    words[128 + thread] = __shfl_sync(all_lanes, thread, 3);
}

__global__ void vote_at_barriers(unsigned *words) {
    const bool one = __syncthreads_or(threadIdx.x == 41), none = __syncthreads_or(0);
    words[threadIdx.x] = one + 2U * none;
}

__global__ void take_tickets(unsigned *words) {
    words[1 + atomicAdd(words, 1U)] = blockIdx.x * blockDim.x + threadIdx.x;
}

__global__ void add_one(unsigned *words) {
    words[0] += 1;
}

__global__ void times_ten(unsigned *words) {
    words[0] *= 10;
}

void warps_vote_and_shuffle(void **) {
    for (const int seed : {0, 1, 2}) {
        emulator_settings()->seed = seed;
        Trial trial(192);
        assert_int_equal(trial.launch(vote_and_sum, 1, dim3(16, 4)), cudaSuccess);
        const std::vector<unsigned> words = trial.fetch();
        for (unsigned thread = 0; thread < 64; thread++) {
            assert_int_equal(words[thread], thread < 32 ? 496 : 496 + 32 * 32);
            assert_int_equal(words[64 + thread], 0x11111111);
            assert_int_equal(words[128 + thread], thread / 32 * 32 + 3);
        }
    }
}

void a_barrier_tells_all_threads_of_one(void **) {
    Trial trial(64);
    trial.launch(vote_at_barriers, 1, 64);
    assert_true(trial.fetch() == std::vector<unsigned>(64, 1));
}

void a_missing_barrier_changes_the_result(void **) {
    std::vector<unsigned> reversed(64);
    std::iota(reversed.rbegin(), reversed.rend(), 0);
    Trial trial(64);
    trial.launch(reverse<true>, 1, 64);
    assert_true(trial.fetch() == reversed);
    trial.launch(reverse<false>, 1, 64);
    assert_false(trial.fetch() == reversed);
}

void a_seed_shuffles_the_order(void **) {
    for (const int seed : {0, 5}) {
        emulator_settings()->seed = seed;
        Trial trial(1 + 9 * 70);
        trial.clear();
        trial.launch(take_tickets, 9, 70);
        std::vector<unsigned> order = trial.fetch(), all(order.size() - 1);
        order.erase(order.begin());
        std::iota(all.begin(), all.end(), 0);
        assert_true(std::is_permutation(order.begin(), order.end(), all.begin()));
        assert_int_equal(order == all, seed == 0);
    }
}

void memory_starts_poisoned_and_is_limited(void **) {
    emulator_settings()->memory = 1000;
    Trial trial(200);
    assert_int_equal(trial.fetch()[199], 0xFFFFFFFF);
    void *more = nullptr;
    assert_int_equal(cudaMalloc(&more, 201), cudaErrorMemoryAllocation);
    assert_int_equal(cudaGetLastError(), cudaErrorMemoryAllocation);
    assert_int_equal(cudaGetLastError(), cudaSuccess);
}

void launch_limits_hold(void **) {
    Trial trial(1);
    for (const dim3 grid : {dim3(0), dim3(1U << 31), dim3(1, 65536), dim3(1, 1, 65536)})
        assert_int_equal(trial.launch(add_one, grid, 1), cudaErrorInvalidConfiguration);
    for (const dim3 block : {dim3(0), dim3(1025), dim3(32, 33), dim3(1, 1, 65)})
        assert_int_equal(trial.launch(add_one, 1, block), cudaErrorInvalidConfiguration);
    assert_int_equal(trial.launch(add_one, 1, 1, 48 * 1024 + 1), cudaErrorInvalidConfiguration);
    const cudaFuncAttribute shared = cudaFuncAttributeMaxDynamicSharedMemorySize;
    assert_int_equal(cudaFuncSetAttribute(times_ten, shared, 64 * 1024 + 1), cudaErrorInvalidValue);
    assert_int_equal(cudaFuncSetAttribute(times_ten, shared, 64 * 1024), cudaSuccess);
    assert_int_equal(trial.launch(times_ten, 1, 1, size_t{64} * 1024), cudaSuccess);
    trial.clear();
    assert_int_equal(trial.launch(add_one, dim3(1, 65535), 1), cudaSuccess);
    assert_int_equal(trial.fetch()[0], 65535);
}

void work_waits_until_the_host_does(void **) {
    Trial trial(1);
    trial.host[0] = 7;
    trial.clear();
    cudaMemcpyAsync(trial.host, trial.device, sizeof(unsigned), cudaMemcpyDeviceToHost, trial.stream);
    assert_int_equal(trial.host[0], 7);
    cudaStreamSynchronize(trial.stream);
    assert_int_equal(trial.host[0], 0);
    assert_int_equal(emulator_counts()->waits, 1);
    assert_int_equal(emulator_counts()->bytes_to_host, sizeof(unsigned));
}

void only_events_order_streams(void **) {
    for (const bool ordered : {false, true}) {
        Trial first(1), second(1);
        cudaEvent_t event = nullptr;
        cudaEventCreateWithFlags(&event, cudaEventDefault);
        first.clear();
        first.fetch();
        first.launch(add_one, 1, 1);
        cudaEventRecord(event, first.stream);
        float milliseconds = 0;
        assert_int_equal(cudaEventElapsedTime(&milliseconds, event, event), cudaErrorNotReady);
        if (ordered)
            cudaStreamWaitEvent(second.stream, event, 0);
        cudaMemcpyAsync(second.device, first.device, sizeof(unsigned), cudaMemcpyDeviceToDevice,
                        second.stream);
        assert_int_equal(second.fetch()[0], ordered);
        cudaEventSynchronize(event);
        assert_int_equal(cudaEventElapsedTime(&milliseconds, event, event), cudaSuccess);
        assert_true(std::isnan(milliseconds));
        cudaEventDestroy(event);
    }
    assert_int_equal(emulator_counts()->objects, 0);
}

void graphs_replay_what_was_captured(void **) {
    Trial trial(1);
    cudaGraph_t graph = nullptr;
    cudaGraphExec_t executable = nullptr;
    trial.clear();
    cudaStreamBeginCapture(trial.stream, cudaStreamCaptureModeThreadLocal);
    trial.launch(add_one, 1, 1);
    trial.launch(times_ten, 1, 1);
    assert_int_equal(cudaStreamSynchronize(trial.stream), cudaErrorStreamCaptureUnsupported);
    cudaStreamEndCapture(trial.stream, &graph);
    cudaGraphInstantiateWithFlags(&executable, graph, 0);
    cudaGraphDestroy(graph);
    assert_int_equal(trial.fetch()[0], 0);
    cudaGraphLaunch(executable, trial.stream);
    cudaGraphLaunch(executable, trial.stream);
    assert_int_equal(trial.fetch()[0], 110);
    cudaGraphExecDestroy(executable);
}

void the_chosen_call_fails(void **) {
    Trial trial(1);
    emulator_settings()->fail_call = 2;
    assert_int_equal(trial.launch(add_one, 1, 1), cudaSuccess);
    assert_int_equal(trial.launch(add_one, 1, 1), cudaErrorLaunchFailure);
    assert_int_equal(trial.launch(add_one, 1, 1), cudaSuccess);
}
} // namespace

int main() {
    const CMUnitTest tests[] = {
        cmocka_unit_test_setup(warps_vote_and_shuffle, reset),
        cmocka_unit_test_setup(a_barrier_tells_all_threads_of_one, reset),
        cmocka_unit_test_setup(a_missing_barrier_changes_the_result, reset),
        cmocka_unit_test_setup(a_seed_shuffles_the_order, reset),
        cmocka_unit_test_setup(memory_starts_poisoned_and_is_limited, reset),
        cmocka_unit_test_setup(launch_limits_hold, reset),
        cmocka_unit_test_setup(work_waits_until_the_host_does, reset),
        cmocka_unit_test_setup(only_events_order_streams, reset),
        cmocka_unit_test_setup(graphs_replay_what_was_captured, reset),
        cmocka_unit_test_setup(the_chosen_call_fails, reset),
    };
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
