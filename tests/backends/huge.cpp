// A stage on more than 2^31 cells. The emulator maps the memory without touching it and runs only each
// launch's last blocks, so the grid's last rows must come out as those of a small grid with the same cells.
#include "backend/plan.h"
#include "device/device.h"
#include "emulator.h"

#include <algorithm>
#include <cstdio>
#include <vector>

namespace {
// Only a window at the end of the last axis holds gas. This file is compiled for two momenta in 2D, and for
// three in 3D.
constexpr Index window = MOMENTA == 2 ? Index{1024, 64, 1} : Index{64, 16, 32};
constexpr int64_t thickness = MOMENTA == 2 ? window.j : window.k, compared = 8,
                  huge = (int64_t{1} << 22) + thickness;
// The last blocks of a launch in 3D fill no ghost cells, so the window has its own beyond the high ends of y
// and z.
constexpr int64_t beyond = MOMENTA == 3 ? GHOSTS : 0;
constexpr Box whole_window = {{0, 0, 0}, {window.i, window.j + beyond, window.k + beyond}};

std::vector<double> window_plane(const Plan &plan, int plane) {
    std::vector<double> values;
    FOR_EACH (at, whole_window) {
        const bool dense =
            (at.i / 50 + std::min(at.j, window.j - 1) / 5 + std::min(at.k, window.k - 1) / 3) % 7 == 0;
        const double wave = 0.001 * sin(0.01 * static_cast<double>(at.i)), u[] = {0.3, 0.2 + wave, 0.1};
        const Cell cell = cell_make(plan.method.gas, dense ? 3 : 1 + wave, u, 1);
        values.push_back(plane == PLANE_P ? cell.p : cell.U.of[plane - PLANE_D]);
    }
    return values;
}

rap_settings settings_for(Index cells, rap_strategy strategy) {
    rap_settings settings = rap_settings_default();
    settings.grid.nx = cells.i;
    settings.grid.ny = cells.j;
    settings.grid.y[1] = static_cast<double>(cells.j) / static_cast<double>(cells.i);
    if (MOMENTA == 3) {
        settings.grid.nz = cells.k;
        settings.grid.z[1] = static_cast<double>(cells.k) / static_cast<double>(cells.i);
    }
    settings.time.stop = 1;
    settings.scheme.fallback = false; // the cells before the window hold zeros
    settings.gpu.strategy = strategy;
    return settings;
}

// The densities of the last rows after one stage, away from the sides along x; empty after a failure.
std::vector<double> last_layers(int64_t length, rap_strategy strategy, rap_error *error) {
    const Index cells = index_with(window, LAST, length);
    const rap_settings settings = settings_for(cells, strategy);
    Plan plan;
    if (plan_make(&settings, nullptr, &plan, error) != RAP_OK)
        return {};
    for (Constant &level : plan.method.level)
        level = constant_make(1e-3);
    plan_take_units(&plan, 1, 0);
    Device device = {};
    const BoundaryCells sides[SIDES] = {};
    device.plan = &plan;
    device.multiprocessors = 1;
    device_allocate(&device, sides);
    if (device.status == RAP_OK) {
        for (int plane = 0; plane < FLOW_PLANES; plane++)
            upload_part(&device, device_state(&device, 0).plane[plane], true,
                        {index_with({0, 0, 0}, LAST, length - thickness),
                         {cells.i, cells.j + beyond, cells.k + beyond}},
                        window_plane(plan, plane).data());
        StepRequest request = {};
        request.speed[0] = request.speed[1] = request.speed[2] = 1;
        request.step.dt = plan.method.cfl * plan.method.spacing[0];
        device_look(&device, &request);
    }
    for (int axis = 0; axis < MOMENTA; axis++)
        if (strategy == RAP_COMPACT) {
            launch_flags(&device, axis, true);
            launch_smooth(&device, axis);
            launch_troubled(&device, axis);
        } else if (strategy == RAP_BRANCH || axis == 2) {
            launch_branch(&device, axis);
        }
    device.multiprocessors = 1 << 30; // a block for each tile
    if (strategy == RAP_FUSED)
        launch_fused(&device);
    else
        launch_update(&device);
    const Box part = {index_with({GHOSTS, cells.j - 1, 0}, LAST, length - compared),
                      index_moved(cells, 0, -GHOSTS)};
    std::vector<double> values(static_cast<size_t>(box_count(part)));
    if (device.status == RAP_OK)
        download_part(&device, device_state(&device, 1).plane[PLANE_D], true, part, values.data());
    device_free(&device);
    return device_status(&device, error) == RAP_OK ? values : std::vector<double>();
}
} // namespace

int main() {
    rap_error error = {"the last layers differ"};
    const std::vector<double> expected = last_layers(thickness, RAP_COMPACT, &error);
    emulator_settings()->memory = int64_t{1} << 42;
    emulator_settings()->last_blocks = 4 * (1024 / WARP + 1);
    for (const rap_strategy strategy : {RAP_COMPACT, RAP_BRANCH, RAP_FUSED}) {
        const std::vector<double> found = last_layers(huge, strategy, &error);
        if (found.empty() && strstr(error.message, "cudaMalloc")) {
            std::printf("skipped: this machine cannot map a terabyte of untouched memory\n");
            return 77;
        }
        if (expected.empty() || found != expected || !(expected[0] > 1)) {
            std::printf("failed: %s\n", error.message);
            return 1;
        }
    }
    std::printf("the last layers of %lld cells are right\n",
                static_cast<long long>(window.i * window.j * window.k / thickness) * huge);
    return 0;
}
