/* The two safeguards for cold flow, whose heat is less than the truncation error of its kinetic energy.
 *
 * The left eigenvectors grow as 1 / theta, where theta = p / rho, so WENO's unequal weights for the waves
 * would turn differences of velocity into noise in the density. Cold faces reconstruct primitive variables
 * instead. And about half of the cells of such gas lack a trace of heat. They may owe it: a kick from the
 * first-order flux would make noise too. */
#ifndef RAPIDITY_PHYSICS_COLD_H
#define RAPIDITY_PHYSICS_COLD_H

#include "physics/fluxes.h"

/* Gas is cold if theta is under this many times the squared velocity of one cell against the next. Sound
 * outruns that velocity about sevenfold at the limit. */
#define COLD_SOUND_MARGIN 30
/* From this temperature on the eigenvectors are well conditioned. */
#define WARMEST_COLD_GAS SCALAR(0.1)

INLINE mask gas_may_be_cold(const Method *method, real rho, real p) {
    return both(every_lane(method->safeguards), below(p, WARMEST_COLD_GAS * rho));
}

typedef struct {
    real W, u[MOMENTA];
} FourVelocity;

INLINE FourVelocity cell_four_velocity(Cell cell) {
    const real per_s = 1 / root(cell_rest_enthalpy_squared(cell));
    FourVelocity four;
    four.W = cell_enthalpy_density(cell) * per_s;
    UNROLLED for (int n = 0; n < MOMENTA; n++) {
        four.u[n] = cell.U.of[MOMENTUM_X + n] * per_s;
    }
    return four;
}

/* Whether sound is too slow for every pair of neighbours in the stencil, which is never so beside a shock
 * that runs into uniform gas. In `resolved` flow one pair will do, since the velocity may have an extremum.
 * The squared velocity of one cell against the other, as long as it is small, is the square of the difference
 * of their four-velocities. `rho` and `p` are the means of the face's two cells. */
INLINE mask face_is_cold(const FourVelocity cells[STENCIL], real rho, real p, mask resolved) {
    real least = REAL(0.0), most = least;
    UNROLLED for (int k = 1; k < STENCIL; k++) {
        const real dW = cells[k].W - cells[k - 1].W;
        real du[MOMENTA];
        UNROLLED for (int n = 0; n < MOMENTA; n++) {
            du[n] = cells[k].u[n] - cells[k - 1].u[n];
        }
        /* The bound keeps the rounding of W from counting in gas that is at rest. */
        const real du2 = FUSED(du[0], du[0], across_dot(du + 1, du + 1)),
                   slip = smaller(magnitude(FUSED(-dW, dW, du2)), du2);
        least = k > 1 ? smaller(slip, least) : slip;
        most = k > 1 ? larger(slip, most) : slip;
    }
    return below(p, COLD_SOUND_MARGIN * rho * pick(resolved, most, least));
}

/* What a cell may owe, and the largest pressure that it may have had: this share of a measure of its kinetic
 * energy that stays under D. */
#define DEBT_SHARE_OF_MOTION SCALAR(1e-3)
/* Or this share of D, once the first-order flux has not helped. */
#define DEBT_SHARE_OF_MASS SCALAR(0.1)

/* Whether U, of positive D and E, lacks so little heat that it is kept as it is. This is no floor: the totals
 * stay exact, and the debt is paid when the gas is shocked. */
INLINE mask conserved_may_owe(Conserved U, real last_p, mask first_order) {
    const real D = U.of[MASS], m2 = momentum_squared(U);
    const real allowed =
        D * pick(first_order, REAL(DEBT_SHARE_OF_MASS), DEBT_SHARE_OF_MOTION * m2 / FUSED(D, D, m2));
    return both(both(positive(smaller(D, total_energy(U))), below(last_p, allowed)),
                below(magnitude(thermal_invariant(U)), allowed * D));
}

/* The pressure of a cell that owes heat: it falls as the gas thins, but not so far that it underflows. */
INLINE real owing_pressure(Cell last, Conserved U) {
    const real thinned = last.p * smaller(U.of[MASS] / last.U.of[MASS], REAL(1.0));
    return larger(thinned, smaller(BY_PRECISION(0x1p-200, 0x1p-40) * U.of[MASS], last.p));
}

/* Whether a step can have left this state: it is admissible, or owes heat. */
INLINE mask cell_is_valid(Cell cell) {
    return both(positive(cell.p), either(conserved_admissible(cell.U, REAL(0.0)),
                                         conserved_may_owe(cell.U, cell.p, every_lane(true))));
}

#endif
