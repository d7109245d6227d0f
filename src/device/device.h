// The host's side of the CUDA back end: what it holds, how it launches, and what each file does for the
// others.
//
// The first call that fails is kept in `status`, and later calls are left out. So a rank whose GPU has failed
// still takes part in the step's exchanges, and no other rank waits for it in vain.
#ifndef RAPIDITY_DEVICE_DEVICE_H
#define RAPIDITY_DEVICE_DEVICE_H

#include "device/fields.h"
#include "support/error.h"

#include <rapidity/devices.h>

#include <type_traits>

// NVTX is a package of its own, which a toolkit may lack. Then the phases have no names in Nsight.
#if __has_include(<nvtx3/nvToolsExt.h>)
#include <nvtx3/nvToolsExt.h>
#else
inline void nvtxRangePushA(const char *) {
}
inline void nvtxRangePop() {
}
#endif

#define Device VARIANT(Device)
#define device_needed_bytes VARIANT(device_needed_bytes)
#define device_pinned_bytes VARIANT(device_pinned_bytes)
#define halo_values VARIANT(halo_values)
#define device_time_kernels VARIANT(device_time_kernels)

enum { MOST_ALLOCATIONS = 192 };
enum { STRATEGIES = RAP_FASTEST };

// The start state's prescribed ghost cells, on the device.
struct DeviceBoundaries {
    BoundaryCells of[SIDES];
};

// Under gpu.strategy = "auto": see tuning.cu.
struct Tuning {
    bool active;
    int trial;                  // how many steps of this round have been timed; -1 between rounds
    int64_t steps, due;         // taken so far, and at which the next round begins
    double seconds[STRATEGIES]; // of a stage
    cudaEvent_t events[2];
};

struct Device {
    const Plan *plan;
    int index, multiprocessors;
    rap_status status;
    rap_error error;
    cudaStream_t stream;
    cudaEvent_t packed;
    rap_strategy strategy; // in use
    bool loading;          // a launch only loads its kernel
    Tuning tuning;
    cudaGraphExec_t graphs[STRATEGIES]; // of three passes
    int present;                        // as in Outcome
    double passes_a_step;               // lately
    Fields fields;
    DeviceBoundaries sides;
    char *host_samples[SIDES]; // pinned, for the rings of the sides that depend on time
    scalar *halo, *host_halo;  // two buffers to send and two to receive
    bool direct_halos;         // MPI reads and writes `halo` itself
    Control *host_control;     // pinned, like `host_halo` and `staging`
    char *staging;
    size_t staging_bytes;
    struct {
        void *pointer;
        bool pinned;
    } allocations[MOST_ALLOCATIONS];
    int allocation_count;
};

// Words a failed call, and clears its error, which the program's own CUDA calls would else find.
rap_status cuda_check(cudaError_t result, const char *call, rap_error *error);

// Keeps the first failure.
inline void device_note(Device *device, cudaError_t result, const char *call) {
    if (device->status == RAP_OK)
        device->status = cuda_check(result, call, &device->error);
}

// Makes a call, unless one has failed.
#define CUDA(device, call) ((device)->status == RAP_OK ? device_note((device), (call), #call) : (void)0)

inline rap_status device_status(const Device *device, rap_error *error) {
    return device->status == RAP_OK ? RAP_OK : FAIL(error, device->status, "%s", device->error.message);
}

// Names a phase for Nsight, until the end of the scope.
struct Phase {
    explicit Phase(const char *name) {
        nvtxRangePushA(name);
    }
    ~Phase() {
        nvtxRangePop();
    }
    Phase(const Phase &) = delete;
    Phase &operator=(const Phase &) = delete;
};

struct Shape {
    int64_t blocks;
    unsigned threads;
    size_t shared = 0; // the bytes of a `shared_object`
};

// For `block_corner`.
static inline Shape tiles_over(const Layout &layout, Index extent, int row_axis = 1) {
    const Tiling tiling = tiling_of(layout.dimensions, extent, row_axis);
    return {int64_t{tiling.across} * tiling.down * index_along(extent, 3 - row_axis), BLOCK};
}

static inline Shape over_cells(const Layout &layout) {
    return tiles_over(layout, layout_extent(&layout));
}

static inline Shape over_faces(const Layout &layout, int axis, int row_axis = 1) {
    return tiles_over(layout, all_faces(&layout, axis).end, row_axis);
}

// Gives what `choose` gives for the axis as a constant.
template <class Choose> static auto for_axis(int axis, Choose choose) {
    if constexpr (MOMENTA == 3)
        if (axis == 2)
            return choose(std::integral_constant<int, LAST>());
    return axis ? choose(std::integral_constant<int, 1>()) : choose(std::integral_constant<int, 0>());
}

// For a kernel whose blocks take tile after tile.
inline Shape striding_over_tiles(const Device *device) {
    const int64_t most = int64_t{device->multiprocessors} * STRIDING_BLOCKS;
    return {device->fields.tiles < most ? device->fields.tiles : most, BLOCK};
}

