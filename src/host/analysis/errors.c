/* The distance of a solver's state from an exact solution. */
#include "analysis/velocity.h"
#include "solver/start.h"
#include "support/error.h"
#include "team/team.h"

#include <rapidity/analysis.h>

#include <stdlib.h>

enum { FIELD_COUNT = 6 };
static const rap_field FIELDS[FIELD_COUNT] = {RAP_FIELD_RHO, RAP_FIELD_VX,     RAP_FIELD_VY,
                                              RAP_FIELD_P,   RAP_FIELD_TRACER, RAP_FIELD_VZ};

/* Up to this many cells a rank, all fields are held at once. A larger grid holds one at a time, and pays by
 * evaluating the exact solution for each. */
static const int64_t SMALL_GRID = 1 << 19;

typedef struct {
    double absolute[FIELD_COUNT], squared[FIELD_COUNT], largest[FIELD_COUNT];
    double cells;
} Sums;

/* Of the fields that the run has, `first` to `first + count - 1`, on this rank's block. */
typedef struct {
    int present[FIELD_COUNT]; /* indices of FIELDS */
    int first, count;
    int64_t cells;
    double *values;
} Batch;

static void add_cell(Sums *sums, const Batch *batch, int64_t cell, rap_state state) {
    const double exact[FIELD_COUNT] = {state.rho, state.vx, state.vy, state.p, state.tracer, state.vz};
    for (int k = 0; k < batch->count; k++) {
        const int field = batch->present[batch->first + k];
        const double difference = fabs(batch->values[k * batch->cells + cell] - exact[field]);
        sums->absolute[field] += difference;
        sums->squared[field] += difference * difference;
        sums->largest[field] = fmax(sums->largest[field], difference);
    }
    sums->cells += batch->first == 0;
}

static rap_status add_batch(Sums *sums, const Batch *batch, rap_solver *solver, const rap_problem *problem,
                            rap_error *error) {
    for (int k = 0; k < batch->count; k++)
        TRY(rap_solver_read(solver, FIELDS[batch->present[batch->first + k]],
                            batch->values + k * batch->cells, error));
    const rap_settings *settings = rap_solver_settings(solver);
    const rap_block block = rap_solver_info(solver)->block;
    const double time = rap_solver_progress(solver)->time;
    for (int64_t cell = 0; cell < batch->cells; cell++) {
        const int64_t row = cell / block.nx;
        const rap_point at = rap_grid_point_3d(settings, block.i0 + cell % block.nx,
                                               block.j0 + row % block.ny, block.k0 + row / block.ny);
        rap_state state = {0};
        bool known = true;
        TRY(problem->exact(problem->context, at, time, &state, &known, error));
        if (known)
            add_cell(sums, batch, cell, with_velocity(with_velocities_of(settings, state)));
    }
    return RAP_OK;
}

/* A maximum may drop a NaN; a sum keeps it. */
static rap_norms norms(const Sums *sums, int field) {
    const double mean = sums->absolute[field] / sums->cells;
    return (rap_norms){mean, sqrt(sums->squared[field] / sums->cells),
                       isnan(mean) ? mean : sums->largest[field]};
}

rap_status rap_solver_errors(rap_solver *solver, const rap_problem *problem, rap_errors *errors,
                             rap_error *error) {
    if (!problem->exact)
        return FAIL(error, RAP_BAD_INPUT, "the problem has no exact solution to compare with");
    rap_team *team = solver_team(solver);
    const rap_info *info = rap_solver_info(solver);
    const rap_settings settings = rap_settings_resolve(rap_solver_settings(solver));
    Batch batch = {.cells = info->block.nx * info->block.ny * info->block.nz};
    int fields = 0;
    for (int field = 0; field < FIELD_COUNT; field++)
        if ((FIELDS[field] != RAP_FIELD_TRACER || settings.tracer) &&
            (FIELDS[field] != RAP_FIELD_VZ || settings.vz))
            batch.present[fields++] = field;
    batch.count = info->cells / info->ranks <= SMALL_GRID ? fields : 1;
    batch.values = malloc((size_t)(batch.count * batch.cells) * sizeof *batch.values);
    rap_status status = batch.values ? RAP_OK : FAIL(error, RAP_NO_MEMORY, "no memory to measure the errors");
    status = rap_team_agree(team, status, error);

    Sums sums = {0};
    for (; batch.values && status == RAP_OK && batch.first < fields; batch.first += batch.count)
        status = rap_team_agree(team, add_batch(&sums, &batch, solver, problem, error), error);
    free(batch.values);
    TRY(status);

    team_sum(team, sums.absolute, FIELD_COUNT);
    team_sum(team, sums.squared, FIELD_COUNT);
    team_sum(team, &sums.cells, 1);
    team_max(team, sums.largest, FIELD_COUNT);
    *errors = (rap_errors){norms(&sums, 0), norms(&sums, 1),     norms(&sums, 2), norms(&sums, 3),
                           norms(&sums, 4), (int64_t)sums.cells, norms(&sums, 5)};
    return RAP_OK;
}
