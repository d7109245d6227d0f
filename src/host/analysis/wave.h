/* The shock or rarefaction that runs into one side of a Riemann problem.
 *
 * Speeds along x are rapidities, atanh(vx), which add under boosts and keep their digits near the speed of
 * light. They count positive in the direction in which the wave runs, so both sides share all formulas. The
 * tangential four-velocity, of length ut, enters through h ut alone. Neither kind of wave changes that, or
 * its direction (Pons, Marti and Mueller 2000). */
#ifndef RAPIDITY_ANALYSIS_WAVE_H
#define RAPIDITY_ANALYSIS_WAVE_H

#include "physics/eos.h"

#include <rapidity/problem.h>

/* The gas at a point of the wave; theta is p / rho. */
typedef struct {
    double log_p, log_theta, rapidity;
} WavePoint;

typedef struct {
    Gas gas;
    double direction; /* -1: the wave runs to the left; 1: to the right */
    double h_ut;
    double tangent[2]; /* the unit vector of (uy, uz), or zero */
    /* Points of the isentrope, from the undisturbed gas down to what rounding cannot tell from a vacuum. */
    WavePoint *isentrope;
    int count;
} Wave;

/* The gas behind a wave, and the rapidities of the wave's two edges, which are one for a shock. */
typedef struct {
    WavePoint behind;
    double head, tail;
} WaveJump;

/* `ahead` is admissible, and its velocity is given as (ux, uy, uz). */
rap_status wave_create(Gas gas, rap_state ahead, double direction, Wave *wave, rap_error *error);
void wave_destroy(Wave *wave);

/* The wave that brings the pressure to exp(log_p). */
WaveJump wave_jump(const Wave *wave, double log_p);

/* The gas inside the rarefaction on the ray with this rapidity. */
WavePoint wave_fan(const Wave *wave, double ray);

/* rho, vx, vy, vz and p. */
rap_state wave_state(const Wave *wave, WavePoint point);

#endif
