/* Carries a density wave once around a periodic box, and prints how far it ends from where it began. */
#include <rapidity/rapidity.h>

#include <math.h>
#include <stdio.h>

enum { CELLS = 100 };

static double density(double x) {
    return 1 + 0.2 * sin(2 * acos(-1) * x);
}

static rap_status initial(void *context, rap_point at, rap_state *state, rap_error *error) {
    (void)error;
    const double *speed = context;
    *state = (rap_state){.rho = density(at.x), .vx = *speed, .p = 1};
    return RAP_OK;
}

int main(void) {
    double speed = 0.5;
    rap_problem problem = {.settings = rap_settings_default(), .context = &speed, .initial = initial};
    problem.settings.grid.nx = CELLS;
    problem.settings.boundary[RAP_X_MIN] = problem.settings.boundary[RAP_X_MAX] = RAP_PERIODIC;
    problem.settings.time.stop = 1 / speed;

    rap_solver *solver = NULL;
    rap_error error;
    double rho[CELLS];
    if (rap_solver_create(&problem, NULL, &solver, &error) != RAP_OK ||
        rap_solver_advance(solver, problem.settings.time.stop, &error) != RAP_OK ||
        rap_solver_read(solver, RAP_FIELD_RHO, rho, &error) != RAP_OK) {
        fprintf(stderr, "%s\n", error.message);
        rap_solver_destroy(solver);
        return 1;
    }

    double l1 = 0;
    for (int i = 0; i < CELLS; i++)
        l1 += fabs(rho[i] - density(rap_grid_point(&problem.settings, i, 0).x)) / CELLS;
    printf("time %g, L1 error %.2e\n", rap_solver_progress(solver)->time, l1);
    rap_solver_destroy(solver);
    return 0;
}
