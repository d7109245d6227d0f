/* The scheme `sharp`: a flux for troubled faces that keeps contacts. Each of the face's two cells gives a
 * state on the face, from bounded fifth-order increments of its four waves, and an HLLC flux joins the two.
 * That is of second order on nonlinear flow, so where all waves are resolved the face returns to the linear
 * flux. */
#ifndef RAPIDITY_PHYSICS_SHARP_H
#define RAPIDITY_PHYSICS_SHARP_H

#include "physics/fluxes.h"
#include "physics/hllc.h"

/* How much of a contact's or shear layer's slope steepening may add. 0 keeps a disc round but smears
 * contacts; at 1/16 a disc that travels far becomes a plain octagon. */
#define SHARP_STEEPENING (1.0 / 50)
/* The relative change across two cells at which steepening sets in; it is whole at twice this. Weaker waves
 * lie near the indicator's threshold, where steepening some rows and not others would amplify their
 * differences. */
#define SHARP_WEAKEST_CONTACT 0.2
/* Times the stencil's relative range of pressure: from a tenth on, the flux is HLL's, since HLLC leaves
 * odd-even stripes behind shocks. */
#define SHARP_SHOCK_SENSITIVITY 10.0
/* A sine of more than 11 cells has third differences under 1/3 of its slopes, and so gets room beyond the
 * monotone bound. */
#define SHARP_ROOM_PENALTY 6.0
/* How far a face state may lie outside its two cells, as a share of their scale. It keeps density and
 * pressure positive. */
#define SHARP_OVERSHOOT 0.125
/* Waves whose third differences are under 1 / this take the linear flux alone, and those over twice that none
 * of it. */
#define SHARP_RESOLUTION 100.0

/* With g = 1 / sqrt(1 - u^2): rho g, g u, W v and p g^2. Any values are physical as long as R and P are
 * positive, and a and P are constant across contacts and shear layers. */
typedef struct {
    real R, a, b, P;
} SharpVariables;

/* What the waves of a cell are made of. */
typedef struct {
    SharpVariables q;
    real u, g, B; /* W = g B */
    real eta, c2; /* p / (rho h), and the squared sound speed */
    real sound;   /* along x, against the gas */
} SharpCell;

INLINE SharpCell sharp_cell(Gas gas, Cell cell) {
    const real m = cell.U.of[MOMENTUM_X], n = cell.U.of[MOMENTUM_Y], z = cell_enthalpy_density(cell);
    const real s2 = cell_rest_enthalpy_squared(cell), s = root(s2), t = root(FUSED(n, n, s2));
    const real per_st = 1.0 / (s * t), per_t = s * per_st, per_s = t * per_st;
    const real g = z * per_t, b = n * per_s, c2 = cell_sound_speed_squared(gas, cell);
    const SharpCell made = {{cell.U.of[MASS] * s * per_t, m * per_t, b, cell.p * (g * g)},
                            m / z,
                            g,
                            t * per_s,
                            cell.p * z * (per_s * per_s),
                            c2,
                            root(c2 / FUSED(b * b, 1.0 - c2, 1.0))};
    return made;
}

/* The median of 0, x and y. */
INLINE real minmod(real x, real y) {
    return clamp(REAL(0.0), smaller(x, y), larger(x, y));
}

/* x, or the nearest value within `room` of the range from y to z. */
INLINE real kept_near(real x, real y, real z, real room) {
    return clamp(x, smaller(y, z) - room, larger(y, z) + room);
}

typedef struct {
    real increment; /* from the cell to the face */
    real third;     /* the size of the wave's third differences */
} SharpWave;

/* The fifth-order increment, steepened by third differences, within the monotone bound or the room that a
 * smooth extremum earns. */
