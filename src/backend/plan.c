/* Splits the grid, and makes a rank's plan. */
#include "backend/plan.h"

#include "support/error.h"

#include <inttypes.h>
#include <stdio.h>

_Static_assert((int)RAP_CHAR == SCHEME_CHAR && (int)RAP_COMP == SCHEME_COMP && (int)RAP_H1 == SCHEME_H1 &&
                   (int)RAP_H2 == SCHEME_H2 && (int)RAP_H3 == SCHEME_H3,
               "the physics numbers the schemes as the API does");

/* As `column_position`: from the middle, so that a grid about zero mirrors exactly. */
static double centre(const double range[2], int64_t cells, int64_t index) {
    const double count = (double)cells;
    return 0.5 * (range[0] + range[1]) +
           ((double)index + 0.5 * (1 - count)) * ((range[1] - range[0]) / count);
}

rap_point rap_grid_point(const rap_settings *settings, int64_t i, int64_t j) {
    const double y = settings->grid.ny ? centre(settings->grid.y, settings->grid.ny, j) : 0;
    return (rap_point){centre(settings->grid.x, settings->grid.nx, i), y, i, j};
}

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

static Method method_make(const rap_settings *settings, rap_block block) {
    const bool planar = settings->grid.ny > 0;
    const double width = settings->grid.x[1] - settings->grid.x[0];
    const double height = planar ? settings->grid.y[1] - settings->grid.y[0] : 0;
    Method method = {
        .gas = gas_make(gas_find(settings->gas.eos), settings->gas.gamma),
        .dimensions = planar ? 2 : 1,
        .scheme = (int)settings->scheme.name,
        .curvature = (int)settings->grid.geometry,
        .relative = settings->scheme.indicator == RAP_RELATIVE,
        .local = settings->scheme.splitting == RAP_LOCAL,
        .fallback = settings->scheme.fallback,
        .tracer = settings->tracer,
        .spacing = {width / (double)settings->grid.nx, planar ? height / (double)settings->grid.ny : 1},
        .cfl = settings->time.cfl,
        .x_middle = 0.5 * (settings->grid.x[0] + settings->grid.x[1]),
        .x_offset = (double)block.i0 + 0.5 * (1 - (double)settings->grid.nx),
    };
    const double angle[] = {1, 2 * M_PI, 4 * M_PI};
    method.volume = angle[method.curvature] * (method.spacing[0] * method.spacing[1]);
    for (int axis = 0; axis < method.dimensions; axis++) {
        const double share = method.spacing[axis] / fmax(width, height);
        method.level[axis] = 18 * (method.dimensions + 2) * settings->scheme.threshold * share * share;
    }
    return method;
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
        BoundaryKind *edge = &plan->boundary[2 * axis + end];
        const int beyond = end ? rank + 1 : rank - 1;
        const bool shared = ranks > 1 && ((beyond >= 0 && beyond < ranks) || *edge == BOUNDARY_PERIODIC);
        plan->neighbour[end] = shared ? (beyond + ranks) % ranks : -1;
        if (shared)
            *edge = BOUNDARY_RANK;
    }
    plan->counts_high[1 - axis] = true;
    plan->counts_high[axis] = rank == ranks - 1;
    plan->method = method_make(settings, plan->block);
    return RAP_OK;
}

rap_status plan_make(const rap_settings *settings, const rap_options *options, Plan *plan, rap_error *error) {
    TRY(rap_settings_check(settings, error));
    *plan = (Plan){.settings = rap_settings_resolve(settings)};
    if (options)
        plan->options = *options;
    return plan_take_slab(plan, rap_team_rank(plan->options.team), rap_team_size(plan->options.team), error);
}
