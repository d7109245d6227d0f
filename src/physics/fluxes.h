/* What crosses a face in one stage.
 *
 * Face fluxes are stored multiplied by dt / spacing: what one cell loses and the other gains.
 * The Lax-Friedrichs split fluxes are kept doubled, as F +- lambda U. All is along x; for another face,
 * turn the cells, and turn the flux back. */
#ifndef RAPIDITY_PHYSICS_FLUXES_H
#define RAPIDITY_PHYSICS_FLUXES_H

#include "physics/eigen.h"
#include "physics/method.h"
#include "physics/weno.h"

enum { STENCIL = 6 }; /* the face lies between cells 2 and 3 */

/* Where one component lies along a stencil. Values are read where they are used, which spares registers. */
typedef struct {
    const scalar *U[STENCIL], *F[STENCIL];
} Line;

typedef struct {
    Line of[COMPONENTS];
    const scalar *p[STENCIL];
    real lambda;
} Stencil;

/* For a stencil whose fluxes are not stored anywhere. */
typedef struct {
    Cell cell[STENCIL];
    Conserved flux[STENCIL];
} StencilValues;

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

/* The stencil points into `values`. */
INLINE Stencil stencil_of_values(const StencilValues *values, real lambda) {
    Stencil stencil;
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            stencil.of[c].U[k] = (const scalar *)&values->cell[k].U.of[c];
            stencil.of[c].F[k] = (const scalar *)&values->flux[k].of[c];
        }
        stencil.p[k] = (const scalar *)&values->cell[k].p;
    }
    stencil.lambda = lambda;
    return stencil;
}

/* The same, after it has filled in the fluxes of `values->cell`. */
INLINE Stencil stencil_make(StencilValues *values, real lambda) {
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        values->flux[k] = cell_flux(values->cell[k], cell_per_enthalpy(values->cell[k]));
    }
    return stencil_of_values(values, lambda);
}

INLINE real pair_sum(const scalar *const values[STENCIL], int low, int high) {
    return load(values[low]) + load(values[high]);
}

INLINE real pair_difference(const scalar *const values[STENCIL], int low, int high) {
    return load(values[high]) - load(values[low]);
}

/* The mean of a component over the face's two cells. */
INLINE real stencil_mean(const Stencil *stencil, int c) {
    return SCALAR(0.5) * pair_sum(stencil->of[c].U, 2, 3);
}

INLINE real stencil_mean_energy(const Stencil *stencil) {
    return stencil_mean(stencil, MASS) + stencil_mean(stencil, ENERGY);
}

INLINE Cell stencil_cell_at(const Stencil *stencil, int k) {
    Cell cell;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        cell.U.of[c] = load(stencil->of[c].U[k]);
    }
    cell.p = load(stencil->p[k]);
    return cell;
}

/* The mean of the primitive values of the face's two cells, at which eigenvectors are taken. */
INLINE Primitive stencil_mean_state(const Stencil *stencil) {
    Primitive mean = cell_primitive(stencil_cell_at(stencil, 2));
    const Primitive high = cell_primitive(stencil_cell_at(stencil, 3));
    mean.rho = SCALAR(0.5) * (mean.rho + high.rho);
    UNROLLED for (int k = 0; k < MOMENTA; k++) {
        mean.v[k] = SCALAR(0.5) * (mean.v[k] + high.v[k]);
    }
    mean.p = SCALAR(0.5) * (mean.p + high.p);
    return mean;
}

INLINE Eigen stencil_eigen(Gas gas, const Stencil *stencil) {
    return eigen_make(gas, stencil_mean_state(stencil));
}

typedef struct {
    real plus, minus;
} Signed;

INLINE Signed signed_make(real dU, real dF, real lambda) {
    const Signed pair = {FUSED(lambda, dU, dF), FUSED(-lambda, dU, dF)};
    return pair;
}

/* The differences of F +- lambda U from cell k to the next. */
INLINE Signed line_pair(const Line *line, int k, real lambda) {
    return signed_make(pair_difference(line->U, k, k + 1), pair_difference(line->F, k, k + 1), lambda);
}

