/* What crosses a face in one stage, and whether the face is troubled.
 *
 * A face's result is its transfer, dt / spacing times the numerical flux: what one cell loses and the other
 * gains. The Lax-Friedrichs split fluxes are kept doubled, as F +- lambda U. All is along x; for a y face,
 * turn the cells, and turn the transfer back. */
#ifndef RAPIDITY_PHYSICS_FACE_H
#define RAPIDITY_PHYSICS_FACE_H

#include "physics/eigen.h"
#include "physics/method.h"
#include "physics/weno.h"

enum { STENCIL = 6 }; /* the face lies between cells 2 and 3 */

/* One component along a stencil. */
typedef struct {
    real U[STENCIL], F[STENCIL];
} Line;

typedef struct {
    Line of[COMPONENTS];
    real p[2]; /* of cells 2 and 3 */
    real lambda;
} Stencil;

/* The differences of one component's two split fluxes, each in its upwind order. */
typedef struct {
    Slopes plus, minus;
} Split;

typedef struct {
    Split of[COMPONENTS];
} Splits;

INLINE real face_lambda(const Method *method, const Stage *stage, int axis, const Cell cells[STENCIL]) {
    if (!method->local)
        return REAL(stage->speed[axis]);
    real lambda = REAL(0.0);
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        lambda = larger(cell_speed(method->gas, cells[k]), lambda);
    }
    return lambda;
}

INLINE Stencil stencil_make(const Cell cells[STENCIL], real lambda) {
    Stencil stencil;
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        const Conserved flux = cell_flux(cells[k], cell_mobility(cells[k]));
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            stencil.of[c].U[k] = cells[k].U.of[c];
            stencil.of[c].F[k] = flux.of[c];
        }
    }
    stencil.p[0] = cells[2].p;
    stencil.p[1] = cells[3].p;
    stencil.lambda = lambda;
    return stencil;
}

/* The mean of a component over the face's two cells. */
INLINE real stencil_mean(const Stencil *stencil, int c) {
    return 0.5 * (stencil->of[c].U[2] + stencil->of[c].U[3]);
}

INLINE Primitive stencil_primitive(const Stencil *stencil, int side) {
    const Line *of = stencil->of;
    const int k = 2 + side;
    const Cell cell = {{{of[0].U[k], of[1].U[k], of[2].U[k], of[3].U[k]}}, stencil->p[side]};
    return cell_primitive(cell);
}

/* At the mean of the two cells' primitive values. */
INLINE Eigen stencil_eigen(Gas gas, const Stencil *stencil) {
    const Primitive a = stencil_primitive(stencil, 0), b = stencil_primitive(stencil, 1);
    const Primitive mean = {0.5 * (a.rho + b.rho), 0.5 * (a.vx + b.vx), 0.5 * (a.vy + b.vy),
                            0.5 * (a.p + b.p)};
    return eigen_make(gas, mean);
}

/* The differences of `scale` (F +- lambda U). */
INLINE Split line_split(const Line *line, real lambda, real scale) {
    real dU[STENCIL - 1], dF[STENCIL - 1];
    UNROLLED for (int k = 0; k < STENCIL - 1; k++) {
        dU[k] = line->U[k + 1] - line->U[k];
        dF[k] = scale * (line->F[k + 1] - line->F[k]);
    }
    const real l = scale * lambda;
    const Split split = {
        {FUSED(l, dU[0], dF[0]), FUSED(l, dU[1], dF[1]), FUSED(l, dU[2], dF[2]), FUSED(l, dU[3], dF[3])},
        {FUSED(-l, dU[4], dF[4]), FUSED(-l, dU[3], dF[3]), FUSED(-l, dU[2], dF[2]), FUSED(-l, dU[1], dF[1])}};
    return split;
}

/* In units of the face's mean D, so that WENO's weights are the same in any units. */
INLINE Splits stencil_splits(const Stencil *stencil) {
    const real scale = 1.0 / stencil_mean(stencil, MASS);
    Splits splits;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        splits.of[c] = line_split(&stencil->of[c], stencil->lambda, scale);
    }
    return splits;
}

INLINE void project_in_place(const Eigen *eigen, real *D, real *m, real *t, real *E) {
    const Conserved f = {{*D, *m, *t, *E}};
    const Conserved waves = eigen_project(eigen, f);
    *D = waves.of[0];
    *m = waves.of[1];
    *t = waves.of[2];
    *E = waves.of[3];
}

INLINE void slopes_project(const Eigen *eigen, Slopes *D, Slopes *m, Slopes *t, Slopes *E) {
    project_in_place(eigen, &D->d0, &m->d0, &t->d0, &E->d0);
    project_in_place(eigen, &D->d1, &m->d1, &t->d1, &E->d1);
    project_in_place(eigen, &D->d2, &m->d2, &t->d2, &E->d2);
    project_in_place(eigen, &D->d3, &m->d3, &t->d3, &E->d3);
}

