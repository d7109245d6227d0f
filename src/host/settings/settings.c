/* The settings' defaults, and what makes a set of them valid. */
#include "physics/method.h"
#include "settings/grid.h"
#include "settings/keys.h"
#include "settings/lists.h"
#include "support/error.h"
#include "support/numbers.h"

#include <inttypes.h>
#include <math.h>

/* Far beyond any machine, and small enough that cells times bytes fits in 63 bits. */
static const double MAX_CELLS = 1e15;
/* Counts are stored as doubles in text, which are exact up to here. */
static const int64_t MAX_COUNT = (int64_t)1 << 53;
enum { MAX_OUTPUTS = 100000 };

#define REFUSE(...) FAIL(error, RAP_BAD_INPUT, __VA_ARGS__)
#define SHOWN(value) (number_text(value).text)

rap_settings rap_settings_default(void) {
    return (rap_settings){
        .grid = {.x = {0, 1}, .y = {0, 1}, .z = {0, 1}},
        .gas = {.eos = "ideal", .gamma = 5.0 / 3.0},
        .time = {.cfl = RAP_AUTOMATIC},
        .scheme = {.name = RAP_H2, .threshold = RAP_AUTOMATIC, .fallback = true, .safeguards = true},
        .gpu = {.strategy = RAP_FASTEST, .device = RAP_AUTOMATIC, .graphs = true},
        .output = {.snapshots = true},
        .frames = {.stride = 1},
    };
}

static double default_threshold(const rap_settings *settings) {
    if (settings->scheme.indicator == RAP_RELATIVE)
        return 10;
    return settings->scheme.name == RAP_H3 ? 1 : settings->grid.ny ? 40 : 20;
}

rap_settings rap_settings_resolve(const rap_settings *settings) {
    rap_settings resolved = *settings;
    if (resolved.time.cfl == RAP_AUTOMATIC)
        resolved.time.cfl = settings->grid.nz ? 0.3 : settings->grid.ny ? 0.4 : 0.5;
    resolved.vz = settings->vz || settings->grid.nz;
    if (resolved.scheme.threshold == RAP_AUTOMATIC)
        resolved.scheme.threshold = default_threshold(settings);
    if (!resolved.frames.stride) /* as an initialiser that does not know the member leaves it */
        resolved.frames.stride = 1;
    if (!resolved.frames.fields)
        resolved.frames.fields = 1U << RAP_FRAME_RHO | 1U << RAP_FRAME_VX | 1U << RAP_FRAME_VY |
                                 1U << RAP_FRAME_P | (settings->tracer ? 1U << RAP_FRAME_TRACER : 0) |
                                 (resolved.vz ? 1U << RAP_FRAME_VZ : 0);
    return resolved;
}

static rap_status check_choices(const rap_settings *settings, rap_error *error) {
    const rap_key *key = NULL;
    for (int n = 0; (key = rap_key_at(n)); n++)
        if (key->type == RAP_KEY_CHOICE && key_chosen(key, settings) < 0)
            return REFUSE("%s holds none of its choices, such as '%s'", key->name, rap_key_choice(key, 0));
    return RAP_OK;
}

static double cell_width(const double range[2], int64_t cells) {
    return (range[1] - range[0]) / (double)cells;
}

static rap_status check_axis(char axis, const double range[2], int64_t cells, rap_error *error) {
    if (cells < GHOSTS)
        return REFUSE("grid.n%c is %" PRId64 ": too few cells; the stencil needs at least %d%s", axis, cells,
                      GHOSTS,
                      axis == 'y'   ? " (leave grid.ny out for a 1D run)"
                      : axis == 'z' ? " (leave grid.nz out for a 2D run)"
                                    : "");
    if (!(range[0] < range[1] && isfinite(range[1] - range[0])))
        return REFUSE("grid.%c is {%s, %s}: it must be finite and go from low to high", axis, SHOWN(range[0]),
                      SHOWN(range[1]));
    /* The indicator and the volumes take powers of lengths, which must stay normal numbers. */
    const double width = cell_width(range, cells), farthest = fmax(fabs(range[0]), fabs(range[1]));
    if (width < 1e-100 || farthest > 1e100)
        return REFUSE("grid.%c is {%s, %s}: lengths must lie between 1e-100 and 1e100; choose other units",
                      axis, SHOWN(range[0]), SHOWN(range[1]));
    if (farthest + width / 2 == farthest)
        return REFUSE("grid.%c is too narrow for grid.n%c = %" PRId64
                      ": the cells' centres round to one number",
                      axis, axis, cells);
    return RAP_OK;
}

