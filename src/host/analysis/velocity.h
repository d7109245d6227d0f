/* A state gives its velocity or its four-velocity. These give it the one asked for and clear the other. */
#ifndef RAPIDITY_ANALYSIS_VELOCITY_H
#define RAPIDITY_ANALYSIS_VELOCITY_H

#include <rapidity/problem.h>

#include <math.h>

static inline bool has_four_velocity(rap_state state) {
    return state.ux != 0 || state.uy != 0;
}

static inline rap_state with_velocity(rap_state state) {
    if (has_four_velocity(state)) {
        const double lorentz = hypot(1, hypot(state.ux, state.uy));
        state.vx = state.ux / lorentz;
        state.vy = state.uy / lorentz;
        state.ux = state.uy = 0;
    }
    return state;
}

/* Not finite from the speed of light on. */
static inline rap_state with_four_velocity(rap_state state) {
    if (!has_four_velocity(state)) {
        const double lorentz = 1 / sqrt(fma(-state.vy, state.vy, fma(-state.vx, state.vx, 1)));
        state.ux = lorentz * state.vx;
        state.uy = lorentz * state.vy;
        state.vx = state.vy = 0;
    }
    return state;
}

#endif