/* `stencil_splits`, wave by wave. */
INLINE Splits stencil_waves(const Stencil *stencil, const Eigen *eigen) {
    Splits waves = stencil_splits(stencil);
    Split *of = waves.of;
    slopes_project(eigen, &of[0].plus, &of[1].plus, &of[2].plus, &of[3].plus);
    slopes_project(eigen, &of[0].minus, &of[1].minus, &of[2].minus, &of[3].minus);
    return waves;
}

/* For `weno_rise` on doubled fluxes in units of the mean D: 16 epsilon. An absolute epsilon is held where the
 * product of four indicators is finite. */
INLINE real stencil_floor(const Method *method, const Stencil *stencil) {
    const real D = stencil_mean(stencil, MASS);
    return method->relative ? REAL(16e-12) : clamp(16e-12 / (D * D), REAL(1e-50), REAL(1e50));
}

/* What WENO adds to the first-order flux, for each component or wave. */
INLINE Conserved splits_weno(const Splits *splits, real floor) {
    Conserved rise;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        rise.of[c] = weno_rise(splits->of[c].plus, floor) - weno_rise(splits->of[c].minus, floor);
    }
    return rise;
}

/* Twice the Lax-Friedrichs flux. */
INLINE real line_first_order(const Line *line, real lambda) {
    return FUSED(-lambda, line->U[3] - line->U[2], line->F[2] + line->F[3]);
}

INLINE Conserved transfer_first_order(const Stencil *stencil, double mu) {
    Conserved transfer;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        transfer.of[c] = mu * line_first_order(&stencil->of[c], stencil->lambda);
    }
    return transfer;
}

/* The first-order transfer plus `rise`, which is in units of the mean D. */
INLINE Conserved transfer_raised(const Stencil *stencil, double mu, Conserved rise) {
    const real D = stencil_mean(stencil, MASS);
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        rise.of[c] = mu * FUSED(D, rise.of[c], line_first_order(&stencil->of[c], stencil->lambda));
    }
    return rise;
}

/* Fifth-order linear reconstruction of both split fluxes: a central flux, less lambda times a fifth
 * difference. */
INLINE real line_linear(const Line *line, real lambda, double mu) {
    const real *U = line->U, *F = line->F;
    const double unit = mu * (1.0 / 30);
    const real damping = unit * lambda;
    const real central = FUSED(37 * unit, F[2] + F[3], FUSED(-8 * unit, F[1] + F[4], unit * (F[0] + F[5])));
    return FUSED(-damping, FUSED(10.0, U[3] - U[2], FUSED(-5.0, U[4] - U[1], U[5] - U[0])), central);
}

INLINE Conserved transfer_linear(const Stencil *stencil, double mu) {
    Conserved transfer;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        transfer.of[c] = line_linear(&stencil->of[c], stencil->lambda, mu);
    }
    return transfer;
}

INLINE Conserved transfer_componentwise(const Method *method, const Stencil *stencil, double mu) {
    const Splits splits = stencil_splits(stencil);
    return transfer_raised(stencil, mu, splits_weno(&splits, stencil_floor(method, stencil)));
}

INLINE Conserved transfer_waves_linear(const Stencil *stencil, const Eigen *eigen, const Splits *waves,
                                       double mu) {
    Conserved rise;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        rise.of[c] = linear_rise(waves->of[c].plus) - linear_rise(waves->of[c].minus);
    }
    return transfer_raised(stencil, mu, eigen_combine(eigen, rise));
}

/* Characteristic WENO: the transfer of a troubled face. */
INLINE Conserved transfer_troubled(const Method *method, const Stencil *stencil, double mu) {
    const Eigen eigen = stencil_eigen(method->gas, stencil);
    const Splits waves = stencil_waves(stencil, &eigen);
    return transfer_raised(stencil, mu,
                           eigen_combine(&eigen, splits_weno(&waves, stencil_floor(method, stencil))));
}

/* The transfer of a face that is not troubled. */
INLINE Conserved transfer_smooth(const Method *method, const Stencil *stencil, double mu) {
    if (method->scheme == SCHEME_H2)
        return transfer_linear(stencil, mu);
    if (method->scheme != SCHEME_H3)
        return transfer_componentwise(method, stencil, mu);
    const Eigen eigen = stencil_eigen(method->gas, stencil);
    const Splits waves = stencil_waves(stencil, &eigen);
    return transfer_waves_linear(stencil, &eigen, &waves, mu);
}

#endif