static rap_status check_grid(const rap_settings *settings, rap_error *error) {
    const double cells =
        (double)settings->grid.nx * fmax((double)settings->grid.ny, 1) * fmax((double)settings->grid.nz, 1);
    if (cells > MAX_CELLS)
        return REFUSE("%s give %s cells: too large for any machine's memory",
                      settings->grid.nz ? "grid.nx, grid.ny and grid.nz" : "grid.nx and grid.ny",
                      SHOWN(cells));
    if (settings->grid.nz && !settings->grid.ny)
        return REFUSE(
            "grid.nz needs grid.ny: a 2D grid has the axes x and y, also where y stands for a cylinder's z");
    for (int axis = 0; axis < grid_dimensions(settings); axis++) {
        const GridAxis along = grid_axis(settings, axis);
        TRY(check_axis(along.name,
                       axis == 2 ? settings->grid.z
                       : axis    ? settings->grid.y
                                 : settings->grid.x,
                       along.cells, error));
        TRY(grid_check_spacing(&along, error));
    }
    return RAP_OK;
}

static rap_status check_sides(const rap_settings *settings, rap_error *error) {
    for (int side = 0; side < 2 * grid_dimensions(settings); side++)
        if (settings->boundary[side] == RAP_PERIODIC && settings->boundary[side ^ 1] != RAP_PERIODIC)
            return REFUSE("boundary.%s is periodic, so boundary.%s must be periodic too",
                          key_side_name((rap_side)side), key_side_name((rap_side)(side ^ 1)));
    return RAP_OK;
}

static rap_status check_polar_angle(const rap_settings *settings, rap_error *error) {
    const GridAxis theta = grid_axis(settings, 1);
    if (theta.low < 0 || theta.high > M_PI)
        return REFUSE(
            "grid.y is {%s, %s}, but in spherical geometry y is the polar angle in radians, from 0 to pi",
            SHOWN(theta.low), SHOWN(theta.high));
    if (settings->boundary[RAP_Y_MIN] == RAP_PERIODIC)
        return REFUSE("boundary.y_min cannot be periodic: in spherical geometry y is the polar angle");
    for (int end = 0; end < 2; end++)
        if (theta.singular[end] && settings->boundary[RAP_Y_MIN + end] != RAP_REFLECT)
            return REFUSE("boundary.%s lies on a pole, and must be 'reflect'",
                          key_side_name((rap_side)(RAP_Y_MIN + end)));
    return RAP_OK;
}

static rap_status check_geometry(const rap_settings *settings, rap_error *error) {
    if (settings->grid.geometry == RAP_CARTESIAN)
        return RAP_OK;
    if (settings->grid.nz)
        return REFUSE("a 3D grid must be Cartesian; leave grid.nz out for an axisymmetric run, or use a "
                      "Cartesian grid whose x_spacing and y_spacing are fine near the axis");
    if (settings->vz)
        return REFUSE("a curved grid has no third velocity, so gas cannot rotate about its axis; on an r-z "
                      "grid the velocity along z is vy. For rotation use a 3D Cartesian grid");
    if (settings->grid.geometry == RAP_SPHERICAL && grid_dimensions(settings) == 2)
        TRY(check_polar_angle(settings, error));
    if (settings->grid.x[0] < 0)
        return REFUSE("grid.x starts at %s, but in curved geometry x is the radius and cannot be negative",
                      SHOWN(settings->grid.x[0]));
    if (settings->boundary[RAP_X_MAX] == RAP_PERIODIC)
        return REFUSE("boundary.x_max cannot be periodic: in curved geometry x is the radius");
    if (settings->grid.x[0] == 0 && settings->boundary[RAP_X_MIN] != RAP_REFLECT)
        return REFUSE("boundary.x_min lies on the axis, at radius 0, and must be 'reflect'");
    return RAP_OK;
}

/* The first-order fallback keeps states admissible while dt times the sum of the axes' lambda / dx is at
 * most 1. */
static rap_status check_step(const rap_settings *settings, rap_error *error) {
    const double cfl = settings->time.cfl, largest = 1.0 / grid_dimensions(settings);
    if (!(cfl > 0))
        return REFUSE("time.cfl is %s: it must be positive", SHOWN(cfl));
    if (cfl > largest)
        return REFUSE("time.cfl is %s, which is unstable: in %dD it can be at most %s", SHOWN(cfl),
                      grid_dimensions(settings), SHOWN(largest));
    double width = cell_width(settings->grid.x, settings->grid.nx);
    for (int axis = 1; axis < grid_dimensions(settings); axis++) {
        const GridAxis along = grid_axis(settings, axis);
        width = fmin(width, grid_mean_width(&along));
    }
    if (settings->time.step == RAP_STEP_CONVERGENCE && cfl * cbrt(width * width) > largest)
        return REFUSE(
            "time.step 'convergence' takes steps of cfl dx^(5/3), which are unstable with cells as wide "
            "as %s; use more cells, a lower time.cfl, or time.step 'cfl'",
            SHOWN(width));
    if (settings->time.max_steps < 0 || settings->time.max_steps > MAX_COUNT)
        return REFUSE("time.max_steps is %" PRId64 ": it must be from 1 to 2^53, or 0 for no limit",
                      settings->time.max_steps);
    return RAP_OK;
}

