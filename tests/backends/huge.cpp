// A stage on more than 2^31 cells. The emulator maps the memory without touching it and runs only each
// launch's last blocks, so the grid's top rows must come out as those of a small grid with the same cells.
#include "backend/plan.h"
#include "device/device.h"
#include "emulator.h"

#include <cstdio>
#include <vector>

namespace {
constexpr int64_t nx = 1024, window = 64, compared = 8, huge_rows = (int64_t{1} << 22) + window;

std::vector<double> window_plane(const Plan &plan, int plane) {
    std::vector<double> values;
    for (int64_t n = 0; n < nx * window; n++) {
        const bool dense = (n % nx / 50 + n / nx / 5) % 7 == 0;
        const double wave = 0.001 * sin(0.01 * static_cast<double>(n % nx));
        const Cell cell = cell_make(plan.method.gas, dense ? 3 : 1 + wave, 0.3, 0.2 + wave, 1);
        values.push_back(plane == PLANE_P ? cell.p : cell.U.of[plane]);
    }
    return values;
}

// The densities of the top rows after one stage, away from the sides along x; empty after a failure.
std::vector<double> top_rows(int64_t ny, rap_strategy strategy, rap_error *error) {
    rap_settings settings = rap_settings_default();
    settings.grid.nx = nx;
    settings.grid.ny = ny;
    settings.grid.y[1] = static_cast<double>(ny) / nx;
    settings.time.stop = 1;
    settings.scheme.fallback = false; // the rows below the window hold zeros
    settings.gpu.strategy = strategy;
    Plan plan;
    if (plan_make(&settings, nullptr, &plan, error) != RAP_OK)
        return {};
    plan.method.level[0] = plan.method.level[1] = constant_make(1e-3);
    plan_take_units(&plan, 1, 0);
    Device device = {};
    const BoundaryCells sides[4] = {};
    device.plan = &plan;
    device.multiprocessors = 1;
    device_allocate(&device, sides);
    if (device.status == RAP_OK) {
        for (int plane = 0; plane < FLOW_PLANES; plane++)
            upload_part(&device, device_state(&device, 0).plane[plane], true, {0, ny - window, nx, window},
                        window_plane(plan, plane).data());
        StepRequest request = {};
        request.speed[0] = request.speed[1] = 1;
        request.step.dt = plan.method.cfl * plan.method.spacing[0];
        device_look(&device, &request);
    }
    for (int axis = 0; axis < 2 && strategy == RAP_BRANCH; axis++)
        launch_branch(&device, axis);
    for (int axis = 0; axis < 2 && strategy == RAP_COMPACT; axis++) {
        launch_flags(&device, axis, true);
        launch_smooth(&device, axis);
        launch_troubled(&device, axis);
    }
    device.multiprocessors = 1 << 30; // a block for each tile
    if (strategy == RAP_FUSED)
        launch_fused(&device);
    else
        launch_update(&device);
    std::vector<double> values(compared * (nx - 2 * GHOSTS));
    if (device.status == RAP_OK)
        download_part(&device, device_state(&device, 1).plane[PLANE_D], true,
                      {GHOSTS, ny - compared, nx - 2 * GHOSTS, compared}, values.data());
    device_free(&device);
    return device_status(&device, error) == RAP_OK ? values : std::vector<double>();
}
} // namespace

int main() {
    rap_error error = {"the top rows differ"};
    const std::vector<double> expected = top_rows(window, RAP_COMPACT, &error);
    emulator_settings()->memory = int64_t{1} << 42;
    emulator_settings()->last_blocks = 4 * (nx / WARP + 1);
    for (const rap_strategy strategy : {RAP_COMPACT, RAP_BRANCH, RAP_FUSED}) {
        const std::vector<double> found = top_rows(huge_rows, strategy, &error);
        if (found.empty() && strstr(error.message, "cudaMalloc")) {
            std::printf("skipped: this machine cannot map a terabyte of untouched memory\n");
            return 77;
        }
        if (expected.empty() || found != expected || !(expected[0] > 1)) {
            std::printf("failed: %s\n", error.message);
            return 1;
        }
    }
    std::printf("the top rows of %lld cells are right\n", static_cast<long long>(nx) * huge_rows);
    return 0;
}
