/* A case's problem with NumPy arrays for its initial state, and the solver that steps it. */
#include "binding.h"

#include "support/error.h"

#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

struct Binding {
    rap_case *loaded;
    rap_solver *solver;
    const double *const *arrays; /* only while the solver is made */
    bool vz;
    rap_error error;
};

Binding *binding_create(void) {
    return calloc(1, sizeof(Binding));
}

void binding_destroy(Binding *binding) {
    rap_solver_destroy(binding->solver);
    rap_case_destroy(binding->loaded);
    free(binding);
}

const char *binding_message(const Binding *binding) {
    return binding->error.message;
}

rap_status binding_load(Binding *binding, const char *path, const char *text, const char *const *overrides,
                        int override_count, bool arrays) {
    const rap_case_input input = {.path = path,
                                  .text = text,
                                  .length = text ? strlen(text) : 0,
                                  .overrides = overrides,
                                  .override_count = override_count,
                                  .resuming = arrays};
    return rap_case_load(&input, &binding->loaded, &binding->error);
}

static const rap_problem *case_problem(const Binding *binding) {
    return rap_case_problem(binding->loaded);
}

int64_t binding_cells(const Binding *binding, int axis) {
    const rap_settings *settings = &case_problem(binding)->settings;
    const int64_t cells[] = {settings->grid.nx, settings->grid.ny, settings->grid.nz};
    return cells[axis];
}

void binding_axis(const Binding *binding, int axis, double *centres, double *volumes) {
    const rap_settings *settings = &case_problem(binding)->settings;
    for (int64_t n = 0; n < binding_cells(binding, axis); n++) {
        const rap_point at =
            rap_grid_point_3d(settings, axis == 0 ? n : 0, axis == 1 ? n : 0, axis == 2 ? n : 0);
        centres[n] = (const double[]){at.x, at.y, at.z}[axis];
        volumes[n] = rap_grid_volume(settings, axis, n);
    }
}

static int64_t nearest_cell(const Binding *binding, rap_point at) {
    const int64_t indices[] = {at.i, at.j, at.k};
    int64_t cell = 0;
    for (int axis = COUNT_OF(indices) - 1; axis >= 0; axis--) {
        const int64_t cells = binding_cells(binding, axis), index = indices[axis];
        if (cells)
            cell = cell * cells + (index < 0 ? 0 : index < cells ? index : cells - 1);
    }
    return cell;
}

/* A ghost cell of a fixed boundary takes the state of the nearest cell. */
static rap_status from_arrays(void *context, rap_point at, rap_state *state, rap_error *error) {
    (void)error;
    const Binding *binding = context;
    const int64_t cell = nearest_cell(binding, at);
    double *const members[] = {&state->rho, &state->vx,     &state->vy, &state->p, &state->ux,
                               &state->uy,  &state->tracer, &state->vz, &state->uz};
    for (int n = 0; n < COUNT_OF(members); n++)
        if (binding->arrays[n])
            *members[n] = binding->arrays[n][cell];
    return RAP_OK;
}

/* A problem has one context for all its callbacks, so those of the case are passed through. */
static rap_status case_side(void *binding, rap_side side, rap_point at, rap_boundary *kind, rap_state *state,
                            rap_error *error) {
    const rap_problem *problem = case_problem(binding);
    return problem->side(problem->context, side, at, kind, state, error);
}

static rap_status case_driven_side(void *binding, rap_side side, rap_point at, double time,
                                   rap_boundary *kind, rap_state *state, rap_error *error) {
    const rap_problem *problem = case_problem(binding);
    return problem->driven_side(problem->context, side, at, time, kind, state, error);
}

static bool case_side_varies(void *binding, rap_side side, rap_point at) {
    const rap_problem *problem = case_problem(binding);
    return problem->side_varies(problem->context, side, at);
}

