/* Steps a problem in time on one of the back ends. All of them give the same bits. */
#ifndef RAPIDITY_SOLVER_H
#define RAPIDITY_SOLVER_H

#include <rapidity/problem.h>
#include <rapidity/team.h>

typedef enum { RAP_BACKEND_AUTO, RAP_BACKEND_CUDA, RAP_BACKEND_CPU, RAP_BACKEND_REFERENCE } rap_backend;

/* Where and how to compute; none of it changes the result. All zero is the default. */
typedef struct {
    rap_backend backend;
    int threads;         /* of the cpu back end; 0: what OpenMP offers */
    const char *simd;    /* of the cpu back end: "avx512", "avx2" or "portable"; NULL: the best one here */
    bool masked_vectors; /* cpu: run troubled faces in place under a mask, to time compaction against; `sharp`
                            always does */
    rap_team *team;
} rap_options;

typedef enum {
    RAP_FIELD_D,
    RAP_FIELD_MX,
    RAP_FIELD_MY,
    RAP_FIELD_E,
    RAP_FIELD_P,
    RAP_FIELD_TRACER,
    RAP_FIELD_RHO,
    RAP_FIELD_VX,
    RAP_FIELD_VY,
    RAP_FIELD_TAU, /* E - D, which is what the solver stores */
    RAP_FIELD_MZ,
    RAP_FIELD_VZ
} rap_field;

/* A box of cells of the whole grid. It has one cell along an axis that the grid lacks. */
typedef struct {
    int64_t i0, j0, nx, ny;
    int64_t k0, nz;
} rap_block;

/* Sums over the whole grid, with the volumes of rap_grid_volume. */
typedef struct {
    double D, mx, my, E, tracer;
    double tau; /* E - D, without the rounding of E */
    double mz;
} rap_totals;

typedef struct {
    double time;
    int64_t step;
    /* The last step; zero before the first. */
    double dt, step_troubled_fraction;
    int64_t step_fallback_cells;
    /* Since time.start. Faces and cells count once in each Runge-Kutta stage. */
    int64_t faces, troubled_faces, fallback_cells, retried_steps;
    double seconds; /* spent in steps */
    /* The present state. */
    rap_totals totals;
    double max_lorentz;
    /* The budget: the totals at its start, and what has come in through the boundaries since then. */
    double start_D, start_E, entered_D, entered_E;
    int64_t vacuum_cells;          /* that the rule for vacuum has refilled, summed over the steps */
    int64_t owing_cells;           /* of cold gas that lacked a trace of heat, summed over the steps */
    double start_tau, entered_tau; /* the budget of E - D */
} rap_progress;

typedef struct {
    const char *backend; /* "cuda", "cpu" or "reference" */
    const char *device;  /* the GPU's name, or the instruction set */
    const char *reason;  /* why RAP_BACKEND_AUTO chose it, and whether ranks share a GPU; else "" */
    int threads, ranks;
    int lanes;            /* numbers in a vector, or threads in a warp */
    int64_t cells;        /* of the whole grid */
    int64_t bytes;        /* that this rank's back end holds */
    rap_block block;      /* this rank's cells */
    const char *strategy; /* of the cuda back end: the one in use, never "auto"; else NULL */
} rap_info;

typedef struct rap_solver rap_solver;

/* Evaluates and checks the initial state and the sides. Of the problem, only a `driven_side` and its context
 * are kept. `options` may be NULL. */
RAP_API rap_status rap_solver_create(const rap_problem *problem, const rap_options *options,
                                     rap_solver **solver, rap_error *error);
RAP_API void rap_solver_destroy(rap_solver *solver);

/* Checks what rap_solver_create checks, without holding the grid. Sets `info`, which may be NULL, to what
 * a solver would have; its texts last until this thread's next call. */
RAP_API rap_status rap_problem_check(const rap_problem *problem, const rap_options *options, rap_info *info,
                                     rap_error *error);

/* Takes one step, shortened so as not to pass the time `until`, which must lie ahead. */
RAP_API rap_status rap_solver_step(rap_solver *solver, double until, rap_error *error);

/* Like rap_solver_step, but takes up to `most` steps if the back end gains from that, as a GPU does: the host
 * then waits for it once. Gives the progress after each step in `rows`, and their number, at least 1 on
 * success, in `*taken`. */
RAP_API rap_status rap_solver_steps(rap_solver *solver, double until, int most, rap_progress *rows,
                                    int *taken, rap_error *error);

/* Steps until the time is exactly `until`. */
RAP_API rap_status rap_solver_advance(rap_solver *solver, double until, rap_error *error);

/* Copies one field of this rank's block, row by row, into block.nx * block.ny * block.nz values. */
RAP_API rap_status rap_solver_read(rap_solver *solver, rap_field field, double *values, rap_error *error);

enum {
    RAP_FACE_X_LOW = 1,
    RAP_FACE_X_HIGH = 2,
    RAP_FACE_Y_LOW = 4,
    RAP_FACE_Y_HIGH = 8,
    RAP_FACE_Z_LOW = 16,
    RAP_FACE_Z_HIGH = 32
};

/* For each cell of this rank's block, which of its faces are troubled in the present state, as RAP_FACE_
 * bits. Under `char` all faces are, under `comp` none. */
RAP_API rap_status rap_solver_read_troubled(rap_solver *solver, uint8_t *faces, rap_error *error);

/* Valid until the solver is destroyed. The settings are as given, not resolved. */
RAP_API const rap_progress *rap_solver_progress(const rap_solver *solver);
RAP_API const rap_info *rap_solver_info(const rap_solver *solver);
RAP_API const rap_settings *rap_solver_settings(const rap_solver *solver);

/* What the run cannot be trusted for so far: the warnings, counted from 0, the same on all ranks; NULL past
 * the last. */
RAP_API const char *rap_solver_warning(const rap_solver *solver, int index);

/* The centre of cell (i, j) of the whole grid. */
RAP_API rap_point rap_grid_point(const rap_settings *settings, int64_t i, int64_t j);
RAP_API rap_point rap_grid_point_3d(const rap_settings *settings, int64_t i, int64_t j, int64_t k);
/* The low edge of cell `index` along axis 0 (x), 1 (y) or 2 (z); the index runs up to the number of cells. */
RAP_API double rap_grid_edge(const rap_settings *settings, int axis, int64_t index);
/* A cell's weight in the totals that the scheme conserves is the product of this along each axis.
 */
RAP_API double rap_grid_volume(const rap_settings *settings, int axis, int64_t index);

/* "D", "mx", "my", "E", "p", "tracer", "rho", "vx", "vy", "tau", "mz" or "vz". */
RAP_API const char *rap_field_name(rap_field field);

#endif