// For `thread_number`.
inline Shape threads_for(int64_t count) {
    return {groups_of(count, BLOCK), BLOCK};
}

inline Planes device_state(const Device *device, int number) {
    return state_at(device->fields, number * device->fields.layout.size);
}

// Every kernel takes the fields first. The other arguments must have exactly the kernel's types.
template <class... Arguments>
void launch(Device *device, void (*kernel)(Fields, Arguments...), Shape shape, Arguments... arguments) {
    const size_t shared = SHARED_IS_DYNAMIC ? shape.shared : 0;
    if (shared > 0)
        CUDA(device, cudaFuncSetAttribute(kernel, cudaFuncAttributeMaxDynamicSharedMemorySize,
                                          static_cast<int>(shared)));
    if (device->loading) {
        cudaFuncAttributes unused;
        CUDA(device, cudaFuncGetAttributes(&unused, kernel));
        return;
    }
    void *addresses[] = {&device->fields, &arguments...};
    const dim3 blocks(static_cast<unsigned>(shape.blocks));
    // Before CUDA 12.6 the parameter is a `const T *`, from which the type of a function cannot be deduced.
    using Kernel = void(Fields, Arguments...);
    CUDA(device,
         cudaLaunchKernel<Kernel>(kernel, blocks, dim3(shape.threads), addresses, shared, device->stream));
}

// Takes the place of the indicator's verdicts, for timing; `cells` is NULL in a step.
struct ForcedFlags {
    const uint8_t *cells;
    int keep; // 0; that the kernel cannot know this keeps the indicator's work in it
};

// devices.cu: the GPU that a plan is to use, made current and checked. `uuid` may be null.
rap_status device_choose(const Plan *plan, int *index, rap_device *description, cudaUUID_t *uuid,
                         rap_error *error);
bool device_has_machine_code(const rap_device &description);
// Sets `needs->weak_lanes`.
rap_status device_weigh(int index, const rap_device &description, Needs *needs, rap_error *error);

// memory.cu
double device_needed_bytes(const Plan *plan);
double device_pinned_bytes(const Plan *plan);
void device_allocate(Device *device, const BoundaryCells sides[SIDES]);
// What `compact` and `branch` need besides. Unless they are `required`, gives false where they do not fit.
bool device_allocate_fluxes(Device *device, bool required);
// Does not wait for the device.
void device_load_samples(Device *device, int side, const BoundaryCells &cells, int first_slot, int count);
void device_free(Device *device);

// copies.cu: rows of `row_bytes`, which lie `pitch` bytes apart on the device and back to back on the host.
struct Rows {
    size_t row_bytes, pitch, count;
};
inline Rows one_row(size_t bytes) {
    return {bytes, bytes, 1};
}
void upload_rows(Device *device, void *to, const void *from, Rows rows);
void download_rows(Device *device, void *to, const void *from, Rows rows);
// Between a plane and the solver's doubles; see `value_stored`.
void upload_part(Device *device, scalar *plane, bool density, Box part, const double *values);
void download_part(Device *device, const scalar *plane, bool density, Box part, double *values);

// halos.cu: `layers` of ghost cells across the ranks' borders, each with `margin` ghost cells at either end
// of its other axes.
struct Bundle {
    Planes planes;
    int layers, margin;
};
size_t halo_values(const Plan *plan); // in each of the four buffers
// Only the last axis's halos are left for `halos_exchange`, since their margins hold what the others bring.
void halos_pack(Device *device, const Bundle &bundle);
void halos_exchange(Device *device, const Bundle &bundle);

// step.cu
// Now, so that the driver's work on them does not count as time in steps.
void device_load_kernels(Device *device);
void device_step(Device *device, const StepRequest *request, StepReport *report);
void device_take_back(Device *device);
void device_steps(Device *device, const StepRequest *request, const Horizon *horizon, StepRecord *records,
                  int *count);
// Readies the flux kernels for the present state, outside a step.
void device_look(Device *device, const StepRequest *request);

// tuning.cu: around each batch of steps. The first chooses the strategy, and may cut the batch's length.
int tuning_begin(Device *device, int steps);
void tuning_end(Device *device, int taken);

// timing.cu
rap_status device_time_kernels(void *self, const StepRequest *request, const uint8_t *faces, int axis,
                               int repeats, rap_kernel_times *times, rap_error *error);

// The kernels, a file each.
void launch_take_orders(Device *device);
void launch_open_pass(Device *device);
void launch_speeds(Device *device, int axis);
void launch_flags(Device *device, int axis, bool compact, ForcedFlags forced = {});
void launch_smooth(Device *device, int axis);
void launch_troubled(Device *device, int axis);
void launch_branch(Device *device, int axis, ForcedFlags forced = {});
void launch_update(Device *device, ForcedFlags forced = {});
void launch_fused(Device *device, ForcedFlags forced = {});
void launch_tracer(Device *device);
void launch_budget(Device *device);
void launch_review_pass(Device *device);
void launch_close_pass(Device *device);
void launch_cell_flags(Device *device, uint8_t *cells);

#endif
