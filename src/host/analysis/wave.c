/* The shock or rarefaction on one side of a Riemann problem. */
#include "analysis/wave.h"

#include "analysis/root.h"
#include "support/error.h"

#include <math.h>
#include <stdlib.h>

/* Between points of the isentrope, in ln theta. The five-point rule is exact to rounding over it. */
static const double SPACING = 0.25;
/* The rapidity that cold gas has yet to gain goes as sqrt(theta): this much of ln theta leaves 4e-18 of it.
 */
static const double VACUUM_DEPTH = 80;
/* In ln p. Below it the jump conditions lose their digits, and the isentrope meets them to third order. */
static const double WEAK_SHOCK = 1e-5;

typedef struct {
    double theta, excess, h, slope; /* excess = h - 1, slope = dh/dtheta */
    double c2;                      /* the squared sound speed */
    double sliding;                 /* 1 + ut^2 */
} Thermal;

static Thermal thermal(const Wave *wave, double log_theta) {
    const double theta = exp(log_theta);
    const Enthalpy enthalpy = gas_enthalpy(wave->gas, theta);
    const double h = 1 + enthalpy.excess, ut = wave->h_ut / h;
    const double c2 = sound_speed_squared(enthalpy, theta);
    return (Thermal){theta, enthalpy.excess, h, enthalpy.slope, c2, 1 + ut * ut};
}

/* The rapidity of the sound wave at a point: the gas's own, plus psi with
 * sinh^2 psi = c^2 / ((1 - c^2)(1 + ut^2)). */
static double sound_ray(const Wave *wave, WavePoint point) {
    const Thermal gas = thermal(wave, point.log_theta);
    return point.rapidity + asinh(sqrt(gas.c2 / ((1 - gas.c2) * gas.sliding)));
}

/* Follows a simple wave from `point` to a temperature within SPACING of it, by Gauss-Legendre quadrature of
 *     d ln p / d ln theta = h',
 *     d rapidity / d ln theta = theta h' sqrt(1 + ut^2 (1 - c^2)) / (h c (1 + ut^2)). */
static WavePoint follow(const Wave *wave, WavePoint point, double log_theta) {
    static const double nodes[] = {-0.9061798459386640, -0.5384693101056831, 0, 0.5384693101056831,
                                   0.9061798459386640};
    static const double weights[] = {0.2369268850561891, 0.4786286704993665, 128.0 / 225, 0.4786286704993665,
                                     0.2369268850561891};
    const double half = 0.5 * (log_theta - point.log_theta);
    double log_p = 0, rapidity = 0;
    for (int k = 0; k < 5; k++) {
        const Thermal gas = thermal(wave, point.log_theta + half * (1 + nodes[k]));
        log_p += weights[k] * gas.slope;
        rapidity += weights[k] * gas.theta * gas.slope * sqrt(gas.sliding * (1 / gas.c2 - 1) + 1) /
                    (gas.h * gas.sliding);
    }
    return (WavePoint){point.log_p + half * log_p, log_theta, point.rapidity + half * rapidity};
}

rap_status wave_create(Gas gas, rap_state ahead, double direction, Wave *wave, rap_error *error) {
    const double log_theta = log(ahead.p / ahead.rho);
    *wave = (Wave){.gas = gas, .direction = direction};
    const double ut = hypot(ahead.uy, ahead.uz);
    wave->h_ut = thermal(wave, log_theta).h * ut;
    wave->tangent[0] = ut > 0 ? ahead.uy / ut : 0;
    wave->tangent[1] = ut > 0 ? ahead.uz / ut : 0;
    wave->count = 1 + (int)((fmax(log_theta, 0) + VACUUM_DEPTH) / SPACING);
    wave->isentrope = malloc((size_t)wave->count * sizeof *wave->isentrope);
    if (!wave->isentrope)
        return FAIL(error, RAP_NO_MEMORY, "no memory for the exact Riemann solution");
    wave->isentrope[0] = (WavePoint){log(ahead.p), log_theta, direction * asinh(ahead.ux / hypot(1, ut))};
    for (int k = 1; k < wave->count; k++)
        wave->isentrope[k] = follow(wave, wave->isentrope[k - 1], log_theta - k * SPACING);
    return RAP_OK;
}

