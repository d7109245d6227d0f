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

int64_t plan_cells(const Plan *plan) {
    int64_t cells = 1;
    for (int axis = 0; axis < AXES; axis++)
        cells *= grid_axis(&plan->settings, axis).cells;
    return cells;
}

int64_t plan_faces(const Plan *plan) {
    int64_t faces = 0;
    for (int axis = 0; axis < plan->method.dimensions; axis++)
        faces += plan_cells(plan) + plan_cells(plan) / grid_axis(&plan->settings, axis).cells;
    return faces;
}

int64_t plan_halo_cells(const Plan *plan) {
    const Layout layout = plan_layout(plan, 8);
    int64_t most = 1;
    for (int axis = 0; axis < AXES; axis++) {
        const int64_t cells = box_count(side_layers(&layout, 2 * axis, 0, GHOSTS, 1));
        most = plan_is_cut(plan, axis) && cells > most ? cells : most;
    }
    return most;
}

rap_point plan_point(const Plan *plan, Index at) {
    return rap_grid_point_3d(&plan->settings, plan->block.i0 + at.i, plan->block.j0 + at.j,
                             plan->block.k0 + at.k);
}

void plan_name_point(const Plan *plan, rap_point at, char *text, size_t size) {
    if (plan->method.dimensions == 3)
        (void)snprintf(text, size, "x = %g, y = %g, z = %g (cell %" PRId64 ", %" PRId64 ", %" PRId64 ")",
                       at.x, at.y, at.z, at.i, at.j, at.k);
    else if (plan->method.dimensions == 2)
        (void)snprintf(text, size, "x = %g, y = %g (cell %" PRId64 ", %" PRId64 ")", at.x, at.y, at.i, at.j);
    else
        (void)snprintf(text, size, "x = %g (cell %" PRId64 ")", at.x, at.i);
}

rap_status plan_refuse_size(const Plan *plan, double needed, double available, const char *memory,
                            const char *units, rap_error *error) {
    static const char *const keys[] = {"grid.nx", "grid.nx and grid.ny", "grid.nx, grid.ny and grid.nz"};
    const int dimensions = plan->method.dimensions;
    const double fitting = (double)plan_cells(plan) * available / needed, gib = 1 << 30;
    return FAIL(error, RAP_NO_MEMORY,
                "the grid needs %.3g GiB of %s and there are %.3g GiB; about %.0f cells%s would fit: lower "
                "%s, or use more %s",
                needed / gib, memory, available / gib, floor(0.97 * pow(fitting, 1.0 / dimensions)),
                dimensions > 1 ? " a side" : "", keys[dimensions - 1], units);
}