INLINE SharpWave sharp_wave(Slopes s, real steepening, real keep) {
    const real *d = s.d;
    const real third = magnitude(FUSED(-2.0, d[1], d[0] + d[2])) + magnitude(FUSED(-2.0, d[2], d[1] + d[3]));
    const real slope = d[1] + d[2];
    const real steep = minmod(FUSED(1.0 / 3, slope, -0.5 * (d[0] + d[3])), SHARP_STEEPENING * slope);
    const real room =
        larger(FUSED(-SHARP_ROOM_PENALTY, third, 2.0 * (magnitude(d[1]) + magnitude(d[2]))), REAL(0.0));
    const SharpWave wave = {keep * kept_near(FUSED(steepening, steep, linear_increment(s)), REAL(0.0),
                                             minmod(4.0 * d[1], d[2]), room),
                            third};
    return wave;
}

/* The share of steepening that a wave of this strength earns. */
INLINE real contact_strength(Slopes s, real per_scale) {
    return clamp(FUSED(magnitude(s.d[1] + s.d[2]), per_scale * (1 / SHARP_WEAKEST_CONTACT), -1.0), REAL(0.0),
                 REAL(1.0));
}

typedef struct {
    real steepening; /* 1 at constant pressure, 0 where it doubles */
    real keep;       /* 0 in a slow strong shock, which would ring; else 1 */
    real hll_share, sound;
} SharpSwitches;

INLINE SharpSwitches sharp_switches(const Stencil *stencil, const SharpCell cells[STENCIL]) {
    real p[STENCIL];
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        p[k] = load(stencil->p[k]);
    }
    const real inner = larger(larger(p[1], p[2]), larger(p[3], p[4]));
    const real least = smaller(smaller(smaller(p[0], p[1]), smaller(p[2], p[3])), smaller(p[4], p[5]));
    const real jump = larger(larger(p[0], p[5]), inner) / least - 1.0, shock = SHARP_SHOCK_SENSITIVITY * jump;
    const real sound = larger(cells[2].sound, cells[3].sound), per_sound = 1.0 / sound,
               per_inner = 1.0 / inner;
    /* A shock is slow if a sound wave's speed changes sign across it. */
    const real mach_in = cells[1].u * per_sound, mach_out = cells[4].u * per_sound;
    const real from_left =
        smaller(2.0 * smaller(mach_in - 1.0, 1.0 - mach_out), FUSED(-p[1], per_inner, 1.0));
    const real from_right =
        smaller(2.0 * smaller(mach_in + 1.0, -1.0 - mach_out), FUSED(-p[4], per_inner, 1.0));
    const SharpSwitches switches = {larger(1.0 - jump, REAL(0.0)),
                                    1.0 - larger(larger(from_left, from_right), REAL(0.0)),
                                    smaller(shock * shock, REAL(1.0)), sound};
    return switches;
}

INLINE FaceState sharp_state(Gas gas, SharpVariables q) {
    const real g2 = FUSED(q.a, q.a, 1.0), g = root(g2), per_g = 1.0 / g, B = root(FUSED(q.b, q.b, 1.0));
    const real mass = q.R * g, u = q.a * per_g, p = q.P * (per_g * per_g);
    const real heat =
        gas.law == GAS_IDEAL ? gas.gamma * gas.heat * q.P : mass * gas_enthalpy(gas, q.P / mass).excess;
    const real w = (mass + heat) * B;
    const FaceState state = {{{{q.R * B, w * B * u, w * q.b * per_g, FUSED(w, B, -p)}}, p}, u};
    return state;
}