void wave_destroy(Wave *wave) {
    free(wave->isentrope);
    wave->isentrope = NULL;
}

/* A quantity that falls along the isentrope. */
typedef double (*Measure)(const Wave *wave, WavePoint point);

typedef struct {
    const Wave *wave;
    Measure measure;
    WavePoint from;
} Search;

static double measure_at(const void *context, double log_theta) {
    const Search *search = context;
    return search->measure(search->wave, follow(search->wave, search->from, log_theta));
}

/* The point of the isentrope where `measure` is `target`, or its last one. It reaches a little way into
 * compression too. */
static WavePoint find_on_isentrope(const Wave *wave, Measure measure, double target) {
    int above = 0, below = wave->count - 1;
    while (below - above > 1) {
        const int middle = (above + below) / 2;
        *(measure(wave, wave->isentrope[middle]) > target ? &above : &below) = middle;
    }
    const Search search = {wave, measure, wave->isentrope[above]};
    const double warmest = search.from.log_theta + WEAK_SHOCK, coldest = wave->isentrope[below].log_theta;
    return follow(wave, search.from, root_find(measure_at, &search, target, coldest, warmest));
}

static double log_pressure(const Wave *wave, WavePoint point) {
    (void)wave;
    return point.log_p;
}

typedef struct {
    const Wave *wave;
    Thermal ahead;
    double strength; /* ln p behind the shock, less ln p ahead */
} Shock;

/* Taub's adiabat, [h^2] = (h/rho ahead + h/rho behind) [p], as the logarithm of the ratio of its terms in the
 * state behind to the others. */
static double adiabat(const void *context, double log_theta) {
    const Shock *shock = context;
    const Thermal a = shock->ahead, b = thermal(shock->wave, log_theta);
    return log((b.excess * (b.h + 1) + b.h * b.theta * expm1(-shock->strength)) /
               (a.excess * (a.h + 1) + a.h * a.theta * expm1(shock->strength)));
}

/* The mass flux j has j^2 = -[p] / [h/rho], and on either side it is rho sqrt(1 + ut^2) times the sinh of the
 * shock's rapidity relative to the gas. */
static WaveJump shock_jump(const Wave *wave, double log_p) {
    const WavePoint ahead = wave->isentrope[0];
    const Shock shock = {wave, thermal(wave, ahead.log_theta), log_p - ahead.log_p};
    const double log_theta = root_find(adiabat, &shock, 0, ahead.log_theta, ahead.log_theta + shock.strength);
    const Thermal a = shock.ahead, b = thermal(wave, log_theta);
    const double volume = exp(log_theta - ahead.log_theta - shock.strength); /* rho ahead / rho behind */
    const double inflow = sqrt(a.theta * expm1(shock.strength) / (a.h - b.h * volume)); /* j / rho ahead */
    const double front = ahead.rapidity + asinh(inflow / sqrt(a.sliding));
    return (WaveJump){{log_p, log_theta, front - asinh(inflow * volume / sqrt(b.sliding))}, front, front};
}

WaveJump wave_jump(const Wave *wave, double log_p) {
    const WavePoint ahead = wave->isentrope[0];
    if (log_p > ahead.log_p + WEAK_SHOCK)
        return shock_jump(wave, log_p);
    WavePoint behind = find_on_isentrope(wave, log_pressure, log_p);
    behind.log_p = log_p;
    const double head = sound_ray(wave, ahead), tail = sound_ray(wave, behind), mean = 0.5 * (head + tail);
    return log_p > ahead.log_p ? (WaveJump){behind, mean, mean} : (WaveJump){behind, head, tail};
}

WavePoint wave_fan(const Wave *wave, double ray) {
    return find_on_isentrope(wave, sound_ray, ray);
}

rap_state wave_state(const Wave *wave, WavePoint point) {
    const Thermal gas = thermal(wave, point.log_theta);
    const double vt = wave->h_ut / (gas.h * sqrt(gas.sliding) * cosh(point.rapidity));
    return (rap_state){.rho = exp(point.log_p - point.log_theta),
                       .vx = wave->direction * tanh(point.rapidity),
                       .vy = vt * wave->tangent[0],
                       .vz = vt * wave->tangent[1],
                       .p = exp(point.log_p)};
}