static Method method_make(const rap_settings *settings) {
    const GridAxis axes[] = {grid_axis(settings, 0), grid_axis(settings, 1), grid_axis(settings, 2)};
    Method method = {
        .gas = gas_make(gas_find(settings->gas.eos), settings->gas.gamma),
        .dimensions = grid_dimensions(settings),
        .momenta = settings->vz ? 3 : 2,
        .scheme = (int)settings->scheme.name,
        .relative = settings->scheme.indicator == RAP_RELATIVE,
        .local = settings->scheme.splitting == RAP_LOCAL,
        .fallback = settings->scheme.fallback,
        .safeguards = settings->scheme.safeguards,
        .tracer = settings->tracer,
        .driven =
            (settings->sources.injection && settings->sources.strength) || grid_has_driven_side(settings),
        .gravitates = settings->sources.gravity,
        .injects = settings->sources.injection,
        .single = settings->scheme.precision == RAP_SINGLE,
        .uniform = grid_is_uniform(settings),
        .spherical = settings->grid.geometry == RAP_SPHERICAL,
        .cfl = settings->time.cfl,
        .length = ldexp(1, ilogb(grid_width(&axes[0], axes[0].cells / 2))),
    };
    for (int axis = 0; axis < AXES; axis++) {
        method.curved[axis] = axes[axis].area != AREA_CONSTANT;
        method.spacing[axis] = method.least_width[axis] = grid_mean_width(&axes[axis]);
        method.drain_rate[axis] = constant_make(0.75 * method.length / spacing_length(&method, axis));
    }
    method.volume = grid_angle(settings) * (method.spacing[0] * method.spacing[1]) * method.spacing[2];
    /* Where cells differ in length, the indicator's dx / L is that of the axis with most cells. */
    bool alike = !method.curved[1];
    double longest = 0, most = 0;
    for (int axis = 0; axis < method.dimensions; axis++) {
        alike = alike && axes[axis].spacing == RAP_UNIFORM;
        longest = fmax(axes[axis].high - axes[axis].low, longest);
        most = fmax((double)axes[axis].cells, most);
    }
    for (int axis = 0; axis < method.dimensions; axis++) {
        const double share = alike ? method.spacing[axis] / longest : 1 / most;
        method.level[axis].in_double =
            18 * (method.dimensions == 1 ? 3 : 4) * settings->scheme.threshold * share * share;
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

/* Into how many parts each axis is cut: so that the borders are least, and each part holds a halo. */
static rap_status choose_parts(const rap_settings *settings, int ranks, int parts[AXES], rap_error *error) {
    const int last = grid_dimensions(settings) - 1;
    const GridAxis y = grid_axis(settings, 1), along = grid_axis(settings, last);
    int64_t least = INT64_MAX;
    for (int rows = 1; rows <= (last == 2 ? ranks : 1); rows++) {
        const int slabs = ranks / rows;
        const int64_t borders = (rows - 1) * along.cells + (slabs - 1) * y.cells;
        if (ranks % rows || along.cells / slabs < GHOSTS || (rows > 1 && y.cells / rows < GHOSTS) ||
            borders >= least)
            continue;
        least = borders;
        parts[1] = rows;
        parts[last] = slabs;
    }
    if (least < INT64_MAX)
        return RAP_OK;
    if (last == 2)
        return FAIL(error, RAP_BAD_INPUT,
                    "%d ranks cannot share grid.ny = %" PRId64 " and grid.nz = %" PRId64
                    ": each needs %d cells along both, so use the product of a number up to %" PRId64
                    " and one up to %" PRId64,
                    ranks, y.cells, along.cells, GHOSTS, y.cells / GHOSTS, along.cells / GHOSTS);
    return FAIL(error, RAP_BAD_INPUT,
                "%d ranks are too many for grid.n%c = %" PRId64 ": each needs %d %s, so use at most %" PRId64,
                ranks, along.name, along.cells, GHOSTS, last ? "rows" : "cells", along.cells / GHOSTS);
}

rap_status plan_take_block(Plan *plan, int rank, int ranks, rap_error *error) {
    const rap_settings *settings = &plan->settings;
    int parts[AXES] = {1, 1, 1};
    TRY(choose_parts(settings, ranks, parts, error));
    plan->method = method_make(settings);
    int64_t first[AXES], count[AXES];
    for (int axis = 0, stride = 1; axis < AXES; stride *= parts[axis++]) {
        const int own = rank / stride % parts[axis];
        const int64_t cells = grid_axis(settings, axis).cells, share = cells / parts[axis],
                      longer = cells % parts[axis];
        first[axis] = own * share + (own < longer ? own : longer);
        count[axis] = share + (own < longer);
        plan->counts_high[axis] = own == parts[axis] - 1;
        for (int side = 2 * axis; side < 2 * axis + 2; side++) {
            const BoundaryKind kind = axis < plan->method.dimensions
                                          ? boundary_kind_of(settings->boundary[side])
                                          : BOUNDARY_OUTFLOW;
            const int beyond = side % 2 ? own + 1 : own - 1;
            const bool shared =
                parts[axis] > 1 && ((beyond >= 0 && beyond < parts[axis]) || kind == BOUNDARY_PERIODIC);
            plan->neighbour[side] =
                shared ? rank + ((beyond + parts[axis]) % parts[axis] - own) * stride : -1;
            plan->boundary[side] = shared ? BOUNDARY_RANK : kind;
        }
    }
    plan->block = (rap_block){first[0], first[1], count[0], count[1], first[2], count[2]};
    return RAP_OK;
}

rap_status plan_make(const rap_settings *settings, const rap_options *options, Plan *plan, rap_error *error) {
    TRY(rap_settings_check(settings, error));
    for (int axis = 0; axis < AXES; axis++) {
        const GridAxis along = grid_axis(settings, axis);
        if (along.spacing == RAP_MAPPED && !along.mapping)
            return FAIL(error, RAP_BAD_INPUT, "grid.%c_spacing is 'mapped', but no mapping is given",
                        along.name);
    }
    *plan = (Plan){.settings = rap_settings_resolve(settings)};
    if (options)
        plan->options = *options;
    return plan_take_block(plan, rap_team_rank(plan->options.team), rap_team_size(plan->options.team), error);
}
