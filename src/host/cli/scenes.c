/* The flows and boundaries of the small test problems. */
#include "cli/scenes.h"

#include "support/random.h"

Scene scene_make(Flow flow, int64_t nx, int64_t ny) {
    Scene scene = {rap_settings_default(), flow, 1};
    scene.settings.grid.nx = nx;
    scene.settings.grid.ny = ny;
    if (ny)
        scene.settings.grid.y[1] = 0.9 * (double)ny / (double)nx;
    scene.settings.time.stop = 1e6;
    return scene;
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

/* The same numbers for all cells of a square patch, whichever rank asks and in whatever order. */
static Random patch_random(const Scene *scene, rap_point at, int64_t width) {
    const uint64_t column = (uint64_t)((at.i + 64) / width), row = (uint64_t)((at.j + 64) / width);
    Random random = {scene->seed * 1000003U + column * 7919U + row * 2654435761U};
    (void)random_between(&random, 0, 1);
    return random;
}

/* Density within `contrast` of 1, p / rho between `cold` and `hot`, and four-velocity up to `fast`. */
static rap_state random_state(Random random, double contrast, double cold, double hot, double fast) {
    rap_state state = {.rho = random_decades(&random, 1 / contrast, contrast)};
    state.p = state.rho * random_decades(&random, cold, hot);
    const double speed = random_decades(&random, fast / 100, fast),
                 angle = random_between(&random, 0, 2 * M_PI);
    state.ux = speed * cos(angle);
    state.uy = speed * sin(angle);
    state.tracer = random_between(&random, 0, 1) < 0.5;
    return state;
}

static rap_state flow_state(const Scene *scene, rap_point at) {
    switch (scene->flow) {
    case FLOW_SMOOTH: {
        const double wave = sin(2 * M_PI * (at.x + at.y / scene->settings.grid.y[1]));
        return (rap_state){.rho = 2 + 0.01 * wave, .vx = 0.4, .vy = -0.2, .p = 1, .tracer = wave};
    }
    case FLOW_PATCHES:
        return random_state(patch_random(scene, at, 14), 3, 0.1, 10, 2);
    case FLOW_NOISE:
        return random_state(patch_random(scene, at, 1), 2, 0.5, 2, 0.5);
    case FLOW_VIOLENT:
        return random_state(patch_random(scene, at, 3), 1e3, 1e-6, 1e3, 100);
    case FLOW_BLAST: {
        const bool hot = at.i % 128 / 3 == 23 && at.j / 2 == (scene->settings.grid.ny ? 8 : 0);
        return (rap_state){.rho = 1, .vx = 0.1, .p = hot ? 100 : 0.1, .tracer = hot};
    }
    default: {
        const bool dense = (at.i + 64) % 5 == 2 && (at.j + 64) % 5 == (scene->settings.grid.ny ? 2 : 4);
        return dense ? (rap_state){.rho = 1, .p = 1e-3, .tracer = 1} : (rap_state){.rho = 1e-8, .p = 1e-12};
    }
    }
}

static rap_status initial(void *context, rap_point at, rap_state *state, rap_error *error) {
    const Scene *scene = context;
    (void)error;
    *state = flow_state(scene, at);
    if (scene->settings.grid.geometry == RAP_SPHERICAL && !scene->settings.grid.ny)
        state->vy = state->uy = 0;
    if (!scene->settings.tracer)
        state->tracer = 0;
    return RAP_OK;
}

static rap_status side(void *context, rap_side which, rap_point at, rap_boundary *kind, rap_state *state,
                       rap_error *error) {
    const rap_boundary kinds[] = {RAP_FIXED, RAP_REFLECT, RAP_OUTFLOW};
    *kind = kinds[((which < RAP_Y_MIN ? at.j : at.i) / 4 + which) % 3];
    at.i += 1000; /* a state that the grid does not hold */
    return *kind == RAP_FIXED ? initial(context, at, state, error) : RAP_OK;
}

rap_problem scene_problem(Scene *scene) {
    return (rap_problem){.settings = scene->settings, .context = scene, .initial = initial, .side = side};
}
