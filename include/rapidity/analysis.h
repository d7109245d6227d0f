/* Exact solutions, and the distance of a solver's state from them. */
#ifndef RAPIDITY_ANALYSIS_H
#define RAPIDITY_ANALYSIS_H

#include <rapidity/solver.h>

/* The exact solution of a Riemann problem along x, with tangential velocity, for any of the gases. */
typedef struct rap_riemann rap_riemann;

typedef struct {
    /* Between the two waves. Where a vacuum opens, p and the densities are 0 and vx is the speed of its
     * middle. */
    double p, vx;
    double rho_left, rho_right;
} rap_riemann_star;

/* Reads only `settings->gas`, and from `vz` and `grid.nz` whether the states have a third velocity. */
RAP_API rap_status rap_riemann_create(const rap_settings *settings, rap_state left, rap_state right,
                                      rap_riemann **riemann, rap_error *error);
RAP_API void rap_riemann_destroy(rap_riemann *riemann);
RAP_API rap_riemann_star rap_riemann_star_state(const rap_riemann *riemann);
/* The state on the ray (x - x0) / (t - t0) = `speed`, which may be infinite. It has the velocity, not the
 * four-velocity, and the tracer of its side of the contact. */
RAP_API rap_state rap_riemann_sample(const rap_riemann *riemann, double speed);

/* The mean, root mean square and largest absolute difference over cells. All three are NaN if a difference
 * is, or if no cell counts. */
typedef struct {
    double l1, l2, linf;
} rap_norms;

typedef struct {
    rap_norms rho, vx, vy, p, tracer;
    int64_t cells; /* at which the exact solution is known */
    rap_norms vz;
} rap_errors;

/* Compares the solver's present state with `problem->exact` at the cell centres. */
RAP_API rap_status rap_solver_errors(rap_solver *solver, const rap_problem *problem, rap_errors *errors,
                                     rap_error *error);

#endif