/* The same for E, whose flux is the momentum. */
INLINE Signed energy_pair(const Stencil *stencil, int k) {
    const Line *of = stencil->of;
    return signed_make(pair_difference(of[MASS].U, k, k + 1) + pair_difference(of[ENERGY].U, k, k + 1),
                       pair_difference(of[MOMENTUM_X].U, k, k + 1), stencil->lambda);
}

/* The last pair has no part in `plus`, and the first none in `minus`. */
INLINE void split_put(Split *split, int k, real plus, real minus) {
    if (k < SLOPES)
        split->plus.d[k] = plus;
    if (k > 0)
        split->minus.d[SLOPES - k] = minus;
}

/* Of the published variables, with E in the place of tau. */
INLINE Split stencil_split(const Stencil *stencil, int c, real scale) {
    Split split;
    UNROLLED for (int k = 0; k < STENCIL - 1; k++) {
        const Signed pair =
            c == ENERGY ? energy_pair(stencil, k) : line_pair(&stencil->of[c], k, stencil->lambda);
        split_put(&split, k, scale * pair.plus, scale * pair.minus);
    }
    return split;
}

/* WENO works in units of the face's mean D, so that its weights are the same in any units. */
INLINE real stencil_scale(const Stencil *stencil) {
    return 1 / stencil_mean(stencil, MASS);
}

/* The splits of the waves, in units of the mean D. */
INLINE Splits stencil_waves(const Stencil *stencil, const Eigen *eigen) {
    READ_AFRESH();
    const Eigen scaled = eigen_scale_projection(*eigen, stencil_scale(stencil));
    Splits waves;
    UNROLLED for (int k = 0; k < STENCIL - 1; k++) {
        Conserved plus, minus;
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            const Signed pair = line_pair(&stencil->of[c], k, stencil->lambda);
            plus.of[c] = pair.plus;
            minus.of[c] = pair.minus;
        }
        plus = eigen_project(&scaled, plus);
        minus = eigen_project(&scaled, minus);
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            split_put(&waves.of[c], k, plus.of[c], minus.of[c]);
        }
    }
    return waves;
}

#define WENO_EPSILON 16e-12 /* 16 epsilon, for doubled fluxes */

/* For `weno_weights`, in units of the mean D. An absolute epsilon is held where
 * the product of four indicators is finite. */
INLINE real stencil_floor(const Method *method, const Stencil *stencil) {
    const real D = stencil_mean(stencil, MASS);
    if (method->relative)
        return REAL(WENO_EPSILON);
    return clamp(scalar_of(method->epsilon) / (D * D), REAL(BY_PRECISION(1e-50, 1e-30)),
                 REAL(BY_PRECISION(1e50, 1e30)));
}

/* What WENO adds to the first-order flux, for so many components. */
INLINE void splits_weno(int count, const Split splits[], real floor, real increments[]) {
#ifdef __CUDA_ARCH__ /* a GPU is short of registers, and a CPU of work to do during a division */
    UNROLLED for (int c = 0; c < count; c++) {
        const Split split = splits[c];
        const real first = weno_combine(split.plus, weno_weights(split.plus, floor));
        increments[c] = first - weno_combine(split.minus, weno_weights(split.minus, floor));
    }
#else
    WenoWeights plus[COMPONENTS], minus[COMPONENTS];
    UNROLLED for (int c = 0; c < count; c++) {
        plus[c] = weno_weights(splits[c].plus, floor), minus[c] = weno_weights(splits[c].minus, floor);
    }
    UNROLLED for (int c = 0; c < count; c++) {
        increments[c] = weno_combine(splits[c].plus, plus[c]) - weno_combine(splits[c].minus, minus[c]);
    }
#endif
}

/* Twice the Lax-Friedrichs flux. */
INLINE real line_first_order(const Line *line, real lambda) {
    return FUSED(-lambda, pair_difference(line->U, 2, 3), pair_sum(line->F, 2, 3));
}

/* The Lax-Friedrichs flux of the fallback. Each cell's part is rounded by itself, or the rounding of a fast,
 * dense cell would swamp a thin neighbour. */
