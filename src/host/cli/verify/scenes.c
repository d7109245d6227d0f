/* The flows and boundaries of the small test problems. */
#include "cli/verify/scenes.h"

#include "settings/grid.h"
#include "support/error.h"
#include "support/random.h"

#include <stddef.h>

Scene scene_make(Flow flow, int64_t nx, int64_t ny) {
    Scene scene = {.settings = rap_settings_default(), .flow = flow, .seed = 1};
    scene.settings.grid.nx = nx;
    scene.settings.grid.ny = ny;
    if (ny)
        scene.settings.grid.y[1] = 0.9 * (double)ny / (double)nx;
    scene.settings.time.stop = 1e6;
    return scene;
}

Scene scene_make_3d(Flow flow, int64_t nx, int64_t ny, int64_t nz, rap_boundary kind) {
    Scene scene = scene_make(flow, nx, ny);
    scene.settings.grid.nz = nz;
    scene.settings.grid.z[1] = 1.1 * (double)nz / (double)nx;
    scene.settings.vz = true;
    for (int side = RAP_X_MIN; side <= RAP_Z_MAX; side++)
        scene.settings.boundary[side] = kind;
    return scene;
}

void scene_stretch(Scene *scene, int choice) {
    rap_settings *settings = &scene->settings;
    rap_spacing *spacings[] = {&settings->grid.x_spacing, &settings->grid.y_spacing,
                               &settings->grid.z_spacing};
    double *ranges[] = {settings->grid.x, settings->grid.y, settings->grid.z};
    for (int axis = 0; axis < 3; axis++, choice /= 3) {
        *spacings[axis] = (rap_spacing)(choice % 3);
        ranges[axis][0] = *spacings[axis] == RAP_LOG ? ranges[axis][1] / 2 : 0;
    }
}

void scene_set_sources(Scene *scene, int choice) {
    scene->settings.sources.gravity = choice % 3 != 1;
    scene->settings.sources.injection = choice % 3 != 0;
    scene->settings.sources.strength = choice % 3 == 2;
}

void scene_set_sides(Scene *scene, rap_boundary x_min, rap_boundary x_max, rap_boundary y_min,
                     rap_boundary y_max) {
    rap_boundary *sides = scene->settings.boundary;
    sides[RAP_X_MIN] = x_min;
    sides[RAP_X_MAX] = x_max;
    if (scene->settings.grid.ny) {
        sides[RAP_Y_MIN] = y_min;
        sides[RAP_Y_MAX] = y_max;
    }
}

void scene_set_grid(Scene *scene, int grid, rap_boundary kind) {
    static const struct {
        rap_geometry geometry;
        rap_spacing x_spacing, y_spacing;
        double x_min, y[2];
    } grids[SCENE_GRIDS] = {
        {RAP_SPHERICAL, RAP_UNIFORM, RAP_UNIFORM, 0, {0, M_PI}},
        {RAP_SPHERICAL, RAP_LOG, RAP_UNIFORM, 0.2, {0, M_PI}},
        {RAP_SPHERICAL, RAP_LOG, RAP_MAPPED, 0.2, {0, M_PI / 2}},
        {RAP_SPHERICAL, RAP_UNIFORM, RAP_UNIFORM, 0.5, {1, 2}},
        {RAP_SPHERICAL, RAP_MAPPED, RAP_LOG, 0, {1, M_PI}},
        {RAP_CYLINDRICAL, RAP_UNIFORM, RAP_UNIFORM, 0, {0, 1}},
        {RAP_CYLINDRICAL, RAP_MAPPED, RAP_LOG, 0, {0.3, 1}},
        {RAP_CYLINDRICAL, RAP_LOG, RAP_MAPPED, 0.2, {-1, 0}},
        {RAP_CARTESIAN, RAP_LOG, RAP_UNIFORM, 0.2, {0, 1}},
        {RAP_CARTESIAN, RAP_UNIFORM, RAP_LOG, 0, {0.3, 1}},
        {RAP_CARTESIAN, RAP_MAPPED, RAP_UNIFORM, 0, {0, 1}},
        {RAP_CARTESIAN, RAP_UNIFORM, RAP_MAPPED, 0, {0, 1}},
    };
    rap_settings *settings = &scene->settings;
    settings->grid.geometry = grids[grid].geometry;
    settings->grid.x_spacing = grids[grid].x_spacing;
    settings->grid.x[0] = grids[grid].x_min;
    if (settings->grid.ny) {
        settings->grid.y_spacing = grids[grid].y_spacing;
        settings->grid.y[0] = grids[grid].y[0];
        settings->grid.y[1] = grids[grid].y[1];
    }
    for (int side = 0; side < (settings->grid.ny ? 4 : 2); side++)
        settings->boundary[side] = grid_axis(settings, side / 2).singular[side % 2] ? RAP_REFLECT : kind;
}