/* `files` is what the key spaces out, and `zero` what 0 means. */
static rap_status check_interval(const rap_settings *settings, const char *key, double every,
                                 const char *files, const char *zero, rap_error *error) {
    const double start = settings->time.start, stop = settings->time.stop;
    if (!(every >= 0 && isfinite(every)))
        return REFUSE("%s is %s: it must be a positive time, or 0 for %s", key, SHOWN(every), zero);
    if (every > 0 && (stop - start) / every > MAX_OUTPUTS)
        return REFUSE("%s is %s, which gives %s %s; the limit is %d", key, SHOWN(every),
                      SHOWN(ceil((stop - start) / every)), files, MAX_OUTPUTS);
    const double latest = fmax(fabs(start), fabs(stop));
    if (every > 0 && latest + every / 2 == latest)
        return REFUSE("%s is %s: too short to tell times near %s apart", key, SHOWN(every), SHOWN(latest));
    return RAP_OK;
}

static rap_status check_times(const rap_settings *settings, rap_error *error) {
    const double start = settings->time.start, stop = settings->time.stop;
    if (!isfinite(start))
        return REFUSE("time.start is %s: it must be finite", SHOWN(start));
    if (!(stop > start && isfinite(stop - start)))
        return REFUSE("time.stop is %s: it must be finite and later than time.start (%s)", SHOWN(stop),
                      SHOWN(start));
    return RAP_OK;
}

/* A time past time.stop is let be: a restart may go that far. */
static rap_status check_output(const rap_settings *settings, rap_error *error) {
    const int count = settings->output.times.count;
    if (count < 0 || count > RAP_MOST_TIMES)
        return REFUSE("output.times has %d times: it takes from 0 to %d", count, RAP_MOST_TIMES);
    for (int n = 0; n < count; n++) {
        const double time = settings->output.times.at[n];
        if (!(time >= settings->time.start && isfinite(time)))
            return REFUSE("output.times holds %s: each time must be finite, and not before time.start (%s)",
                          SHOWN(time), SHOWN(settings->time.start));
    }
    if (settings->output.keep < 0 || settings->output.keep > MAX_COUNT)
        return REFUSE("output.keep is %" PRId64
                      ": it must be the number of snapshots that stay, or 0 for all",
                      settings->output.keep);
    return check_interval(settings, "output.every", settings->output.every, "snapshots",
                          "the first and last state only", error);
}

static rap_status check_frames(const rap_settings *settings, rap_error *error) {
    if (settings->frames.stride < 1 || settings->frames.stride > MAX_COUNT)
        return REFUSE("frames.stride is %" PRId64 ": it must be 1 for every cell, or more to thin them",
                      settings->frames.stride);
    if (settings->frames.slice != RAP_NO_SLICE && !settings->grid.nz)
        return REFUSE("frames.slice needs a 3D grid");
    if (!isfinite(settings->frames.slice_at))
        return REFUSE("frames.slice_at is %s: it must be finite", SHOWN(settings->frames.slice_at));
    if (settings->frames.fields >> (unsigned)FRAME_FIELDS)
        return REFUSE("frames.fields has a bit that stands for no field");
    return check_interval(settings, "frames.every", settings->frames.every, "frames", "no frames", error);
}

static rap_status check_constants(const rap_settings *settings, rap_error *error) {
    if (!(settings->gas.gamma > 1 && settings->gas.gamma <= 2))
        return REFUSE("gas.gamma is %s: it must be above 1 and at most 2, or sound would outrun light",
                      SHOWN(settings->gas.gamma));
    if (!(settings->scheme.threshold >= 0 && isfinite(settings->scheme.threshold)))
        return REFUSE("scheme.threshold is %s: it must be finite and not negative",
                      SHOWN(settings->scheme.threshold));
    if (settings->scheme.precision == RAP_SINGLE && !settings->scheme.fallback)
        return REFUSE("single precision needs scheme.fallback, since its fluxes can overflow at extreme "
                      "contrasts; set that, or scheme.precision = \"double\"");
    if (settings->gpu.device < RAP_AUTOMATIC)
        return REFUSE("gpu.device is %d: devices are numbered from 0", settings->gpu.device);
    return RAP_OK;
}

rap_status rap_settings_check(const rap_settings *settings, rap_error *error) {
    const rap_settings resolved = rap_settings_resolve(settings);
    TRY(check_choices(&resolved, error));
    TRY(check_grid(&resolved, error));
    TRY(check_geometry(&resolved, error));
    TRY(check_sides(&resolved, error));
    TRY(check_step(&resolved, error));
    TRY(check_times(&resolved, error));
    TRY(check_output(&resolved, error));
    TRY(check_frames(&resolved, error));
    return check_constants(&resolved, error);
}
