/* The exact solution that `initial = { left, right }` implies. It holds for an endless, straight tube without
 * sources. */
#include "case/loaded.h"

#include <math.h>

static rap_state sample(const rap_case *loaded, double x, double time) {
    const double elapsed = time - loaded->problem.settings.time.start;
    if (elapsed > 0)
        return rap_riemann_sample(loaded->riemann, (x - loaded->jump) / elapsed);
    return rap_riemann_sample(loaded->riemann, x < loaded->jump ? -INFINITY : INFINITY);
}

static rap_status exact(void *context, rap_point at, double time, rap_state *state, bool *known,
                        rap_error *error) {
    (void)error;
    *state = sample(context, at.x, time);
    *known = true;
    return RAP_OK;
}

/* A fixed side, or a wall beside gas at rest, acts like an endless tube until a wave arrives. */
static bool end_is_harmless(const rap_case *loaded, rap_side side) {
    const rap_settings *settings = &loaded->problem.settings;
    const rap_state before = rap_riemann_sample(loaded->riemann, side == RAP_X_MIN ? -INFINITY : INFINITY);
    const rap_state after = sample(loaded, settings->grid.x[side], settings->time.stop);
    const bool undisturbed = before.rho == after.rho && before.vx == after.vx && before.vy == after.vy &&
                             before.vz == after.vz && before.p == after.p;
    const rap_boundary kind = settings->boundary[side];
    return kind == RAP_OUTFLOW ||
           (undisturbed && (kind == RAP_FIXED || (kind == RAP_REFLECT && before.vx == 0)));
}

static bool crosses(rap_state state, rap_side flank) {
    return flank < RAP_Z_MIN ? state.vy != 0 || state.uy != 0 : state.vz != 0 || state.uz != 0;
}

static bool flank_is_harmless(const rap_case *loaded, rap_side side) {
    const bool along_wall = !crosses(loaded->initial.state, side) && !crosses(loaded->right, side);
    const rap_boundary kind = loaded->problem.settings.boundary[side];
    return kind == RAP_OUTFLOW || kind == RAP_PERIODIC || (kind == RAP_REFLECT && along_wall);
}

rap_status riemann_case_connect(rap_case *loaded, rap_error *error) {
    const rap_settings *settings = &loaded->problem.settings;
    if (loaded->problem.exact || isinf(loaded->jump) || settings->grid.geometry != RAP_CARTESIAN ||
        settings->sources.gravity || settings->sources.injection)
        return RAP_OK;
    const rap_status status =
        rap_riemann_create(settings, loaded->initial.state, loaded->right, &loaded->riemann, error);
    /* The solver refuses an inadmissible state in the same words however it was given. */
    if (status != RAP_OK)
        return status == RAP_NO_MEMORY ? status : RAP_OK;
    for (rap_side side = RAP_X_MIN; side <= RAP_Z_MAX; side++)
        if (!(side <= RAP_X_MAX ? end_is_harmless(loaded, side) : flank_is_harmless(loaded, side)))
            return RAP_OK;
    loaded->problem.exact = exact;
    return RAP_OK;
}