Scene scene_emptying(rap_geometry geometry, int64_t ny) {
    Scene scene = scene_make(FLOW_RECEDING, ny ? 6 : 24, ny);
    scene.settings.grid.geometry = geometry;
    scene.settings.time.cfl = ny ? 0.5 : 1;
    scene_set_sides(&scene, RAP_REFLECT, RAP_OUTFLOW, RAP_REFLECT, RAP_REFLECT);
    return scene;
}

/* The same numbers for all cells of a square patch, whichever rank asks and in whatever order. */
static Random patch_random(const Scene *scene, rap_point at, int64_t width) {
    const uint64_t column = (uint64_t)((at.i + 64) / width), row = (uint64_t)((at.j + 64) / width);
    Random random = {scene->seed * 1000003U + column * 7919U + row * 2654435761U};
    if (scene->settings.grid.nz)
        random.state += (uint64_t)((at.k + 64) / width) * 40503U;
    (void)random_between(&random, 0, 1);
    return random;
}

/* Density within `contrast` of 1, p / rho between `cold` and `hot`, and four-velocity up to `fast`. */
static rap_state random_state(const Scene *scene, rap_point at, int64_t width, double contrast, double cold,
                              double hot, double fast) {
    Random random = patch_random(scene, at, width);
    rap_state state = {.rho = random_decades(&random, 1 / contrast, contrast)};
    state.p = state.rho * random_decades(&random, cold, hot);
    const double speed = random_decades(&random, fast / 100, fast),
                 angle = random_between(&random, 0, 2 * M_PI);
    state.ux = speed * cos(angle);
    state.uy = speed * sin(angle);
    state.tracer = random_between(&random, 0, 1) < 0.5;
    state.uz = speed * random_between(&random, -1, 1);
    return state;
}

static rap_state beam_state(const Scene *scene, rap_point at) {
    const int64_t index[] = {at.i, at.j, at.k};
    int inward[3];
    for (int axis = 0; axis < 3; axis++)
        inward[axis] = (index[axis] < 0) - (index[axis] >= grid_axis(&scene->settings, axis).cells);
    if (!inward[0] && !inward[1] && !inward[2])
        return (rap_state){.rho = 1, .p = 0.01};
    return (rap_state){.rho = 1e-3,
                       .ux = 5 * inward[0],
                       .uy = 5 * inward[1],
                       .p = 0.01,
                       .tracer = 1,
                       .uz = 5 * inward[2] + 0.25};
}

static rap_state flow_state(const Scene *scene, rap_point at) {
    const bool solid = scene->settings.grid.nz;
    const double x = 2 * M_PI * at.x, y = 2 * M_PI * at.y / scene->settings.grid.y[1],
                 z = solid ? 2 * M_PI * at.z / scene->settings.grid.z[1] : 0;
    switch (scene->flow) {
    case FLOW_SMOOTH: {
        const double wave = sin(x + y + z);
        return (rap_state){.rho = 2 + 0.01 * wave, .vx = 0.4, .vy = -0.2, .p = 1, .tracer = wave, .vz = 0.3};
    }
    case FLOW_PATCHES:
        return random_state(scene, at, 14, 3, 0.1, 10, 2);
    case FLOW_NOISE:
        return random_state(scene, at, 1, 2, 0.5, 2, 0.5);
    case FLOW_VIOLENT:
        return random_state(scene, at, 3, 1e3, 1e-6, 1e3, 100);
    case FLOW_BLAST:
    case FLOW_BLAST_AT_REST: {
        const bool hot = at.i % 128 / 3 == 23 && at.j / 2 == (scene->settings.grid.ny ? 8 : 0) && at.k < 2;
        if (scene->flow == FLOW_BLAST_AT_REST)
            return (rap_state){.rho = 1, .p = hot ? 100 : 1e-8, .tracer = hot};
        return (rap_state){.rho = 1, .vx = 0.1, .p = hot ? 100 : 0.1, .tracer = hot};
    }
    case FLOW_BEAM:
        return beam_state(scene, at);
    case FLOW_COLD:
        return (rap_state){.rho = 1 + 0.2 * cos(x + y),
                           .vx = 0.4 * sin(x),
                           .vy = 0.3 * sin(y),
                           .p = 1e-9,
                           .vz = 0.2 * sin(x + z)};
    case FLOW_RECEDING:
        return (rap_state){.rho = 1 + 0.1 * (double)(at.j % 3), .ux = 100, .p = 1e-4, .tracer = at.i < 2};
    case FLOW_FLOOD: {
        rap_state state = random_state(scene, at, 1, 2, 0.5, 2, 0.5);
        const double excess = at.i < 0 || at.i >= scene->settings.grid.nx ? 1e7 : 1;
        state.rho *= excess;
        state.p *= excess;
        return state;
    }
    default: {
        const bool dense = (at.i + 64) % 5 == 2 && (at.j + 64) % 5 == (scene->settings.grid.ny ? 2 : 4) &&
                           (at.k + 64) % 5 == (solid ? 2 : 4);
        return dense ? (rap_state){.rho = 1, .p = 1e-3, .tracer = 1} : (rap_state){.rho = 1e-8, .p = 1e-12};
    }
    }
}

