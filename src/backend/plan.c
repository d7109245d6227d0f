/* Splits the grid, and makes a rank's plan. */
#include "backend/plan.h"

#include "physics/shortcuts.h"
#include "settings/grid.h"
#include "support/error.h"

#include <inttypes.h>
#include <stdio.h>

_Static_assert((int)RAP_CHAR == SCHEME_CHAR && (int)RAP_COMP == SCHEME_COMP && (int)RAP_H1 == SCHEME_H1 &&
                   (int)RAP_H2 == SCHEME_H2 && (int)RAP_H3 == SCHEME_H3 && (int)RAP_SHARP == SCHEME_SHARP,
               "the physics numbers the schemes as the API does");

void plan_name_point(const Plan *plan, rap_point at, char *text, size_t size) {
    if (plan->method.dimensions == 2)
        (void)snprintf(text, size, "x = %g, y = %g (cell %" PRId64 ", %" PRId64 ")", at.x, at.y, at.i, at.j);
    else
        (void)snprintf(text, size, "x = %g (cell %" PRId64 ")", at.x, at.i);
}

rap_status plan_refuse_size(const Plan *plan, double needed, double available, const char *memory,
                            const char *units, rap_error *error) {
    const bool planar = plan->method.dimensions == 2;
    const double fitting = (double)plan_cells(plan) * available / needed, gib = 1 << 30;
    return FAIL(error, RAP_NO_MEMORY,
                "the grid needs %.3g GiB of %s and there are %.3g GiB; about %.0f cells%s would fit: lower "
                "grid.nx%s, or use more %s",
                needed / gib, memory, available / gib, floor(0.97 * (planar ? sqrt(fitting) : fitting)),
                planar ? " a side" : "", planar ? " and grid.ny" : "", units);
}

static Method method_make(const rap_settings *settings) {
    const GridAxis axes[2] = {grid_axis(settings, 0), grid_axis(settings, 1)};
    Method method = {
        .gas = gas_make(gas_find(settings->gas.eos), settings->gas.gamma),
        .dimensions = settings->grid.ny ? 2 : 1,
        .scheme = (int)settings->scheme.name,
        .relative = settings->scheme.indicator == RAP_RELATIVE,
        .local = settings->scheme.splitting == RAP_LOCAL,
        .fallback = settings->scheme.fallback,
        .safeguards = settings->scheme.safeguards,
        .tracer = settings->tracer,
        .single = settings->scheme.precision == RAP_SINGLE,
        .uniform = grid_is_uniform(settings),
        .spherical = settings->grid.geometry == RAP_SPHERICAL,
        .cfl = settings->time.cfl,
        .length = ldexp(1, ilogb(grid_width(&axes[0], axes[0].cells / 2))),
    };
    for (int axis = 0; axis < 2; axis++) {
        method.curved[axis] = axes[axis].area != AREA_CONSTANT;
        method.spacing[axis] = method.least_width[axis] = grid_mean_width(&axes[axis]);
        method.drain_rate[axis] = constant_make(0.75 * method.length / spacing_length(&method, axis));
    }
    for (int side = 0; side < 2 * method.dimensions; side++)
        method.driven |= settings->boundary[side] == RAP_DRIVEN;
    method.volume = grid_angle(settings) * (method.spacing[0] * method.spacing[1]);
    /* Where cells differ in length, the indicator's dx / L is that of the axis with more cells. */
    const bool alike = !method.curved[1] && axes[0].spacing == RAP_UNIFORM && axes[1].spacing == RAP_UNIFORM;
    const double longest =
        fmax(axes[0].high - axes[0].low, settings->grid.ny ? axes[1].high - axes[1].low : 0);
    for (int axis = 0; axis < method.dimensions; axis++) {
        const double share =
            alike ? method.spacing[axis] / longest : 1 / fmax((double)axes[0].cells, (double)axes[1].cells);
        method.level[axis].in_double =
            18 * (method.dimensions + 2) * settings->scheme.threshold * share * share;
    }
    return method;
}

void plan_take_units(Plan *plan, double unit, double vacuum) {
    Method *method = &plan->method;
    method->unit = unit;
    method->volume *= unit;
    method->vacuum = constant_make(vacuum / unit);
    method->epsilon = constant_make(WENO_EPSILON / (unit * unit));
    for (int axis = 0; axis < method->dimensions; axis++) {
        method->level[axis] =
            constant_make(method->level[axis].in_double / (method->relative ? 1 : unit * unit));
        method->smooth_bound[axis] = constant_make(smoothness_bound(method, axis));
    }
}

static BoundaryKind boundary_kind_of(rap_boundary boundary) {
    switch (boundary) {
    case RAP_OUTFLOW:
        return BOUNDARY_OUTFLOW;
    case RAP_REFLECT:
        return BOUNDARY_REFLECT;
    case RAP_PERIODIC:
        return BOUNDARY_PERIODIC;
    default:
        return BOUNDARY_GIVEN;
    }
}

rap_status plan_take_slab(Plan *plan, int rank, int ranks, rap_error *error) {
    const rap_settings *settings = &plan->settings;
    const int axis = settings->grid.ny ? 1 : 0;
    const int64_t length = axis ? settings->grid.ny : settings->grid.nx;
    const int64_t share = length / ranks, longer = length % ranks;
    if (share < GHOSTS)
        return FAIL(error, RAP_BAD_INPUT,
                    "%d ranks are too many for %s = %" PRId64 ": each needs %d %s, so use at most %" PRId64,
                    ranks, axis ? "grid.ny" : "grid.nx", length, GHOSTS, axis ? "rows" : "cells",
                    length / GHOSTS);
    const int64_t first = rank * share + (rank < longer ? rank : longer), count = share + (rank < longer);
    plan->block = axis ? (rap_block){0, first, settings->grid.nx, count} : (rap_block){first, 0, count, 1};

    for (int side = 0; side < 4; side++)
        plan->boundary[side] =
            side / 2 <= axis ? boundary_kind_of(settings->boundary[side]) : BOUNDARY_OUTFLOW;
    for (int end = 0; end < 2; end++) {
        BoundaryKind *boundary = &plan->boundary[2 * axis + end];
        const int beyond = end ? rank + 1 : rank - 1;
        const bool shared = ranks > 1 && ((beyond >= 0 && beyond < ranks) || *boundary == BOUNDARY_PERIODIC);
        plan->neighbour[end] = shared ? (beyond + ranks) % ranks : -1;
        if (shared)
            *boundary = BOUNDARY_RANK;
    }
    plan->counts_high[1 - axis] = true;
    plan->counts_high[axis] = rank == ranks - 1;
    plan->method = method_make(settings);
    return RAP_OK;
}

rap_status plan_make(const rap_settings *settings, const rap_options *options, Plan *plan, rap_error *error) {
    TRY(rap_settings_check(settings, error));
    for (int axis = 0; axis < 2; axis++) {
        const GridAxis along = grid_axis(settings, axis);
        if (along.spacing == RAP_MAPPED && !along.mapping)
            return FAIL(error, RAP_BAD_INPUT, "grid.%c_spacing is 'mapped', but no mapping is given",
                        along.name);
    }
    *plan = (Plan){.settings = rap_settings_resolve(settings)};
    if (options)
        plan->options = *options;
    return plan_take_slab(plan, rap_team_rank(plan->options.team), rap_team_size(plan->options.team), error);
}
