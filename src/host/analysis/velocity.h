/* A state gives its velocity or its four-velocity. These give it the one asked for and clear the other. */
#ifndef RAPIDITY_ANALYSIS_VELOCITY_H
#define RAPIDITY_ANALYSIS_VELOCITY_H

#include <rapidity/problem.h>

#include <math.h>

/* A program that has not asked for a third velocity may leave it unset. */
static inline rap_state with_velocities_of(const rap_settings *settings, rap_state state) {
    if (!settings->vz && !settings->grid.nz)
        state.vz = state.uz = 0;
    return state;
}

static inline bool has_four_velocity(rap_state state) {
    return state.ux != 0 || state.uy != 0 || state.uz != 0;
}

static inline rap_state with_velocity(rap_state state) {
    if (has_four_velocity(state)) {
        const double lorentz = hypot(1, hypot(hypot(state.ux, state.uy), state.uz));
        state.vx = state.ux / lorentz;
        state.vy = state.uy / lorentz;
        state.vz = state.uz / lorentz;
        state.ux = state.uy = state.uz = 0;
    }
    return state;
}

/* Not finite from the speed of light on. */
static inline rap_state with_four_velocity(rap_state state) {
    if (!has_four_velocity(state)) {
        const double lorentz =
            1 / sqrt(fma(-state.vz, state.vz, fma(-state.vy, state.vy, fma(-state.vx, state.vx, 1))));
        state.ux = lorentz * state.vx;
        state.uy = lorentz * state.vy;
        state.uz = lorentz * state.vz;
        state.vx = state.vy = state.vz = 0;
    }
    return state;
}

#endif