INLINE Conserved flux_first_order(const Stencil *stencil, scalar mu) {
    Conserved parts[2];
    UNROLLED for (int side = 0; side < 2; side++) {
        const Cell cell = stencil_cell_at(stencil, 2 + side);
        const real u = cell.U.of[MOMENTUM_X] * cell_per_enthalpy(cell),
                   speed = side ? u - stencil->lambda : u + stencil->lambda;
        UNROLLED for (int c = 0; c < COMPONENTS; c++) {
            const real U = cell.U.of[c];
            parts[side].of[c] = c == MOMENTUM_X ? FUSED(speed, U, cell.p)
                                : c == ENERGY   ? FUSED(speed, U, cell.p * u)
                                                : speed * U;
        }
    }
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        parts[0].of[c] = mu * (parts[0].of[c] + parts[1].of[c]);
    }
    return parts[0];
}

/* A `share` of the way from `flux` to `other`: each to the bit at 0 and at 1, even if the other is NaN. */
INLINE Conserved flux_blended(Conserved flux, Conserved other, real share) {
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        const real between = FUSED(share, other.of[c] - flux.of[c], flux.of[c]);
        flux.of[c] = pick(positive(share), pick(below(share, REAL(1.0)), between, other.of[c]), flux.of[c]);
    }
    return flux;
}

/* The first-order flux plus `increment`, which is in units of the mean D. */
INLINE Conserved flux_corrected(const Stencil *stencil, scalar mu, Conserved increment) {
    READ_AFRESH();
    const real D = stencil_mean(stencil, MASS);
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        increment.of[c] = mu * FUSED(D, increment.of[c], line_first_order(&stencil->of[c], stencil->lambda));
    }
    return increment;
}

/* Fifth-order linear reconstruction of both split fluxes: a central flux, less lambda times a fifth
 * difference. */
INLINE real line_linear(const Line *line, real lambda, scalar mu) {
    const scalar *const *U = line->U, *const *F = line->F;
    const scalar unit = mu * (SCALAR(1.0 / 30));
    const real central =
        FUSED(37 * unit, pair_sum(F, 2, 3), FUSED(-8 * unit, pair_sum(F, 1, 4), unit * pair_sum(F, 0, 5)));
    const real fifth =
        FUSED(10, pair_difference(U, 2, 3), FUSED(-5, pair_difference(U, 1, 4), pair_difference(U, 0, 5)));
    return FUSED(-(unit * lambda), fifth, central);
}

INLINE Conserved flux_linear(const Stencil *stencil, scalar mu) {
    Conserved flux;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        flux.of[c] = line_linear(&stencil->of[c], stencil->lambda, mu);
    }
    return flux;
}

INLINE Conserved flux_componentwise(const Method *method, const Stencil *stencil, scalar mu) {
    const real scale = stencil_scale(stencil), floor = stencil_floor(method, stencil);
    Conserved increment;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        READ_AFRESH();
        const Split split = stencil_split(stencil, c, scale);
        splits_weno(1, &split, floor, &increment.of[c]);
    }
    increment.of[ENERGY] = increment.of[ENERGY] - increment.of[MASS];
    return flux_corrected(stencil, mu, increment);
}

INLINE Conserved flux_waves_linear(const Stencil *stencil, const Eigen *eigen, const Splits *waves,
                                   scalar mu) {
    Conserved increment;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        increment.of[c] = linear_increment(waves->of[c].plus) - linear_increment(waves->of[c].minus);
    }
    return flux_corrected(stencil, mu, eigen_combine(eigen, increment));
}

/* Characteristic WENO, with the eigenvectors of the state `at`. */
INLINE Conserved flux_characteristic(const Method *method, const Stencil *stencil, Primitive at, scalar mu) {
    const Eigen eigen = eigen_make(method->gas, at);
    const Splits waves = stencil_waves(stencil, &eigen);
    const real floor = stencil_floor(method, stencil);
    Conserved increment;
    splits_weno(COMPONENTS, waves.of, floor, increment.of);
    return flux_corrected(stencil, mu, eigen_combine(&eigen, increment));
}

/* The flux of a face that is not troubled. */
INLINE Conserved flux_smooth(const Method *method, const Stencil *stencil, scalar mu) {
    if (scheme_where_smooth(method->scheme) == SCHEME_H2)
        return flux_linear(stencil, mu);
    if (method->scheme != SCHEME_H3)
        return flux_componentwise(method, stencil, mu);
    const Eigen eigen = stencil_eigen(method->gas, stencil);
    const Splits waves = stencil_waves(stencil, &eigen);
    return flux_waves_linear(stencil, &eigen, &waves, mu);
}

#endif