/* The face state of cell 2 (`side` 0) or cell 3. Raises `third` to the largest of its waves'. */
INLINE FaceState sharp_reconstruct(Gas gas, const SharpCell cells[STENCIL], int side, SharpSwitches switches,
                                   real *third) {
    const SharpCell own = cells[2 + side];
    const real u = own.u, per_R = 1.0 / own.q.R, per_P = 1.0 / own.q.P, per_g = 1.0 / own.g;
    const real per_gamma = gas.law == GAS_IDEAL ? REAL(1 / gas.gamma) : own.eta / own.c2;
    const real shear_scale = own.B * own.B * own.sound, impedance = shear_scale / own.eta,
               drag = own.q.b * own.eta;
    Slopes back, forth, entropy, shear;
    UNROLLED for (int k = 0; k < SLOPES; k++) {
        const SharpVariables from = cells[side ? 5 - k : k].q, to = cells[side ? 4 - k : k + 1].q;
        const real phi = (to.a - from.a) * per_g, pi = FUSED(-2.0 * u, phi, (to.P - from.P) * per_P);
        back.d[k] = FUSED(-impedance, phi, pi);
        forth.d[k] = FUSED(impedance, phi, pi);
        entropy.d[k] = FUSED(-per_gamma, pi, FUSED(-u, phi, (to.R - from.R) * per_R));
        shear.d[k] = FUSED(drag, pi, to.b - from.b);
    }
    const real per_shear_scale = 1.0 / shear_scale;
    const SharpWave waves[] = {
        sharp_wave(back, REAL(0.0), switches.keep),
        sharp_wave(entropy, switches.steepening * contact_strength(entropy, REAL(1.0)), switches.keep),
        sharp_wave(shear, switches.steepening * contact_strength(shear, per_shear_scale), switches.keep),
        sharp_wave(forth, REAL(0.0), switches.keep)};
    *third = larger(larger(larger(waves[WAVE_LEFT].third, waves[WAVE_RIGHT].third),
                           larger(waves[WAVE_ENTROPY].third, waves[WAVE_SHEAR].third * per_shear_scale)),
                    *third);

    const real pi = 0.5 * (waves[WAVE_RIGHT].increment + waves[WAVE_LEFT].increment);
    const real phi = 0.5 * (waves[WAVE_RIGHT].increment - waves[WAVE_LEFT].increment) / impedance;
    const SharpVariables q = own.q, low = cells[2].q, high = cells[3].q;
    const SharpVariables face = {
        kept_near(FUSED(q.R, FUSED(per_gamma, pi, FUSED(u, phi, waves[WAVE_ENTROPY].increment)), q.R), low.R,
                  high.R, SHARP_OVERSHOOT * smaller(low.R, high.R)),
        kept_near(FUSED(own.g, phi, q.a), low.a, high.a, SHARP_OVERSHOOT * own.g),
        kept_near(q.b + FUSED(-drag, pi, waves[WAVE_SHEAR].increment), low.b, high.b,
                  SHARP_OVERSHOOT * own.B),
        kept_near(FUSED(q.P, FUSED(2.0 * u, phi, pi), q.P), low.P, high.P,
                  SHARP_OVERSHOOT * smaller(low.P, high.P))};
    return sharp_state(gas, face);
}

/* The lanes `linear` get the linear flux whatever their waves. */
INLINE Conserved flux_sharp(Gas gas, const Stencil *stencil, mask linear, double mu) {
    SharpCell cells[STENCIL];
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        cells[k] = sharp_cell(gas, stencil_cell_at(stencil, k));
    }
    const SharpSwitches switches = sharp_switches(stencil, cells);
    real third = REAL(0.0);
    const FaceState left = sharp_reconstruct(gas, cells, 0, switches, &third),
                    right = sharp_reconstruct(gas, cells, 1, switches, &third);
    Conserved flux = flux_hllc(&left, &right, switches.sound, switches.hll_share);
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        flux.of[c] = 2 * mu * flux.of[c];
    }
    const real resolved =
        pick(linear, REAL(1.0), clamp(FUSED(-SHARP_RESOLUTION, third, 2.0), REAL(0.0), REAL(1.0)));
    if (!any_lane(positive(resolved)))
        return flux;
    READ_AFRESH();
    return flux_blended(flux, flux_linear(stencil, mu), resolved);
}

#endif