/* Slow and warm enough for single precision, with room for an engine to swell it. */
static rap_state within_single(rap_state state, rap_scheme scheme) {
    const double speed = hypot(hypot(state.ux, state.uy), state.uz), slowing = speed > 30 ? 30 / speed : 1;
    state.ux *= slowing;
    state.uy *= slowing;
    state.uz *= slowing;
    const double u2 = pow(speed * slowing, 2) + pow(hypot(hypot(state.vx, state.vy), state.vz), 2);
    state.p = fmin(fmax(state.p, 2e-5 * (u2 + (scheme == RAP_COMP || scheme == RAP_H1)) * state.rho),
                   100 * state.rho);
    return state;
}

static rap_status initial(void *context, rap_point at, rap_state *state, rap_error *error) {
    const Scene *scene = context;
    (void)error;
    *state = flow_state(scene, at);
    if (!scene->settings.vz)
        state->vz = state->uz = 0;
    if (scene->settings.scheme.precision == RAP_SINGLE)
        *state = within_single(*state, scene->settings.scheme.name);
    if (scene->settings.grid.geometry == RAP_SPHERICAL && !scene->settings.grid.ny)
        state->vy = state->uy = 0;
    if (scene->spotted)
        state->tracer = (at.i + 64) % 94 / 3 == 1 && (at.j + 3) % 31 < 5 && at.k < 3 ? 1 : 0.25;
    if (!scene->settings.tracer)
        state->tracer = 0;
    return RAP_OK;
}

static bool side_varies(void *context, rap_side which, rap_point at) {
    (void)context;
    return (at.i + at.j + at.k + 64 + which) % 5 != 0;
}

static rap_status driven_side(void *context, rap_side which, rap_point at, double time, rap_boundary *kind,
                              rap_state *state, rap_error *error) {
    const Scene *scene = context;
    const rap_boundary kinds[] = {RAP_FIXED, RAP_REFLECT, RAP_OUTFLOW};
    /* Cells, by light. */
    const double crossed = side_varies(context, which, at) ? time * (double)scene->settings.grid.nx : 0;
    const int64_t along = (which < RAP_Y_MIN ? at.j : at.i) + (which < RAP_Z_MIN ? at.k : at.j);
    *kind = kinds[((along + (int64_t)(4 * crossed)) / 4 + which) % 3];
    if (scene->flow == FLOW_FLOOD && crossed < 2)
        *kind = RAP_REFLECT;
    if (*kind != RAP_FIXED)
        return RAP_OK;
    if (scene->flow != FLOW_BEAM)
        at.i += 1000; /* a state that the grid does not hold */
    const rap_status status = initial(context, at, state, error);
    const double swell = 1 + 0.5 * sin(crossed);
    state->rho *= swell;
    state->ux *= swell;
    state->tracer *= swell;
    return status;
}

static rap_status side(void *context, rap_side which, rap_point at, rap_boundary *kind, rap_state *state,
                       rap_error *error) {
    return driven_side(context, which, at, 0, kind, state, error);
}

static rap_status gravity(void *context, rap_point at, double g[3], rap_error *error) {
    const rap_settings *settings = &((const Scene *)context)->settings;
    (void)error;
    g[0] = -0.5 - at.x;
    g[1] = settings->grid.ny ? 0.3 * cos(5 * at.y) : 0;
    g[2] = settings->vz ? 0.2 + at.z : 0;
    return RAP_OK;
}

/* In most cells of a box that starts within a vector. */
static rap_status injection(void *context, rap_point at, double *rate, rap_state *state, rap_error *error) {
    if (at.i < 3 || at.i > 20 || at.j > 13 || at.k > 7 || (at.i + at.j) % 4 == 0)
        return RAP_OK;
    *rate = 2 + at.x;
    at.i += 2000;
    TRY(initial(context, at, state, error));
    state->tracer *= 2;
    return RAP_OK;
}

static rap_status strength(void *context, double time, double *value, rap_error *error) {
    (void)error;
    *value = fmax(cos(2 * time * (double)((const Scene *)context)->settings.grid.nx), 0);
    return RAP_OK;
}

/* NULL for too many cells, which a solver then refuses. */
static const double *fill_mapping(double *mapping, rap_spacing spacing, int64_t cells) {
    if (spacing != RAP_MAPPED || cells > MOST_MAPPED_CELLS)
        return NULL;
    for (int64_t point = 0; point <= 2 * cells; point++)
        mapping[point] = sinh((double)point / (double)cells) / sinh(2);
    return mapping;
}

rap_problem scene_problem(Scene *scene) {
    rap_settings settings = scene->settings;
    for (int axis = 0; axis < 3; axis++) {
        const GridAxis along = grid_axis(&settings, axis);
        *grid_mapping(&settings, axis) = fill_mapping(scene->mappings[axis], along.spacing, along.cells);
    }
    return (rap_problem){.settings = settings,
                         .context = scene,
                         .initial = initial,
                         .side = side,
                         .driven_side = driven_side,
                         .side_varies = side_varies,
                         .gravity = gravity,
                         .injection = injection,
                         .strength = strength};
}