static rap_status find_backend(const char *name, rap_backend *backend, rap_error *error) {
    static const char *const names[] = {[RAP_BACKEND_AUTO] = "auto",
                                        [RAP_BACKEND_CUDA] = "cuda",
                                        [RAP_BACKEND_CPU] = "cpu",
                                        [RAP_BACKEND_REFERENCE] = "reference"};
    for (int n = 0; n < COUNT_OF(names); n++)
        if (strcmp(name, names[n]) == 0) {
            *backend = (rap_backend)n;
            return RAP_OK;
        }
    return FAIL(error, RAP_BAD_INPUT, "the back end must be auto, cuda, cpu or reference, not '%.80s'", name);
}

rap_status binding_start(Binding *binding, const double *const *arrays, const char *backend, int threads) {
    enum { TRACER_ARRAY = 6, VZ_ARRAY, UZ_ARRAY };
    rap_options options = {.threads = threads};
    TRY(find_backend(backend, &options.backend, &binding->error));
    rap_problem problem = *case_problem(binding);
    if (arrays) {
        problem = (rap_problem){.settings = problem.settings,
                                .context = binding,
                                .initial = from_arrays,
                                .side = problem.side ? case_side : NULL,
                                .driven_side = problem.driven_side ? case_driven_side : NULL,
                                .concurrent = {.initial = from_arrays},
                                .side_varies = problem.side_varies ? case_side_varies : NULL};
        problem.settings.tracer = problem.settings.tracer || arrays[TRACER_ARRAY];
        problem.settings.vz = problem.settings.vz || arrays[VZ_ARRAY] || arrays[UZ_ARRAY];
    }
    binding->vz = rap_settings_resolve(&problem.settings).vz;
    binding->arrays = arrays;
    const rap_status status = rap_solver_create(&problem, &options, &binding->solver, &binding->error);
    binding->arrays = NULL;
    return status;
}

rap_status binding_steps(Binding *binding, double until, int count) {
    rap_progress rows[64];
    const rap_progress *progress = rap_solver_progress(binding->solver);
    for (int taken = 0; count > 0 && progress->time != until; count -= taken)
        TRY(rap_solver_steps(binding->solver, until, count < COUNT_OF(rows) ? count : COUNT_OF(rows), rows,
                             &taken, &binding->error));
    return RAP_OK;
}

rap_status binding_read(Binding *binding, const char *field, double *values) {
    for (rap_field known = RAP_FIELD_D; rap_field_name(known); known++)
        if (strcmp(field, rap_field_name(known)) == 0)
            return rap_solver_read(binding->solver, known, values, &binding->error);
    return FAIL(&binding->error, RAP_BAD_INPUT, "there is no field '%.80s'", field);
}

bool binding_has_vz(const Binding *binding) {
    return binding->vz;
}

const char *binding_backend(const Binding *binding) {
    return rap_solver_info(binding->solver)->backend;
}

/* The names are those of history.csv. */
const char *binding_progress(const Binding *binding, int index, double *value) {
    const rap_progress *now = rap_solver_progress(binding->solver);
    const struct {
        const char *name;
        double value;
    } numbers[] = {{"step", (double)now->step},
                   {"time", now->time},
                   {"dt", now->dt},
                   {"D", now->totals.D},
                   {"mx", now->totals.mx},
                   {"my", now->totals.my},
                   {"E", now->totals.E},
                   {"tracer", now->totals.tracer},
                   {"troubled_fraction", now->step_troubled_fraction},
                   {"fallback_cells", (double)now->step_fallback_cells},
                   {"max_lorentz", now->max_lorentz},
                   {"entered_D", now->entered_D},
                   {"entered_E", now->entered_E},
                   {"tau", now->totals.tau},
                   {"entered_tau", now->entered_tau},
                   {"mz", now->totals.mz}};
    if (index < 0 || index >= COUNT_OF(numbers))
        return NULL;
    *value = numbers[index].value;
    return numbers[index].name;
}

const char *binding_warning(const Binding *binding, int index) {
    int of_case = 0;
    while (rap_case_warning(binding->loaded, of_case))
        of_case++;
    return index < of_case ? rap_case_warning(binding->loaded, index)
                           : rap_solver_warning(binding->solver, index - of_case);
}
