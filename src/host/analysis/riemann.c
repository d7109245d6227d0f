/* The exact Riemann solution: the pressure at which the two waves leave the same velocity behind. */
#include "analysis/root.h"
#include "analysis/velocity.h"
#include "analysis/wave.h"
#include "support/error.h"

#include <rapidity/analysis.h>

#include <float.h>
#include <stdlib.h>

enum { LEFT, RIGHT };

struct rap_riemann {
    rap_state ahead[2], behind[2];
    Wave waves[2];
    WaveJump jumps[2];
};

static rap_status check_state(rap_state state, const char *side, rap_error *error) {
    if (!(state.rho > 0 && state.p > 0 && isnormal(state.p / state.rho)))
        return FAIL(error, RAP_BAD_INPUT,
                    "the %s state has rho = %g and p = %g; both must be positive and finite", side, state.rho,
                    state.p);
    if (has_four_velocity(state) && (state.vx != 0 || state.vy != 0 || state.vz != 0))
        return FAIL(error, RAP_BAD_INPUT,
                    "the %s state has both vx, vy, vz and ux, uy, uz; give only one set", side);
    const rap_state moving = with_four_velocity(state);
    if (!isfinite(moving.ux) || !isfinite(moving.uy) || !isfinite(moving.uz))
        return FAIL(error, RAP_BAD_INPUT, "the %s state's speed must be below 1, the speed of light", side);
    return RAP_OK;
}

/* The rapidity at which the gases behind the two waves would part. It rises with the pressure. */
static double parting(const void *context, double log_p) {
    const Wave *waves = context;
    return wave_jump(&waves[LEFT], log_p).behind.rapidity + wave_jump(&waves[RIGHT], log_p).behind.rapidity;
}

/* ln p between the waves: minus infinity for a vacuum, NaN where the numbers overflow. */
static double star_log_pressure(const Wave waves[2]) {
    const WavePoint *left = waves[LEFT].isentrope, *right = waves[RIGHT].isentrope;
    double low = fmin(left[waves[LEFT].count - 1].log_p, right[waves[RIGHT].count - 1].log_p);
    if (parting(waves, low) >= 0)
        return -INFINITY;
    double high = fmax(left->log_p, right->log_p);
    while (parting(waves, high) < 0) {
        if (high > log(DBL_MAX))
            return NAN;
        low = high;
        high += 4;
    }
    return root_find(parting, waves, 0, low, high);
}

static rap_status solve(rap_riemann *riemann, Gas gas, const rap_state states[2], rap_error *error) {
    for (int side = LEFT; side <= RIGHT; side++)
        TRY(wave_create(gas, with_four_velocity(states[side]), side == LEFT ? -1 : 1, &riemann->waves[side],
                        error));
    const double log_p = star_log_pressure(riemann->waves);
    for (int side = LEFT; side <= RIGHT; side++) {
        const WaveJump jump = wave_jump(&riemann->waves[side], log_p);
        riemann->jumps[side] = jump;
        riemann->ahead[side] = with_velocity(states[side]);
        riemann->behind[side] = wave_state(&riemann->waves[side], jump.behind);
        riemann->behind[side].tracer = states[side].tracer;
        if (isnan(jump.head + jump.tail) || !isfinite(riemann->behind[side].rho + riemann->behind[side].p))
            return FAIL(error, RAP_BAD_INPUT,
                        "the exact solution between the left and right states is beyond double precision");
    }
    return RAP_OK;
}

rap_status rap_riemann_create(const rap_settings *settings, rap_state left, rap_state right,
                              rap_riemann **riemann, rap_error *error) {
    *riemann = NULL;
    /* The gas is checked as a run's is, in settings that are otherwise sound. */
    rap_settings sound = rap_settings_default();
    sound.grid.nx = 100;
    sound.time.stop = 1;
    sound.gas = settings->gas;
    TRY(rap_settings_check(&sound, error));
    left = with_velocities_of(settings, left);
    right = with_velocities_of(settings, right);
    TRY(check_state(left, "left", error));
    TRY(check_state(right, "right", error));

    rap_riemann *made = calloc(1, sizeof *made);
    if (!made)
        return FAIL(error, RAP_NO_MEMORY, "no memory for the exact Riemann solution");
    const Gas gas = gas_make(gas_find(settings->gas.eos), settings->gas.gamma);
    const rap_status status = solve(made, gas, (rap_state[]){left, right}, error);
    if (status == RAP_OK)
        *riemann = made;
    else
        rap_riemann_destroy(made);
    return status;
}

void rap_riemann_destroy(rap_riemann *riemann) {
    if (!riemann)
        return;
    wave_destroy(&riemann->waves[LEFT]);
    wave_destroy(&riemann->waves[RIGHT]);
    free(riemann);
}

rap_riemann_star rap_riemann_star_state(const rap_riemann *riemann) {
    const rap_state left = riemann->behind[LEFT], right = riemann->behind[RIGHT];
    return (rap_riemann_star){left.p, 0.5 * (left.vx + right.vx), left.rho, right.rho};
}

rap_state rap_riemann_sample(const rap_riemann *riemann, double speed) {
    if (isnan(speed))
        return (rap_state){.rho = NAN, .vx = NAN, .vy = NAN, .p = NAN, .tracer = NAN, .vz = NAN};
    if (fabs(speed) >= 1)
        return riemann->ahead[speed < 0 ? LEFT : RIGHT];
    const double contact =
        0.5 * (riemann->jumps[RIGHT].behind.rapidity - riemann->jumps[LEFT].behind.rapidity);
    const int side = atanh(speed) < contact ? LEFT : RIGHT;
    const Wave *wave = &riemann->waves[side];
    const double ray = wave->direction * atanh(speed);
    if (ray >= riemann->jumps[side].head)
        return riemann->ahead[side];
    rap_state state = riemann->behind[side];
    if (ray > riemann->jumps[side].tail) {
        state = wave_state(wave, wave_fan(wave, ray));
        state.tracer = riemann->ahead[side].tracer;
    } else if (state.p == 0) {
        state.vx = speed; /* joins the two edges of the vacuum */
    }
    return state;
}
